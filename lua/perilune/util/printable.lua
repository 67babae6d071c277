-- Makes text that cannot act on a terminal: control characters and invalid bytes become escapes.
--
--   printable("a\27b")       --> a\027b
--   printable.line("a\nb")   --> a\010b
local printable = {}

local function escape_byte(byte) return ("\\%03d"):format(byte:byte()) end

local function escape_character(character) return ("\\u{%X}"):format(utf8.codepoint(character)) end

--- Keeps tabs and newlines.
local function escape(text)
  text = text:gsub("[\0-\8\11-\31\127]", escape_byte):gsub("\194[\128-\159]", escape_character)
  local parts, start = {}, 1
  while true do
    local valid, invalid_at = utf8.len(text, start)
    if valid then return table.concat(parts) .. text:sub(start) end
    table.insert(parts, text:sub(start, invalid_at - 1) .. escape_byte(text:sub(invalid_at, invalid_at)))
    start = invalid_at + 1
  end
end

--- Also escapes newlines and Unicode's line separators, so that the result is one line.
---@param text string
---@return string
function printable.line(text)
  return (escape(text):gsub("\n", escape_byte):gsub("\226\128[\168\169]", escape_character))
end

return setmetatable(printable, { __call = function(_, text) return escape(text) end })
