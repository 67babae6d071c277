-- Plots the newest values, the last at the right edge.
--
--   ui.chart { values = state.history, min = 0, max = 100 }
local glyphs = require "perilune.ui.glyphs"
local layout = require "perilune.ui.layout"
local range = require "perilune.ui.range"
local reading = require "perilune.ui.reading"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

--- Plots the newest values, the last at the right edge.
---@class perilune.ChartProperties: perilune.Placement
---@field values? (number|false)[] oldest first; false, NaN and infinity leave a gap
---@field min? number the bottom of the scale; by default a round number below the values shown
---@field max? number the top of the scale; by default a round number above them
---@field style? "line"|"area"|"bars" "line" by default
---@field step? integer pixels for each value; 2 by default, and 4 for bars

local chart = {
  name = "chart",
  stretch = "both",
  properties = {
    values = "table", min = "reading", max = "reading", style = { "line", "area", "bars" },
    step = "size",
  },
  defaults = { values = {}, style = "line" },
  check = range.check,
}

function chart:measure()
  local line = self.theme.line
  return 4 * line, self.theme.cells and 1 or 2 * line
end

--- The scale moves in round steps, since each move costs a whole redraw.
local function scale(self, first)
  local low, high = math.huge, -math.huge
  for index = first, #self.values do
    local value = reading.number(self.values[index])
    if value then
      low = math.min(low, value)
      high = math.max(high, value)
    end
  end
  if low > high then low, high = 0, 1 end
  low, high = self.min or low, self.max or high
  local span = reading.number(high - (low + 0.0))
  if not span then return low, high end
  local unit = 10 ^ math.floor(math.log(span > 0 and span or 1, 10))
  local round_low = reading.number(low // unit * unit) or low
  local round_high = reading.number((high // unit + 1) * unit) or high
  return self.min or round_low, self.max or round_high
end

--- Calls `plot` with each shown value's place, counted back from the newest, and its level. A value
--- that is no reading has no level.
local function each_level(self, count, height, plot)
  local first = math.max(1, #self.values - count + 1)
  local low, high = scale(self, first)
  for index = first, #self.values do
    local value, level = self.values[index], nil
    if reading.number(value) then
      level = 1 + math.floor(range.fraction(value, low, high) * (height - 1) + 0.5)
    elseif value and not reading.is_missing(value) then
      self.scene:complain(self, "values[%d] must be a number, got a %s", index, type(value))
    end
    plot(#self.values - index, level)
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
  local usual_step = self.style == "bars" and 4 or 2
  local step = math.max(1, layout.whole(self.step or usual_step))
  shapes.box(pen, 0, 0, w, h)
  pen:clip(2, 2, w - 4, h - 4)
  pen:scrolls(2, 2, w - 4, h - 4)

  local before
  each_level(self, (w - 4) // step + 2, h - 4, function(age, level)
    local x = w - 2 - (age + 1) * step
    local y = level and h - 2 - level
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
