-- Plots the newest values, the last at the right edge.
--
--   ui.chart { values = state.history, min = 0, max = 100 }
local glyphs = require "perilune.ui.glyphs"
local layout = require "perilune.ui.layout"
local range = require "perilune.ui.range"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

---@class perilune.ChartProperties: perilune.Placement
---@field values? (number|false)[] false leaves a gap
---@field min? number by default a round number below those shown
---@field max? number
---@field style? "line"|"area"|"bars"
---@field step? integer pixels a value; 2 by default, and 4 for bars

local chart = {
  name = "chart",
  stretch = "both",
  properties = {
    values = "table", min = "number", max = "number", style = { "line", "area", "bars" },
    step = "size",
  },
  defaults = { values = {}, style = "line" },
  check = range.check,
}

function chart:measure()
  local line = self.theme.line
  return 4 * line, self.theme.cells and 1 or 2 * line
end

local function is_plottable(value) return type(value) == "number" and value - value == 0 end

--- The scale moves in round steps, since each move costs a whole redraw.
local function scale(self, first)
  local low, high = math.huge, -math.huge
  for index = first, #self.values do
    local value = self.values[index]
    if is_plottable(value) then low, high = math.min(low, value), math.max(high, value) end
  end
  if low > high then low, high = 0, 1 end
  low, high = self.min or low, self.max or high
  local unit = 10 ^ math.floor(math.log(high > low and high - low or 1, 10))
  return self.min or low // unit * unit, self.max or (high // unit + 1) * unit
end

--- Calls `plot` with each shown value's place, counted back from the newest, and its level.
local function each_level(self, count, height, plot)
  local first = math.max(1, #self.values - count + 1)
  local low, high = scale(self, first)
  for index = first, #self.values do
    local value = self.values[index]
    if value and type(value) ~= "number" then
      self.scene:complain(self, "values[%d] must be a number, got a %s", index, type(value))
    end
    plot(#self.values - index, is_plottable(value)
      and 1 + math.floor(range.fraction(value, low, high) * (height - 1) + 0.5))
  end
end

--- Levels go two dots at a time, which takes four custom characters and leaves four for others.
local function paint_cells(self, pen, w, h)
  each_level(self, w, h * glyphs.HEIGHT // 2, function(age, level)
    if level then shapes.cell_column(pen, w - 1 - age, h, 2 * level) end
  end)
end

function chart:paint(pen)
  local w, h = math.min(self.width, self.theme.width), math.min(self.height, self.theme.height)
  if self.theme.cells then return paint_cells(self, pen, w, h) end
  local step = math.max(1, layout.whole(self.step or self.style == "bars" and 4 or 2))
  shapes.box(pen, 0, 0, w, h)
  pen:clip(2, 2, w - 4, h - 4)
  pen:scrolls(2, 2, w - 4, h - 4)

  local before
  each_level(self, (w - 4) // step + 2, h - 4, function(age, level)
    local x, y = w - 2 - (age + 1) * step, level and h - 2 - level
    if level and self.style == "line" then
      pen:fill(x, y, step, 1)
      if before then pen:fill(x, math.min(y, before), 1, math.abs(y - before) + 1) end
    elseif level then
      pen:fill(x, y, self.style == "bars" and math.max(1, step - 1) or step, level)
    end
    before = y
  end)
end

---@type fun(properties: perilune.ChartProperties): perilune.Element
return widget.new(chart)
