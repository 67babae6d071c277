-- Values from the outside world, which may be missing: a sensor gives NaN or infinity, a field is nil,
-- or a JSON library gives its null. Every widget shows all of these in the same way, as "no reading".
local reading = {}

--- The text that stands for "no reading".
reading.NONE = "--"

--- Whether a value is the null of a JSON library such as cjson, which is a null pointer.
---@param value any
---@return boolean
function reading.is_null(value) return type(value) == "userdata" and ("%p"):format(value) == "(null)" end

--- Whether a value is nil, null, NaN or infinite.
---@param value any
---@return boolean
function reading.is_missing(value)
  if type(value) == "number" then return value - value ~= 0 end
  return value == nil or reading.is_null(value)
end

--- The value if it is a finite number, and otherwise nil.
---@param value any
---@return number?
function reading.number(value)
  if type(value) == "number" and not reading.is_missing(value) then return value end
  return nil
end

--- A value as text, followed by its unit.
---@param value any
---@param unit? string
---@return string
function reading.text(value, unit)
  local shown = reading.is_missing(value) and reading.NONE or tostring(value)
  return shown .. (unit or "")
end

return reading
