-- The serial line's rates, and the time that bytes take on it.
local wire = {}

wire.FACTORY_BAUD, wire.LOWEST_BAUD, wire.HIGHEST_BAUD = 19200, 977, 153800

local BITS_A_BYTE = 10

---@param size number bytes
---@param baud integer
---@return number ms
function wire.time(size, baud) return size * BITS_A_BYTE * 1000 / baud end

return wire
