-- Arithmetic for values that run from `min` to `max` in steps.
local range = {}

---@class perilune.Range
---@field value? number
---@field min? number
---@field max? number
---@field step? number

--- What is wrong with a range, if anything.
---@param self perilune.Range
---@return string?
function range.check(self)
  if self.min and self.max and self.min > self.max then
    return ("min (%s) must not be above max (%s)"):format(self.min, self.max)
  end
  return self.step and self.step <= 0 and "step must be above 0" or nil
end

--- How far along `value` is, from 0 to 1.
---@param value? number
---@param min number
---@param max number
---@return number
function range.fraction(value, min, max)
  if not value or value ~= value or value <= min then return 0 end
  return value >= max and 1 or (value - min) / (max - min)
end

local MOST_PLACES, DUST = 12, 1e-6

--- The decimal places that a number needs, rounding dust aside.
local function places_of(number)
  for places = 0, MOST_PLACES - 1 do
    local rounded = tonumber(("%." .. places .. "f"):format(number))
    if math.abs(rounded - number) <= math.abs(number) * 1e-13 then return places end
  end
end

--- The most places that a range's numbers need. One that never ends, such as 1/3, gets `endless`.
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
  return clamp(self, tonumber(("%." .. places(self, MOST_PLACES) .. "f"):format(value)) + 0)
end

--- Tells `on_change` of a new value, unless it is the old one.
---@param self perilune.Range|{ on_change: function? }
---@param value number
function range.change(self, value)
  if value ~= self.value and self.on_change then self.on_change(value) end
end

--- Moves the value by some steps. From between two steps, the first goes only to the next.
---@param self perilune.Range|{ on_change: function? }
---@param steps number
function range.nudge(self, steps)
  local count = ((self.value or self.min or 0) - (self.min or 0.0)) / (self.step or 1)
  count = steps > 0 and math.floor(count + DUST) or math.ceil(count - DUST)
  range.change(self, range.at(self, count + steps))
end

--- How many steps a plus or minus makes once it has repeated so many times.
---@param repeats integer
---@return integer
function range.stride(repeats) return repeats > 10 and 10 or 1 end

--- The value as text, with as many decimals as the range has.
---@param self perilune.Range|{ decimals: integer? }
---@return string
function range.format(self)
  local decimals = math.floor(math.min(self.decimals or places(self, 2), MOST_PLACES))
  return (("%." .. decimals .. "f"):format(self.value or self.min or 0):gsub("^%-([0.]+)$", "%1"))
end

return range
