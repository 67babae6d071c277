-- Draws a client's screen. Where LCDd does something unexpected so does this, since clients were
-- written by looking at what LCDd drew.
local big_digits = require "perilune.lcdproc.picture.big_digits"
local cell_text = require "perilune.lcdproc.picture.cell_text"
local shapes = require "perilune.lcdproc.picture.shapes"

local widgets = {}

--- The part of the grid that a screen or a frame covers.
---@class perilune.lcdproc.Area
---@field grid perilune.lcdproc.Grid
---@field motion perilune.lcdproc.Motion
---@field left integer the columns before it
---@field top integer the rows above it
---@field width integer
---@field height integer
---@field scrolled integer the rows of its content that have moved out at the top

local TITLE_MARGINS, NARROWEST_TITLE = 6, 8

---@type table<string, fun(area: perilune.lcdproc.Area, settings: table, widget: table)>
local draw = {}

--- The grid's row for a widget that scrolls with its area, or nil if the widget is not in view.
local function visible_row(area, settings)
  local row = settings.y - area.scrolled
  if settings.x > 0 and row > 0 and row <= area.height then return area.top + row end
end

function draw.string(area, settings)
  local y = visible_row(area, settings)
  if y then area.grid:write(area.left + math.min(settings.x, area.width), y, settings.text) end
end

function draw.hbar(area, settings)
  local y = visible_row(area, settings)
  if y then area.grid:bar_right(area.left + settings.x, y, settings.length) end
end

function draw.pbar(area, settings)
  local y = visible_row(area, settings)
  if not y then return end
  area.grid:progress(area.left + settings.x, y, settings.width, settings.promille / 1000,
    settings.before or "", settings.after or "")
end

function draw.vbar(area, settings)
  if settings.x == 0 or settings.y == 0 then return end
  area.grid:bar_up(area.left + settings.x, area.top + settings.y, settings.length)
end

function draw.icon(area, settings) area.grid:put(settings.x, settings.y, settings.shape) end

function draw.num(area, settings)
  if settings.x > 0 then big_digits.draw(area.grid, settings.x, settings.digit) end
end

function draw.title(area, settings)
  if area.width < NARROWEST_TITLE then return end
  local grid, y = area.grid, area.top + 1
  local length, room = #settings.text, area.width - TITLE_MARGINS
  grid:put(area.left + 1, y, shapes.BLOCK)
  grid:put(area.left + 2, y, shapes.BLOCK)
  grid:write(area.left + 4, y, settings.text, area.motion:title(length, room), room)
  for x = 5 + math.min(length, room), area.width do grid:put(area.left + x, y, shapes.BLOCK) end
end

--- Each takes the width of the box, and the length of a text that may be too long for it.
local scrollers = {}

function scrollers.h(area, box, width, length)
  local skipped = area.motion:bounce(length + 1 - width, box.speed)
  area.grid:write(box.left, box.top, box.text, skipped, width)
end

--- The text goes round and round, with a gap before it.
function scrollers.m(area, box, width, length)
  if length <= width then return area.grid:write(box.left, box.top, box.text) end
  local gap = width // 2
  local skipped = area.motion:loop(gap + length, box.speed)
  for column = math.max(box.left, 1), math.min(box.right, area.grid.columns) do
    local index = (skipped + column - box.left) % (gap + length) - gap + 1
    area.grid:put(column, box.top, index >= 1 and cell_text.at(box.text, index) or " ")
  end
end

function scrollers.v(area, box, width, length)
  if length <= width then return area.grid:write(box.left, box.top, box.text) end
  local lines, rows = (length + width - 1) // width, box.bottom - box.top + 1
  local skipped = area.motion:bounce(lines - rows + 1, box.speed)
  for row = 0, math.min(rows, area.grid.rows + 1) - 1 do
    area.grid:write(box.left, box.top + row, box.text, (skipped + row) * width, width)
  end
end

function draw.scroller(area, settings)
  local width = settings.right - settings.left + 1
  if width > 0 then scrollers[settings.direction](area, settings, width, #settings.text) end
end

--- Draws widgets in an area, which scrolls down and jumps back if their `height` is more than its own.
local function draw_all(area, list, height, speed)
  local positions = height - area.height + 1
  area.scrolled = 0
  if positions > 1 and speed ~= 0 then
    local steps, stride = area.motion:steps(speed)
    area.scrolled = steps % positions * (stride % positions) % positions
  end
  for _, widget in ipairs(list) do
    if widget.settings then draw[widget.type](area, widget.settings, widget) end
  end
end

function draw.frame(area, settings, widget)
  if settings.height == 0 or settings.left > area.width or settings.top > area.height then return end
  draw_all({
    grid = area.grid,
    motion = area.motion,
    left = area.left + settings.left - 1,
    top = area.top + settings.top - 1,
    width = math.min(settings.right, area.width) - settings.left + 1,
    height = math.min(settings.bottom, area.height) - settings.top + 1,
  }, widget.widgets, settings.height, settings.direction == "v" and settings.speed or 0)
end

local function whole(grid, motion)
  return { grid = grid, motion = motion, left = 0, top = 0, width = grid.columns, height = grid.rows }
end

--- Draws a title across the first row.
---@param grid perilune.lcdproc.Grid
---@param motion perilune.lcdproc.Motion
---@param text perilune.lcdproc.CellText
function widgets.draw_title(grid, motion, text) draw.title(whole(grid, motion), { text = text }) end

--- A screen that is taller than the grid scrolls once through in each turn.
---@param grid perilune.lcdproc.Grid
---@param motion perilune.lcdproc.Motion
---@param screen perilune.lcdproc.Screen
function widgets.draw_screen(grid, motion, screen)
  local height = screen.height or grid.rows
  draw_all(whole(grid, motion), screen.widgets, height, math.max(1, screen.duration // height))
  if screen.cursor then grid:set_cursor(screen.cursor_x, screen.cursor_y, screen.cursor) end
end

return widgets
