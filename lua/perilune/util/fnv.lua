-- FNV-1a. Stored formats and the names of state files hold these sums, so they may never change.
local fnv = {}

local byte = string.byte

---@param bytes string
---@return string digits eight, in hexadecimal
function fnv.hex32(bytes)
  local sum = 0x811c9dc5
  for index = 1, #bytes do sum = (sum ~ byte(bytes, index)) * 0x01000193 & 0xffffffff end
  return ("%08x"):format(sum)
end

---@param bytes string
---@return integer
function fnv.sum64(bytes)
  local sum = 0xcbf29ce484222325
  for index = 1, #bytes do sum = (sum ~ byte(bytes, index)) * 0x100000001b3 end
  return sum
end

return fnv
