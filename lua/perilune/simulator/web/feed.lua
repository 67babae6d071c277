-- Server-sent events for any number of pages. Nothing is queued. When a reader can take more, it gets
-- what has changed since its last event, so a slow reader skips the states in between.
local cjson = require("cjson").new()

local feed = {}

local RECONNECT_MS = 500

--- JSON with the keys in order, so that equal values give equal text. An empty table is a list.
local function encode(value)
  if type(value) ~= "table" then return cjson.encode(value) end
  local parts = {}
  if value[1] ~= nil or next(value) == nil then
    for index, item in ipairs(value) do parts[index] = encode(item) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for key, item in pairs(value) do table.insert(parts, cjson.encode(key) .. ":" .. encode(item)) end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

---@class perilune.web.Feed
local Feed = {}
Feed.__index = Feed

---@param read_sections fun(): table<string, any> sections, each sent whole when it changes
---@param histories table<string, perilune.web.History> of these, only what is new is sent
---@return perilune.web.Feed
function feed.new(read_sections, histories)
  return setmetatable({ read_sections = read_sections, histories = histories }, Feed)
end

--- Says that the sections may have changed.
function Feed:invalidate() self.sections = nil end

local function sections(self)
  if not self.sections then
    self.sections = self.read_sections()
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
