-- Plain data: booleans, numbers, strings and tables of them.
local plain = {}

--- A copy that shares no table with the original, and keeps its shape and metatables.
---@generic T
---@param value T
---@param copies? table
---@return T
function plain.copy(value, copies)
  if type(value) ~= "table" then return value end
  copies = copies or {}
  if copies[value] then return copies[value] end
  local copy = {}
  copies[value] = copy
  for key, item in next, value do copy[key] = plain.copy(item, copies) end
  return setmetatable(copy, debug.getmetatable(value))
end

--- The highest integer key, which unlike `#` sees past holes.
---@param list table
---@return integer
function plain.last_index(list)
  local last = 0
  for key in pairs(list) do
    if math.type(key) == "integer" and key > last then last = key end
  end
  return last
end

return plain
