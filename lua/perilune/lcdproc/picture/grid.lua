-- The cells of one picture, counted from 1. Whatever is drawn outside them is dropped.
local cell_text = require "perilune.lcdproc.picture.cell_text"
local shapes = require "perilune.lcdproc.picture.shapes"
local text = require "perilune.core.text"

local grid = {}

local SHORTEST_BAR = 2

--- The size that clients are told.
---@class perilune.lcdproc.Size
---@field columns integer
---@field rows integer
---@field cell_width integer in pixels
---@field cell_height integer

---@class perilune.lcdproc.Grid: perilune.lcdproc.Size
---@field cursor? { x: integer, y: integer, style: "underline"|"block" }
---@field private cells (string|perilune.lcdproc.Shape)[][] by row; a blank cell may be absent
local Grid = {}
Grid.__index = Grid

---@param size perilune.lcdproc.Size
---@return perilune.lcdproc.Grid
function grid.new(size)
  local cells = {}
  for y = 1, size.rows do cells[y] = {} end
  return setmetatable({
    columns = size.columns, rows = size.rows, cell_width = size.cell_width, cell_height = size.cell_height,
    cells = cells,
  }, Grid)
end

local function contains(self, x, y) return x >= 1 and x <= self.columns and y >= 1 and y <= self.rows end

---@param x integer
---@param y integer
---@param content string|perilune.lcdproc.Shape one character, or a shape
function Grid:put(x, y, content)
  if contains(self, x, y) then self.cells[y][x] = content end
end

--- Writes a text, or the `count` cells of it that follow the first `skipped`.
---@param x integer
---@param y integer
---@param cells perilune.lcdproc.CellText
---@param skipped? integer
---@param count? integer
function Grid:write(x, y, cells, skipped, count)
  local row = self.cells[y]
  if not row then return end
  skipped = skipped or 0
  count = math.min(count or #cells, #cells - skipped)
  for column = math.max(x, 1), math.min(x + count - 1, self.columns) do
    row[column] = cell_text.at(cells, skipped + column - x + 1)
  end
end

--- A bar that grows to the right from a cell.
---@param x integer
---@param y integer
---@param pixels integer
function Grid:bar_right(x, y, pixels)
  for column = math.max(x, 1), self.columns do
    local lit = math.min(pixels - (column - x) * self.cell_width, self.cell_width)
    if lit <= 0 then break end
    self:put(column, y, shapes.bar_right(lit))
  end
end

--- A bar that grows upwards from a cell. It is never longer than the grid is high.
---@param x integer
---@param y integer
---@param pixels integer
function Grid:bar_up(x, y, pixels)
  for row = math.min(y, self.rows), math.max(1, y - self.rows + 1), -1 do
    local lit = math.min(pixels - (y - row) * self.cell_height, self.cell_height)
    if lit <= 0 then break end
    self:put(x, row, shapes.bar_up(lit))
  end
end

--- A bar between two labels, `width` cells wide in all. Labels that leave it no room are dropped.
---@param x integer
---@param y integer
---@param width integer
---@param fraction number
---@param before perilune.lcdproc.CellText the label at the left
---@param after perilune.lcdproc.CellText
function Grid:progress(x, y, width, fraction, before, after)
  if #before + #after + SHORTEST_BAR > width then before, after = "", "" end
  local pixels = math.max(0, math.min(fraction, 1)) * (width - #before - #after) * self.cell_width
  self:write(x, y, before)
  self:bar_right(x + #before, y, math.floor(pixels + 0.5))
  self:write(x + width - #after, y, after)
end

---@param x integer
---@param y integer
---@param style "underline"|"block"
function Grid:set_cursor(x, y, style)
  if contains(self, x, y) then self.cursor = { x = x, y = y, style = style } end
end

--- A cell as it should be shown. Half of a wide character cannot be, so it is blank.
local function shown(row, x)
  local content = row[x] or " "
  if content == cell_text.FILLER then return " " end
  if type(content) == "table" or #content == 1 or text.width(content) ~= 2 then return content end
  if row[x + 1] ~= cell_text.FILLER then return " " end
  return content, true
end

---@param x integer
---@param y integer
---@return string|perilune.lcdproc.Shape
function Grid:at(x, y) return (shown(self.cells[y], x)) end

--- Calls `visit` for each shape, and for each stretch of text between shapes that is not blank.
---@param visit fun(x: integer, y: integer, content: string|perilune.lcdproc.Shape)
function Grid:each(visit)
  for y, row in ipairs(self.cells) do
    local x = 1
    local start = 1
    local characters = {}
    local function end_text()
      local spaces, words = table.concat(characters):match("^( *)(.-) *$")
      if words ~= "" then visit(start + #spaces, y, words) end
      start, characters = x + 1, {}
    end
    while x <= self.columns do
      local content, is_wide = shown(row, x)
      if type(content) == "table" then
        end_text()
        visit(x, y, content)
      else
        table.insert(characters, content)
      end
      x = x + (is_wide and 2 or 1)
    end
    end_text()
  end
end

return grid
