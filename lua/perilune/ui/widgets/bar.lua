-- Shows how far along a value is.
--
--   ui.bar { value = state.percent }
local glyphs = require "perilune.ui.glyphs"
local range = require "perilune.ui.range"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

---@class perilune.BarProperties: perilune.Placement
---@field value? number
---@field min? number 0 by default
---@field max? number 100 by default
---@field vertical? boolean

local bar = {
  name = "bar",
  stretch = "across",
  control = false,
  properties = { value = "number", min = "number", max = "number", vertical = "boolean" },
  defaults = { min = 0, max = 100 },
}

function bar:check()
  if self.vertical and self.grow == nil then self.grow = false end
  return range.check(self)
end

local function thickness(theme) return theme.cells and 1 or theme.fonts.normal:height() - 2 end

function bar:measure()
  local thick = thickness(self.theme)
  if self.vertical then return thick, (self.theme.cells and 2 or 3) * thick end
  return 4 * thick, thick
end

local function paint_cells(self, pen, fraction)
  if not self.vertical then
    return shapes.cell_bar(pen, 0, (self.height - 1) // 2, self.width, fraction)
  end
  local height = math.min(self.height, self.theme.height)
  shapes.cell_column(pen, 0, height, math.max(1, math.floor(fraction * height * glyphs.HEIGHT + 0.5)))
end

function bar:paint(pen)
  local fraction, w, h = range.fraction(self.value, self.min, self.max), self.width, self.height
  if self.theme.cells then return paint_cells(self, pen, fraction) end
  if self.vertical then
    w = self.w and w or math.min(w, thickness(self.theme))
    local filled = math.floor(fraction * (h - 4) + 0.5)
    shapes.box(pen, 0, 0, w, h)
    pen:fill(2, h - 2 - filled, w - 4, filled)
  else
    h = self.h and h or math.min(h, thickness(self.theme))
    local y = (self.height - h) // 2
    shapes.box(pen, 0, y, w, h)
    pen:fill(2, y + 2, math.floor(fraction * (w - 4) + 0.5), h - 4)
  end
end

---@type fun(properties: perilune.BarProperties): perilune.Element
return widget.new(bar)
