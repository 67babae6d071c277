-- The fields of an app: the smallest pieces of its state that change, and the memory of each widget.
-- Each has a bit, and a set of fields is an integer.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local plain = require "perilune.util.plain"

local fields = {}

---@class perilune.Field
---@field bit integer
---@field name string
---@field path any[] the keys that lead to it, from "state" or "memory"
---@field is_optional? boolean it is sometimes nil

--- The tree of all paths.
---@class perilune.FieldBranch
---@field children table<any, perilune.FieldBranch>
---@field field? perilune.Field

---@alias perilune.FieldValues table<perilune.Field, any>

---@class perilune.Fields
---@field list perilune.Field[]
---@field revision integer goes up whenever a field is found, or is found to be optional
---@field private trial perilune.Trial
---@field private give_up fun(what: string)
local Fields = {}
Fields.__index = Fields

local MOST_FIELDS = 64

---@param trial perilune.Trial
---@param give_up fun(what: string) raises, for a state that cannot be divided
---@return perilune.Fields
function fields.new(trial, give_up)
  local constants = trial.constants
  return setmetatable({
    trial = trial, give_up = give_up, list = {}, count = 0, revision = 0, root = { children = {} },
    uncopied = { __index = function(_, value) return constants[value] and value end },
  }, Fields)
end

local function roots_of(session)
  local trail = session.place.trail
  return { state = session.state, memory = trail[#trail].memory }
end

local function is_own_table(self, value) return type(value) == "table" and not self.trial.constants[value] end

local function name_of(path)
  if path[1] == "memory" then return ("the position of a ui.%s"):format(path[2]:match("[^:]*$")) end
  local name = path[1]
  for depth = 2, #path do name = checkpoint.member(name, path[depth]) end
  return name
end

local function remove_fields_under(self, branch)
  for _, child in next, branch.children do remove_fields_under(self, child) end
  for index, field in ipairs(self.list) do
    if field == branch.field then table.remove(self.list, index) end
  end
  branch.children = {}
end

--- The field at a path. If it is new, it takes the place of any fields inside it.
local function field_at(self, path)
  local branch = self.root
  for _, key in ipairs(path) do
    branch.children[key] = branch.children[key] or { children = {} }
    branch = branch.children[key]
  end
  if branch.field then return branch.field end
  if self.count == MOST_FIELDS then self.give_up(("more than %d fields that change"):format(MOST_FIELDS)) end
  remove_fields_under(self, branch)
  branch.field = { bit = 1 << self.count, name = name_of(path), path = { table.unpack(path) } }
  table.insert(self.list, branch.field)
  self.count = self.count + 1
  self.revision = self.revision + 1
  return branch.field
end

local function is_same(self, before, after)
  if rawequal(before, after) and math.type(before) ~= "float" then
    return math.type(before) == math.type(after)
  end
  return self.trial.snapshots:key_of(before) == self.trial.snapshots:key_of(after)
end

local function compare(self, before, after, branch, path)
  local is_memory = path[1] == "memory" and path[2]
  local is_divisible = not (branch and branch.field or is_memory)
  if not (is_divisible and is_own_table(self, before) and is_own_table(self, after)) then
    if is_same(self, before, after) then return 0 end
    local field = field_at(self, path)
    if (before == nil or after == nil) and not field.is_optional then
      field.is_optional = true
      self.revision = self.revision + 1
    end
    return field.bit
  end
  local changed, depth = 0, #path + 1
  local function compare_member(key)
    path[depth] = key
    changed = changed | compare(self, before[key], after[key], branch and branch.children[key], path)
    path[depth] = nil
  end
  for key in next, before do compare_member(key) end
  for key in next, after do
    if before[key] == nil then compare_member(key) end
  end
  return changed
end

--- The fields in which the session now differs from a saved one. New ones are added.
---@param saved perilune.SavedSession
---@return integer
function Fields:changed_since(saved)
  return compare(self, roots_of(saved), roots_of(self.trial.session), self.root, {})
end

local function taint_table(self, heap, subject, branch, seen)
  if seen[subject] then self.give_up("a table that is in the state twice") end
  if debug.getmetatable(subject) then self.give_up("a metatable in the state") end
  seen[subject] = true
  local bits, optional = {}, 0
  for key, child in next, branch and branch.children or {} do
    local field = child.field
    bits[key] = field and field.bit
    if field and field.is_optional then optional = optional | field.bit end
  end
  heap:add_state(subject, bits, optional)
  for key, value in next, subject do
    if is_own_table(self, value) then
      taint_table(self, heap, value, branch and branch.children[key], seen)
    end
  end
end

--- Gives each field of the session's state its bit as a taint.
---@param heap perilune.Heap
function Fields:taint(heap)
  taint_table(self, heap, self.trial.session.state, self.root.children.state, {})
end

--- The bit of a widget's memory, or 0 if it never changes.
---@param path string the widget's
---@return integer
function Fields:memory_of(path)
  local memory = self.root.children.memory
  local branch = memory and memory.children[path]
  return branch and branch.field.bit or 0
end

--- The table that holds a field, and the field's key in it.
local function locate(session, field)
  local holder, path = roots_of(session), field.path
  for depth = 1, #path - 1 do holder = holder[path[depth]] end
  return holder, path[#path]
end

local function copy(self, value)
  if type(value) ~= "table" then return value end
  return plain.copy(value, setmetatable({}, self.uncopied))
end

--- The values that some fields have now, and a key that is equal for equal values.
---@param set integer
---@return perilune.FieldValues, string
function Fields:read(set)
  local values, words = {}, {}
  for _, field in ipairs(self.list) do
    if field.bit & set ~= 0 then
      local holder, key = locate(self.trial.session, field)
      table.insert(words, self.trial.snapshots:key_of(holder[key]))
      values[field] = copy(self, holder[key])
    end
  end
  return values, table.concat(words)
end

--- Gives some fields of the session the values that `read` returned.
---@param set integer
---@param values perilune.FieldValues
function Fields:write(set, values)
  for _, field in ipairs(self.list) do
    if field.bit & set ~= 0 then
      local holder, key = locate(self.trial.session, field)
      holder[key] = copy(self, values[field])
    end
  end
end

--- The names of some fields, in order.
---@param set integer
---@return string[]
function Fields:names(set)
  local names = {}
  for _, field in ipairs(self.list) do
    if field.bit & set ~= 0 then table.insert(names, field.name) end
  end
  table.sort(names, checkpoint.name_precedes)
  return names
end

return fields
