-- Custom characters that widgets share, since a display holds only eight.
local glyphs = {}

glyphs.WIDTH, glyphs.HEIGHT = 5, 8

-- When the custom characters run out, those of the lowest priority become plain characters. Accented
-- letters have priority 0.
glyphs.ICON = 5
glyphs.STRUCTURAL = 10
glyphs.FOCUS = 100

glyphs.DOT = "\0\0\14\14\14\0\0\0"
glyphs.SOLID = ("\31"):rep(8)
glyphs.UPPER = "\31\31\31\0\0\0\0\0"
glyphs.LOWER = "\0\0\0\0\0\31\31\31"
glyphs.BOTH = "\31\31\0\0\0\0\31\31"

--- The cell of a level bar that has `dots` of its five columns lit.
---@param dots integer
---@return string rows
---@return string fallback
function glyphs.across(dots)
  local row = string.char((31 << (5 - dots)) & 31)
  return "\0\31" .. row:rep(4) .. "\31\0", dots >= 3 and "#" or "-"
end

--- The cell of an upright bar that has `dots` of its eight rows lit.
---@param dots integer
---@return string rows
---@return string fallback
function glyphs.upward(dots)
  local rows = ("\0"):rep(8 - dots) .. ("\31"):rep(dots)
  if dots >= 6 then return rows, "#" end
  return rows, dots >= 3 and "o" or "_"
end

--- The plain character that is about as dark as a cell with `lit` dots.
local function shade(lit)
  if lit > 20 then return "#" end
  return lit > 6 and "+" or "."
end

--- Cuts a canvas into cells, and calls `visit` for each that is not blank.
---@param canvas perilune.Canvas
---@param visit fun(column: integer, row: integer, rows: string, fallback: string)
function glyphs.each_cell(canvas, visit)
  local width, height = canvas:size()
  for top = 0, height - 1, glyphs.HEIGHT do
    for left = 0, width - 1, glyphs.WIDTH do
      local rows, lit = {}, 0
      for y = top, top + glyphs.HEIGHT - 1 do
        local bits = 0
        for x = left, left + glyphs.WIDTH - 1 do
          bits = bits << 1
          if x < width and y < height and canvas:get(x, y) then
            bits = bits | 1
            lit = lit + 1
          end
        end
        table.insert(rows, bits)
      end
      if lit > 0 then
        visit(left // glyphs.WIDTH, top // glyphs.HEIGHT, string.char(table.unpack(rows)), shade(lit))
      end
    end
  end
end

return glyphs
