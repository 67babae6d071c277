-- Reads text whose sender does not say how it is encoded.
local encoding = {}

local function from_latin1(byte) return utf8.char(byte:byte()) end

--- Valid UTF-8 is returned as it is. Anything else is read as Latin-1, in which every byte is valid.
---@param bytes string
---@return string text UTF-8
function encoding.utf8_or_latin1(bytes)
  if utf8.len(bytes) then return bytes end
  return (bytes:gsub("[\128-\255]", from_latin1))
end

return encoding
