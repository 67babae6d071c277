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

--- The decimal places that a number needs, up to six.
---@param number number
---@return integer
function range.places(number) return #(("%.6f"):format(number):gsub("0+$", ""):match("%.(%d*)") or "") end

--- `value` brought within the range and rid of rounding dust. Whole steps give integers.
---@param self perilune.Range
---@param value number
---@return number
function range.settle(self, value)
  value = math.max(self.min or -math.huge, math.min(value, self.max or math.huge))
  local places = math.max(range.places(self.step or 1), range.places(value))
  return tonumber(("%." .. places .. "f"):format(value)) + 0
end

--- Tells `on_change` of a new value, unless it is the old one.
---@param self perilune.Range|{ on_change: function? }
---@param value number
function range.change(self, value)
  value = range.settle(self, value)
  if value ~= self.value and self.on_change then self.on_change(value) end
end

--- Moves the value by some steps.
---@param self perilune.Range|{ on_change: function? }
---@param steps number
function range.nudge(self, steps)
  range.change(self, (self.value or self.min or 0) + steps * (self.step or 1))
end

--- The value as text, with as many decimals as its step has.
---@param self perilune.Range|{ decimals: integer? }
---@return string
function range.format(self)
  local places = math.min(9, math.floor(self.decimals or range.places(self.step or 1)))
  return (("%." .. places .. "f"):format(self.value or self.min or 0):gsub("^%-([0.]+)$", "%1"))
end

return range
