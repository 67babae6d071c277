-- Sorts an app's fields into groups that depend on each other, and remembers why.
local groups = {}

--- What made some fields depend on each other.
---@class perilune.FieldLink
---@field kind "widget"|"output"|"code"|"handler"|"layout"|"sizes"
---@field subject string such as "the ui.label"
---@field where? perilune.Origin
---@field fields integer

---@class perilune.Groups
---@field revision integer goes up whenever groups are joined
---@field links perilune.FieldLink[] one for each such time
---@field private joined integer[] the groups of more than one field
local Groups = {}
Groups.__index = Groups

---@return perilune.Groups
function groups.new() return setmetatable({ revision = 0, links = {}, joined = {} }, Groups) end

--- A set of fields, with all the others of their groups.
---@param set integer
---@return integer
function Groups:around(set)
  for _, group in ipairs(self.joined) do
    if group & set ~= 0 then set = set | group end
  end
  return set
end

--- Puts some fields in one group.
---@param set integer
---@param kind string
---@param subject string
---@param where? perilune.Origin
function Groups:join(set, kind, subject, where)
  local lowest = set & -set
  if set == lowest or set & ~self:around(lowest) == 0 then return end
  local whole = self:around(set)
  local joined = { whole }
  for _, group in ipairs(self.joined) do
    if group & whole == 0 then table.insert(joined, group) end
  end
  self.joined = joined
  self.revision = self.revision + 1
  table.insert(self.links, { kind = kind, subject = subject, where = where, fields = set })
end

--- Every group that has one of these fields.
---@param fields perilune.Field[]
---@return integer[]
function Groups:of(fields)
  local list, listed = {}, 0
  for _, field in ipairs(fields) do
    if field.bit & listed == 0 then
      table.insert(list, self:around(field.bit))
      listed = listed | list[#list]
    end
  end
  return list
end

return groups
