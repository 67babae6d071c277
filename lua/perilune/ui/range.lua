-- Arithmetic for values that run from `min` to `max` in steps.
local reading = require "perilune.ui.reading"

local range = {}

---@class perilune.Range
---@field value? number
---@field min? number
---@field max? number
---@field step? number
---@field decimals? integer

--- What is wrong with a range, if anything.
---@param self perilune.Range
---@return string?
function range.check(self)
  if self.min and self.max and self.min > self.max then
    return ("min (%s) must not be above max (%s)"):format(self.min, self.max)
  end
  if self.step and self.step <= 0 then return "step must be above 0" end
end

--- How far along `value` is, from 0 to 1.
---@param value number
---@param min number
---@param max number
---@return number
function range.fraction(value, min, max)
  if value <= min then return 0 end
  if value >= max then return 1 end
  -- Halving first keeps the differences finite, whatever the numbers.
  return (value / 2 - min / 2) / (max / 2 - min / 2)
end

--- How far along a range's own value is, from 0 to 1. Nil if it, or an end, is no reading.
---@param self perilune.Range
---@return number?
function range.fraction_of(self)
  if self.value and self.min and self.max then return range.fraction(self.value, self.min, self.max) end
end

local MOST_PLACES = 12

-- The decimal places shown of a number whose decimals never end, such as 1/3.
local ENDLESS_PLACES = 2

-- A count of steps that is this close to a whole number is that number.
local ROUNDING_ERROR = 1e-6

local function fixed(value, places) return ("%." .. places .. "f"):format(value) end

--- The decimal places that a number needs, apart from floating-point error. Nil if they never end.
local function places_of(number)
  for places = 0, MOST_PLACES - 1 do
    if math.abs(tonumber(fixed(number, places)) - number) <= math.abs(number) * 1e-13 then return places end
  end
end

--- The most places that a range's numbers need. One whose decimals never end counts as `endless`.
local function places(self, endless)
  local most = 0
  for _, number in ipairs { self.step or 1, self.min or 0, self.max or 0 } do
    most = math.max(most, places_of(number) or endless)
  end
  return most
end

local function clamp(self, value)
  return math.min(math.max(value, self.min or -math.huge), self.max or math.huge)
end

--- The value that is `count` steps above `min`, within the range. It is an integer if the range is
--- all whole numbers, and a float if not.
---@param self perilune.Range
---@param count number
---@return number
function range.at(self, count)
  local value = clamp(self, (self.min or 0) + (count + 0.0) * (self.step or 1))
  -- Adding 0 turns -0.0 into 0.0.
  return clamp(self, tonumber(fixed(value, places(self, MOST_PLACES))) + 0)
end

local function steps_above_min(self, value) return (value - ((self.min or 0) + 0.0)) / (self.step or 1) end

--- The step that is nearest to `value`. `max` counts as a step.
---@param self perilune.Range
---@param value number
---@return number
function range.nearest(self, value)
  local count = steps_above_min(self, value) // 1
  local below, above = range.at(self, count), range.at(self, count + 1)
  return value - below < above - value and below or above
end

--- Tells `on_change` of a new value, unless it is the old one.
---@param self perilune.Range|{ on_change: function? }
---@param value number
function range.change(self, value)
  if value ~= self.value and self.on_change then self.on_change(value) end
end

--- Moves the value by some steps. From between two steps, the first goes only to the next. With no
--- reading, steps count from `min`.
---@param self perilune.Range|{ on_change: function? }
---@param steps number
function range.nudge(self, steps)
  local count = reading.number(self.value) and steps_above_min(self, self.value) or 0
  if steps > 0 then
    count = math.floor(count + ROUNDING_ERROR)
  else
    count = math.ceil(count - ROUNDING_ERROR)
  end
  range.change(self, range.at(self, count + steps))
end

--- How many steps a plus or minus makes once it has repeated so many times.
---@param repeats integer
---@return integer
function range.stride(repeats) return repeats > 10 and 10 or 1 end

--- The decimal places in which a range's steps are shown and typed.
---@param self perilune.Range
---@return integer
function range.decimals(self)
  return math.floor(math.min(self.decimals or places(self, ENDLESS_PLACES), MOST_PLACES))
end

--- A value as text. It has the range's decimals, and more if it needs them and `decimals` is not given.
---@param self perilune.Range
---@param value? number the range's own by default
---@return string
function range.format(self, value)
  value = value or self.value
  if not reading.number(value) then return reading.NONE end
  local decimals = range.decimals(self)
  if not self.decimals then
    local needed = places_of(value)
    if not needed and math.abs(value) < 0.1 then return ("%.3g"):format(value) end
    decimals = math.max(decimals, needed or ENDLESS_PLACES)
  end
  if decimals == 0 and math.type(value) == "integer" then return tostring(value) end
  if math.abs(value) >= 1e15 then return ("%.15g"):format(value) end
  return (fixed(value, decimals):gsub("^%-([0.]+)$", "%1"))
end

return range
