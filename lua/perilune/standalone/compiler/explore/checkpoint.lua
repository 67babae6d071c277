-- Remembers every variable and table that an app's code can reach from some roots, so as to tell
-- later whether any has changed, or to put them all back.
local origin = require "perilune.util.origin"

local checkpoint = {}

--- One thing that can change.
---@class perilune.Slot
---@field name string
---@field owner? function the app's function through which it was found
---@field size integer roughly how many values it compares
---@field differs fun(slot: perilune.Slot): boolean, any whether it has changed, and under which key
---@field restore fun(slot: perilune.Slot)

---@class perilune.Checkpoint
---@field ids table<any, integer> a number for each table, function, userdata and variable
---@field slots perilune.Slot[]
---@field opaque? perilune.Slot a coroutine or iterator that was found, whose contents cannot be watched
local Checkpoint = {}
Checkpoint.__index = Checkpoint

local getupvalue, upvalueid, getmetatable = debug.getupvalue, debug.upvalueid, debug.getmetatable
local REFERENCES = { table = true, ["function"] = true, userdata = true, thread = true }

--- Unlike `~=`, it takes NaN to be the same as NaN.
local function is_different(a, b) return a ~= b and (a == a or b == b) end

local function table_differs(slot)
  local subject, copy, count = slot.subject, slot.copy, 0
  for key, value in next, subject do
    if value ~= copy[key] and is_different(value, copy[key]) then return true, key end
    count = count + 1
  end
  return count ~= slot.count or getmetatable(subject) ~= slot.metatable
end

local function restore_table(slot)
  local subject = slot.subject
  for key in next, subject do rawset(subject, key, nil) end
  for key, value in next, slot.copy do rawset(subject, key, value) end
  debug.setmetatable(subject, slot.metatable)
end

local function variable_differs(slot)
  local _, value = getupvalue(slot.owner, slot.index)
  return is_different(value, slot.value)
end

local function restore_variable(slot) debug.setupvalue(slot.owner, slot.index, slot.value) end

local function canvas_differs(slot) return slot.subject ~= slot.copy end

local function restore_canvas(slot) slot.subject:blit(slot.copy, 0, 0) end

local function keep(self, slot, size)
  slot.size = size
  self.slots[#self.slots + 1] = slot
end

--- Whether a function is the app's, rather than Perilune's or C's.
---@param fn function
---@return boolean
function checkpoint.is_in_app(fn)
  local info = debug.getinfo(fn, "S")
  info.currentline = 1
  return info.what ~= "C" and origin.is_in_app(info)
end

local function visit_table(self, subject, name, owner, follow)
  local copy, count = {}, 0
  for key, value in next, subject do
    copy[key] = value
    count = count + 1
    follow(key, name, owner)
    if REFERENCES[type(value)] then follow(value, checkpoint.member(name, key), owner) end
  end
  local metatable = getmetatable(subject)
  follow(metatable, name, owner)
  keep(self, {
    name = name, owner = owner, subject = subject, copy = copy, count = count, metatable = metatable,
    differs = table_differs, restore = restore_table,
  }, count + 1)
end

--- What `string.gmatch` returns keeps its subject, its pattern and then its place.
local function is_match_iterator(fn)
  return getupvalue(fn, 3) == "" and type(select(2, getupvalue(fn, 1))) == "string"
end

--- Perilune's own functions keep nothing for the app, except the class given to `ui.widget`.
local function visit_function(self, fn, known_as, owner, follow, is_known)
  local is_apps = checkpoint.is_in_app(fn)
  for index = 1, math.huge do
    local name, value = getupvalue(fn, index)
    if not name then return end
    if not is_apps then
      local leads_on = type(value) == "function" or type(value) == "thread" or name == "class"
      if leads_on then follow(value, known_as, owner) end
    elseif not is_known(upvalueid(fn, index)) then
      keep(self, {
        name = name, owner = fn, index = index, value = value, differs = variable_differs,
        restore = restore_variable,
      }, 1)
      follow(value, name == "_ENV" and "" or name, fn)
    end
  end
end

--- How Lua would write a table's member. The table with no name is that of the globals.
---@param name string
---@param key any
---@return string
function checkpoint.member(name, key)
  if type(key) == "string" then return name == "" and key or name .. "." .. key end
  return ("%s[%s]"):format(name, type(key) == "number" and key or "...")
end

local function padded(name) return (name:gsub("%d+", function(digits) return ("%12s"):format(digits) end)) end

--- Orders names as people would, with `on[2]` before `on[10]`.
---@param a string
---@param b string
---@return boolean
function checkpoint.name_precedes(a, b) return padded(a) < padded(b) end

---@param roots { [1]: any, [2]: string }[] each with its name
---@param is_excluded fun(value: any): any whether to leave a value, or a variable's id, alone
---@return perilune.Checkpoint
function checkpoint.new(roots, is_excluded)
  local self = setmetatable({ ids = {}, slots = {} }, Checkpoint)
  local ids = self.ids
  local count = 0
  local queue = {}
  local function is_known(value)
    if ids[value] or is_excluded(value) then return true end
    count = count + 1
    ids[value] = count
  end
  local function follow(value, name, owner)
    if REFERENCES[type(value)] and not is_known(value) then queue[#queue + 1] = { value, name, owner } end
  end
  for _, root in ipairs(roots) do follow(root[1], root[2]) end
  for _, found in ipairs(queue) do
    local value, name, owner = found[1], found[2], found[3]
    local kind = type(value)
    if kind == "table" then
      visit_table(self, value, name, owner, follow)
    elseif kind == "thread" or kind == "function" and is_match_iterator(value) then
      self.opaque = { name = name, owner = owner }
    elseif kind == "function" then
      visit_function(self, value, name, owner, follow, is_known)
    elseif (getmetatable(value) or ids).__name == "perilune.canvas" then
      keep(self, {
        name = name, owner = owner, subject = value, copy = value:copy(), differs = canvas_differs,
        restore = restore_canvas,
      }, 10)
    end
  end
  return self
end

--- The first of these that has changed, and its name.
---@param slots perilune.Slot[]
---@return perilune.Slot?, string?
function checkpoint.changed(slots)
  for index = 1, #slots do
    local slot = slots[index]
    local differs, key = slot:differs()
    if differs then return slot, key == nil and slot.name or checkpoint.member(slot.name, key) end
  end
end

--- Whether nothing has changed, except perhaps in one table.
---@param exception? table
---@return boolean
function Checkpoint:holds(exception)
  for _, slot in ipairs(self.slots) do
    if (not exception or slot.subject ~= exception) and slot:differs() then return false end
  end
  return true
end

---@param slots perilune.Slot[]
function checkpoint.restore(slots)
  for _, slot in ipairs(slots) do
    if slot:differs() then slot:restore() end
  end
end

--- The line of the app that is closest to a slot.
---@param slot perilune.Slot
---@return perilune.Origin?
function checkpoint.place_of(slot) return slot.owner and origin.of_function(slot.owner) end

return checkpoint
