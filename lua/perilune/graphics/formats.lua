-- Tells image files apart by their content.
local text_file = require "perilune.util.text_file"

local formats = {}

formats.NAMES = "PNG, GIF, JPEG, BMP, PBM, PGM, PPM, XBM or SVG"

local SIGNATURES = {
  png = "^\137PNG",
  gif = "^GIF8",
  jpeg = "^\255\216\255",
  bmp = "^BM" .. ("."):rep(12) .. "[\12-\124]\0\0\0", -- ends with the size of the header
  pbm = "^P[14]%s+[%d#]",
  netpbm = "^P[2356]%s+[%d#]",
}

-- Text formats may open with comments, so their first words are looked for this far in.
local HEAD_SIZE = 8192

--- The text of an SVG or XBM file, with UTF-16 turned into UTF-8. Another encoding is left as it is.
---@param bytes string
---@return string
function formats.text_of(bytes)
  if not (bytes:find("^\255\254") or bytes:find("^\254\255")) then return bytes end
  local text = text_file.to_utf8(bytes, "") or bytes
  return (text:gsub("^(<%?xml[^>]*encoding=.)[Uu][Tt][Ff]%-16%a*", "%1UTF-8"))
end

---@param bytes string
---@return "png"|"gif"|"jpeg"|"bmp"|"pbm"|"netpbm"|"xbm"|"svg"|nil
function formats.of(bytes)
  for format, signature in pairs(SIGNATURES) do
    if bytes:find(signature) then return format end
  end
  local head = formats.text_of(bytes:sub(1, HEAD_SIZE)):gsub("^\239\187\191", "")
  if head:find("^%s*<") and (head:find("<svg[%s>/]") or head:find("<!DOCTYPE svg")) then return "svg" end
  if head:find("#define[ \t]+[%w_.-]*width%s+%d") then return "xbm" end
  return nil
end

return formats
