-- Server-sent events for any number of pages. Nothing is queued for a reader: whenever it can take
-- more it gets what differs from what it last took, so a slow one skips to the present.
local cjson = require("cjson").new()

local feed = {}

local RECONNECT_MS = 500

--- With its keys in order, so that equal values give equal text. An empty table is a list.
local function encode(value)
  if type(value) ~= "table" then return cjson.encode(value) end
  local parts, is_list = {}, value[1] ~= nil or next(value) == nil
  for key, item in (is_list and ipairs or pairs)(value) do
    table.insert(parts, (is_list and "" or cjson.encode(key) .. ":") .. encode(item))
  end
  if not is_list then table.sort(parts) end
  return (is_list and "[%s]" or "{%s}"):format(table.concat(parts, ","))
end

---@class perilune.web.Feed
local Feed = {}
Feed.__index = Feed

---@param look fun(): table<string, any> sections, each sent whole when it changes
---@param histories table<string, perilune.web.History> of these, only what is new is sent
---@return perilune.web.Feed
function feed.new(look, histories) return setmetatable({ look = look, histories = histories }, Feed) end

--- Says that the sections may have changed.
function Feed:invalidate() self.sections = nil end

local function sections(self)
  if not self.sections then
    self.sections = self.look()
    for name, section in pairs(self.sections) do self.sections[name] = encode(section) end
  end
  return self.sections
end

--- A new reader: a function that gives its next event, or nil while it is up to date.
---@return fun(): string?
function Feed:subscribe()
  local taken, greeting = {}, ("retry: %d\n"):format(RECONNECT_MS)
  self:invalidate()
  return function()
    local parts = {}
    local function add(name, json) table.insert(parts, ('"%s":%s'):format(name, json)) end
    for name, json in pairs(sections(self)) do
      if taken[name] ~= json then add(name, json) end
      taken[name] = json
    end
    for name, history in pairs(self.histories) do
      local entries = history:since(taken[name] or 0)
      if entries[1] then add(name, encode(entries)) end
      taken[name] = history.count
    end
    if not parts[1] then return nil end
    local event = ("%sdata: {%s}\n\n"):format(greeting, table.concat(parts, ","))
    greeting = ""
    return event
  end
end

return feed
