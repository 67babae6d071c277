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

local function memoized(compute)
  return setmetatable({}, {
    __index = function(results, key)
      results[key] = compute(key)
      return results[key]
    end,
  })
end

--- A byte of pixels falls in several cells. The result has what it adds to each cell's pattern, a byte each.
local function patterns_of(pixels, weights)
  local patterns = 0
  for x = 0, 7 do
    local cell, weight = x // #weights, weights[x % #weights + 1]
    if pixels & (0x80 >> x) ~= 0 then patterns = patterns | (weight << 8 * cell) end
  end
  return patterns
end

local function text_of(patterns, style, cell_count)
  local cells = {}
  for cell = 1, cell_count do cells[cell] = style.patterns[patterns >> 8 * (cell - 1) & 255] end
  return table.concat(cells)
end

--- Works on eight pixels at a time, since this is done for every frame.
local function pixel_rows(canvas, style)
  local width, height = canvas:size()
  local stride = (width + 7) // 8
  local bytes = canvas:pbm():sub(-stride * height)
  local cells_in_byte = 8 // style.across
  local cells_in_last = -(-width // style.across) - (stride - 1) * cells_in_byte
  local texts = memoized(function(patterns) return text_of(patterns, style, cells_in_byte) end)
  local by_line = {}
  for line, weights in ipairs(style.weights) do
    by_line[line] = memoized(function(pixels) return patterns_of(pixels, weights) end)
  end

  local rows = {}
  for top = 0, height - 1, style.down do
    local row = {}
    for y = top, math.min(top + style.down, height) - 1 do
      local patterns, line = by_line[y - top + 1], { bytes:byte(y * stride + 1, (y + 1) * stride) }
      for index = 1, stride do row[index] = (row[index] or 0) | patterns[line[index]] end
    end
    for index = 1, stride - 1 do row[index] = texts[row[index]] end
    row[stride] = text_of(row[stride], style, cells_in_last)
    table.insert(rows, table.concat(row))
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

--- The screen as plain text with a border: braille for pixels, or a character display's own text.
---@param emulator perilune.Emulator
---@return string
function screen_rows.frame(emulator)
  local style = table.remove(screen_rows.choices(emulator.model))
  local rows = screen_rows.boxed(screen_rows.rows(emulator, style), (screen_rows.size(emulator.model, style)))
  return table.concat(rows, "\n") .. "\n"
end

return screen_rows
