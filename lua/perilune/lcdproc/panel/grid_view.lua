-- The widget that shows a grid: as characters and custom characters, or in pixels.
local glyphs = require "perilune.ui.glyphs"
local ui = require "perilune.ui"

local grid_view = { name = "lcdproc_grid", properties = { grid = "table", cell_font = "string" } }

function grid_view:measure()
  local grid = self.grid
  if self.theme.cells then return grid.columns, grid.rows end
  return grid.columns * grid.cell_width, grid.rows * grid.cell_height
end

local function paint_characters(pen, grid)
  grid:each(function(x, y, content)
    if type(content) == "string" then return pen:text(x - 1, y - 1, content) end
    pen:glyph(x - 1, y - 1, content.rows, content.fallback, content.priority)
  end)
  if grid.cursor then pen:cursor(grid.cursor.x - 1, grid.cursor.y - 1, grid.cursor.style) end
end

--- Draws a shape's dots so that together they fill a box.
local function paint_dots(pen, rows, x, y, width, height)
  for row = 0, glyphs.HEIGHT - 1 do
    local bits = rows:byte(row + 1)
    local top, bottom = row * height // glyphs.HEIGHT, (row + 1) * height // glyphs.HEIGHT
    for column = 0, glyphs.WIDTH - 1 do
      local left, right = column * width // glyphs.WIDTH, (column + 1) * width // glyphs.WIDTH
      local is_lit = bits >> (glyphs.WIDTH - 1 - column) & 1 == 1
      if is_lit then pen:fill(x + left, y + top, right - left, bottom - top) end
    end
  end
end

--- Bars leave a gap along their sides, so that neighbours can be told apart.
local function paint_shape(pen, shape, x, y, width, height)
  if shape.width then
    local gap = math.max(1, height // 8)
    pen:fill(x, y + gap, shape.width, height - 2 * gap)
  elseif shape.height then
    pen:fill(x, y + height - shape.height, width - 1, shape.height)
  elseif shape.rows == glyphs.SOLID then
    pen:fill(x, y, width, height)
  elseif shape.stretches then
    paint_dots(pen, shape.rows, x, y, width, height)
  else
    local scale = math.max(1, math.min(width // glyphs.WIDTH, height // glyphs.HEIGHT))
    local w, h = scale * glyphs.WIDTH, scale * glyphs.HEIGHT
    paint_dots(pen, shape.rows, x + (width - w) // 2, y + (height - h + 1) // 2, w, h)
  end
end

local function paint_pixels(pen, grid, font)
  local width, height = grid.cell_width, grid.cell_height
  local function paint(column, row, content)
    local x, y = (column - 1) * width, (row - 1) * height
    if type(content) == "string" then return pen:text(x, y, content, { font = font }) end
    paint_shape(pen, content, x, y, width, height)
  end
  grid:each(paint)

  local cursor = grid.cursor
  if not cursor then return end
  local thickness = cursor.style == "block" and height or math.max(1, height // 10)
  pen:fill((cursor.x - 1) * width, cursor.y * height - thickness, width, thickness)
  if cursor.style ~= "block" then return end
  pen.inverted = true
  paint(cursor.x, cursor.y, grid:at(cursor.x, cursor.y))
end

function grid_view:paint(pen)
  if self.theme.cells then return paint_characters(pen, self.grid) end
  paint_pixels(pen, self.grid, self.cell_font)
end

return ui.widget(grid_view)
