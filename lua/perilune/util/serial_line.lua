-- The serial line's rates, and the time that bytes take on it.
local serial_line = {}

serial_line.FACTORY_BAUD = 19200
serial_line.LOWEST_BAUD = 977
serial_line.HIGHEST_BAUD = 153800

local BITS_A_BYTE = 10

---@param size number bytes
---@param baud integer
---@return number ms
function serial_line.time(size, baud) return size * BITS_A_BYTE * 1000 / baud end

return serial_line
