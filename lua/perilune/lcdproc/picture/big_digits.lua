-- Digits that are three cells wide and up to four high, and the colon that goes between them.
local shapes = require "perilune.lcdproc.picture.shapes"

local big_digits = {}

local COLON = 10

-- Segments go clockwise from the top, a to f, and g is the middle.
local SEGMENTS = {
  [0] = "abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg",
}

--- Which bars cross a row. The middle one lies along the bottom of the upper half.
local function bar_in(segments, row, height)
  local has_top = row == 1 and segments:find("a")
  local has_bottom = row == height // 2 and segments:find("g") or row == height and segments:find("d")
  if has_top then return has_bottom and "both" or "top" end
  return has_bottom and "bottom"
end

local function draw_row(grid, x, y, segments, row, height)
  local sides = row <= height // 2 and { [1] = "f", [3] = "b" } or { [1] = "e", [3] = "c" }
  local bar = bar_in(segments, row, height)
  for column, parts in ipairs(shapes.DIGIT_COLUMNS) do
    if sides[column] and segments:find(sides[column]) then
      grid:put(x + column - 1, y, parts.upright)
    elseif bar then
      grid:put(x + column - 1, y, parts[bar])
    end
  end
end

--- Draws a digit from column `x`, halfway down the grid. The digit 10 is a colon, one cell wide.
---@param grid perilune.lcdproc.Grid
---@param x integer
---@param digit integer
function big_digits.draw(grid, x, digit)
  if digit > COLON then return end
  if grid.rows == 1 then return grid:put(x, 1, digit == COLON and ":" or tostring(digit)) end
  local height = grid.rows >= 4 and 4 or 2
  local above = (grid.rows - height) // 2
  if digit == COLON then
    grid:put(x, above + height // 2, shapes.DIGIT_DOT)
    grid:put(x, above + height // 2 + 1, shapes.DIGIT_DOT)
    return
  end
  for row = 1, height do draw_row(grid, x, above + row, SEGMENTS[digit], row, height) end
end

return big_digits
