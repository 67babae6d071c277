-- A client's text in a form that can be cut by cells. Its length, `#cells`, is the cells that it takes.
local encoding = require "perilune.util.encoding"
local text = require "perilune.core.text"

local cell_text = {}

--- Printable ASCII stays a string. Any other text is a list with a character for each cell.
---@alias perilune.lcdproc.CellText string|string[]

--- Stands in the second cell of a wide character.
cell_text.FILLER = ""

local BYTES_PER_ENTRY = 16

--- Control characters become visible stand-ins, so that no text can act as a command.
---@param bytes string UTF-8, or else Latin-1
---@return perilune.lcdproc.CellText
function cell_text.new(bytes)
  if not bytes:find("[^ -~]") then return bytes end
  local cells = {}
  for _, character in ipairs(text.characters(encoding.utf8_or_latin1(bytes))) do
    table.insert(cells, character == "\n" and " " or character)
    if text.width(character) == 2 then table.insert(cells, cell_text.FILLER) end
  end
  return cells
end

--- About how much memory it takes.
---@param cells perilune.lcdproc.CellText
---@return integer
function cell_text.bytes(cells) return type(cells) == "string" and #cells or #cells * BYTES_PER_ENTRY end

---@param cells perilune.lcdproc.CellText
---@param index integer
---@return string
function cell_text.at(cells, index)
  if type(cells) == "string" then return cells:sub(index, index) end
  return cells[index]
end

return cell_text
