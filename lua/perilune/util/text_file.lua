-- Reads text files in the encodings that editors save them in.
local text_file = {}

local function from_utf16(bytes, order)
  local characters, at = {}, 1
  while at < #bytes do
    local unit = string.unpack(order .. "I2", bytes, at)
    at = at + 2
    if unit >= 0xD800 and unit < 0xDC00 and at < #bytes then
      local high_bits = unit - 0xD800
      local low_bits = string.unpack(order .. "I2", bytes, at) & 0x3FF
      unit = 0x10000 + (high_bits << 10 | low_bits)
      at = at + 2
    end
    table.insert(characters, utf8.char(unit))
  end
  return table.concat(characters)
end

local function decode(bytes)
  if bytes:find("^\255\254\0\0") or bytes:find("^\0\0\254\255") then return nil end
  if bytes:find("^\255\254") or bytes:find("^[^\0]\0[^\0]\0") then return from_utf16(bytes, "<") end
  if bytes:find("^\254\255") or bytes:find("^\0[^\0]\0[^\0]") then return from_utf16(bytes, ">") end
  return bytes
end

--- A file's bytes as UTF-8 with no byte-order mark. UTF-16 is converted. A legacy code page is
--- refused, since the file does not say which one it uses.
---@param bytes string
---@param path string
---@return string? text
---@return string? message
function text_file.to_utf8(bytes, path)
  local text = decode(bytes)
  if not text then return nil, path .. " is saved as UTF-32; save it as UTF-8" end
  local valid, broken = utf8.len(text)
  if valid then return (text:gsub("^\u{FEFF}+", "")) end
  local _, breaks = text:sub(1, broken):gsub("\r\n?", "\n"):gsub("\n", "")
  return nil, ("%s:%d: byte %d is not UTF-8; the file seems to be in Latin-1 or another legacy "
    .. "encoding, so save it as UTF-8"):format(path, breaks + 1, text:byte(broken))
end

return text_file
