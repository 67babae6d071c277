-- The panel's screen as rows of terminal characters.
local text = require "perilune.core.text"

local screen_rows = {}

---@class perilune.terminal.Style
---@field across integer pixels in one terminal cell
---@field down integer
---@field weights? integer[][] what each of a cell's pixels adds to its pattern, by row and column
---@field patterns? table<integer, string>

local braille = { [0] = " " }
for dots = 1, 255 do braille[dots] = utf8.char(0x2800 + dots) end

---@type table<string, perilune.terminal.Style>
screen_rows.styles = {
  text = { across = 1, down = 1 },
  blocks = { across = 1, down = 2, weights = { { 1 }, { 2 } }, patterns = { [0] = " ", "▀", "▄", "█" } },
  braille = {
    across = 2,
    down = 4,
    weights = { { 1, 8 }, { 2, 16 }, { 4, 32 }, { 64, 128 } },
    patterns = braille,
  },
}

--- The styles that suit a model, the best and largest first.
---@param model perilune.Model
---@return perilune.terminal.Style[]
function screen_rows.choices(model)
  if model.kind == "character" then return { screen_rows.styles.text } end
  return { screen_rows.styles.blocks, screen_rows.styles.braille }
end

---@param model perilune.Model
---@param style perilune.terminal.Style
---@return integer columns, integer rows
function screen_rows.size(model, style)
  return -(-model.width // style.across), -(-model.height // style.down)
end

local function pixel_rows(canvas, style)
  local across, down = style.across, style.down
  local rows, cells = {}, {}
  local width, height = canvas:size()
  local columns, y = -(-width // across), 0
  for line in canvas:art():gmatch("[^\n]+") do
    local weights = style.weights[y % down + 1]
    for x in line:gmatch("()#") do
      local column = (x - 1) // across + 1
      cells[column] = (cells[column] or 0) + weights[(x - 1) % across + 1]
    end
    y = y + 1
    if y % down == 0 or y == height then
      for column = 1, columns do cells[column] = style.patterns[cells[column] or 0] end
      table.insert(rows, table.concat(cells))
      cells = {}
    end
  end
  return rows
end

local function text_rows(emulator)
  local rows = {}
  for line in (emulator:text() .. "\n"):gmatch("(.-)\n") do
    rows[#rows + 1] = line .. (" "):rep(emulator.model.width - text.width(line))
  end
  return rows
end

--- Every row is exactly as wide as screen_rows.size says.
---@param emulator perilune.Emulator
---@param style perilune.terminal.Style
---@return string[]
function screen_rows.rows(emulator, style)
  return style.patterns and pixel_rows(emulator:canvas(), style) or text_rows(emulator)
end

--- Draws a line around rows that are `columns` wide.
---@param rows string[]
---@param columns integer
---@return string[]
function screen_rows.boxed(rows, columns)
  local boxed = { "╭" .. ("─"):rep(columns) .. "╮" }
  for index, row in ipairs(rows) do boxed[index + 1] = "│" .. row .. "│" end
  boxed[#boxed + 1] = "╰" .. ("─"):rep(columns) .. "╯"
  return boxed
end

return screen_rows
