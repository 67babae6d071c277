-- Keeps the taints of what is inside tables and other objects. A taint is a set of state fields, with
-- a bit for each: those that a value may depend on.
--
-- A table also depends on a condition when the assignment under that condition did not run. So each
-- object that a view makes has a history, which holds what any run of the view has done to it.
local widget = require "perilune.ui.widget"

local heap = {}

---@class perilune.ObjectHistory
---@field slots table<any, integer> by key, what decides whether the slot is assigned
---@field shape integer what decides which keys there are
---@field whole integer what may change any slot

---@class perilune.ObjectRecord
---@field slots table<any, integer> the taint of each value as it is now
---@field history perilune.ObjectHistory
---@field maker "view"|"callback"|"state"

---@class perilune.Heap
---@field constants table<any, integer> what the app made at load time
---@field revision integer goes up whenever a history grows, which outdates the runs before
---@field private records table<any, perilune.ObjectRecord>
local Heap = {}
Heap.__index = Heap

local function new_history() return { slots = {}, shape = 0, whole = 0 } end

---@param constants table<any, integer>
---@return perilune.Heap
function heap.new(constants)
  return setmetatable({ constants = constants, records = setmetatable({}, { __mode = "k" }), revision = 0 },
    Heap)
end

--- Starts a run of a view. The nth object that an instruction makes is the same object in each run.
---@param histories table this view's own, empty at first
function Heap:begin_view(histories)
  self.histories = histories
  self.counts = {}
end

--- Takes note of a new object.
---@param object any
---@param maker "view"|"callback"
---@param site? perilune.Instruction what made it, if every run of the view makes it
function Heap:add(object, maker, site)
  local history
  if site then
    local count = (self.counts[site] or 0) + 1
    local histories = self.histories[site] or {}
    history = histories[count] or new_history()
    history.is_kept = true
    histories[count] = history
    self.counts[site] = count
    self.histories[site] = histories
  end
  self.records[object] = { slots = {}, history = history or new_history(), maker = maker }
end

--- Takes note of a table of the state.
---@param subject table
---@param fields table<any, integer> the bit of each key that is a field
---@param optional integer the bits of those that are sometimes nil
function Heap:add_state(subject, fields, optional)
  self.records[subject] =
    { slots = {}, history = { slots = fields, shape = optional, whole = 0 }, maker = "state" }
end

--- Who made an object, if it is known.
---@param object any
---@return string?
function Heap:maker_of(object)
  local record = self.records[object]
  return record and record.maker
end

--- The taint of the value under a key.
---@param subject any
---@param key any
---@return integer
function Heap:slot(subject, key)
  local record = self.records[subject]
  if not record then return 0 end
  local history = record.history
  return (record.slots[key] or 0) | (history.slots[key] or 0) | history.whole
end

--- The taint of a table's length and keys.
---@param subject any
---@return integer
function Heap:shape(subject)
  local record = self.records[subject]
  return record and record.history.shape | record.history.whole or 0
end

--- The taint of changes that could be to any part of an object.
---@param subject any
---@return integer
function Heap:whole(subject)
  local record = self.records[subject]
  return record and record.history.whole or 0
end

--- Every key that has a value or a taint.
---@param subject any
---@return table<any, true>
function Heap:keys(subject)
  local keys, record = {}, self.records[subject]
  if type(subject) == "table" then
    for key in next, subject do keys[key] = true end
  end
  if record then
    for key in next, record.slots do keys[key] = true end
    for key in next, record.history.slots do keys[key] = true end
  end
  return keys
end

local function widen(self, history, holder, key, taint)
  local before = holder[key] or 0
  if taint & ~before == 0 then return end
  holder[key] = before | taint
  if history.is_kept then self.revision = self.revision + 1 end
end

--- Records an assignment, before it is made.
---@param subject table one that is known
---@param key any
---@param value any
---@param taint integer the value's
---@param condition integer what decided that this table is assigned to
function Heap:assign(subject, key, value, taint, condition)
  local record = self.records[subject]
  local history = record.history
  record.slots[key] = taint
  widen(self, history, history.slots, key, condition)
  if value == nil then
    widen(self, history, history, "shape", taint | condition)
  elseif rawget(subject, key) == nil then
    widen(self, history, history, "shape", condition)
  end
end

--- Records a change that may be to any part of an object.
---@param subject any one that is known
---@param taint integer
function Heap:spread(subject, taint)
  local history = self.records[subject].history
  widen(self, history, history, "whole", taint)
end

--- Gives a new element the taints of the properties that it was made from.
---@param element perilune.Element one that is known
---@param properties any
function Heap:copy_properties(element, properties)
  local record = self.records[element]
  if type(properties) ~= "table" then return end
  self:spread(element, self:whole(properties))
  for key in next, self:keys(properties) do
    if type(key) == "string" then record.slots[key] = self:slot(properties, key) end
  end
  record.slots.text = element.text and self:slot(properties, 1)
end

local REFERENCES = { table = true, userdata = true, ["function"] = true }

--- The taint of all that is inside a value.
---@param value any
---@param visit? fun(value: any): integer gives more taint for each object. Without it, elements are skipped.
---@return integer
function Heap:contents(value, visit)
  if not REFERENCES[type(value)] then return 0 end
  local taint = 0
  local seen = {}
  local queue = {}
  local function follow(object)
    if not REFERENCES[type(object)] or seen[object] or self.constants[object] then return end
    seen[object] = true
    if visit then taint = taint | visit(object) end
    -- An object that no traced code has met, such as a pen, leads to the whole scene.
    local is_open = self.records[object] or getmetatable(object) == nil
    if is_open and (visit or not widget.is_element(object)) then table.insert(queue, object) end
  end
  follow(value)
  for _, object in ipairs(queue) do
    taint = taint | self:shape(object)
    for key in next, self:keys(object) do
      taint = taint | self:slot(object, key)
      follow(key)
      follow(rawget(object, key))
    end
  end
  return taint
end

return heap
