-- Shows how far along a value is.
--
--   ui.bar { value = state.percent }
local glyphs = require "perilune.ui.glyphs"
local range = require "perilune.ui.range"
local reading = require "perilune.ui.reading"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

--- Shows how far along a value is.
---@class perilune.BarProperties: perilune.Placement
---@field value? number nil, NaN and infinity show as no reading
---@field min? number where the bar is empty; 0 by default
---@field max? number where it is full; 100 by default
---@field vertical? boolean fills upwards

local bar = {
  name = "bar",
  stretch = "across",
  control = false,
  properties = { value = "reading", min = "reading", max = "reading", vertical = "boolean" },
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
  if not fraction and self.vertical then
    pen:text(0, self.height - 1, "-")
  elseif not fraction then
    pen:text(0, 0, reading.NONE, { w = self.width, h = self.height, align = "center" })
  elseif self.vertical then
    local height = math.min(self.height, self.theme.height)
    shapes.cell_column(pen, 0, height, math.max(1, math.floor(fraction * height * glyphs.HEIGHT + 0.5)))
  else
    shapes.cell_bar(pen, 0, (self.height - 1) // 2, self.width, fraction)
  end
end

--- The bar's outline. It is only as thick as usual, unless the app gave it a size.
local function outline(self)
  local w, h = self.width, self.height
  if self.vertical and not self.w then w = math.min(w, thickness(self.theme)) end
  if not self.vertical and not self.h then h = math.min(h, thickness(self.theme)) end
  return (self.height - h) // 2, w, h
end

--- Dashes tell a bar with no reading from one that is at its minimum.
local function paint_dashes(self, pen, y, w, h)
  local length = math.min(5, (w - 6) // 2)
  pen:fill(w // 2 - 1 - length, y + h // 2, length, 1)
  pen:fill(w // 2 + 1, y + h // 2, length, 1)
  self.scene:note_text(self, reading.NONE, 0, y, w, h, true)
end

function bar:paint(pen)
  local fraction = range.fraction_of(self)
  if self.theme.cells then return paint_cells(self, pen, fraction) end
  local y, w, h = outline(self)
  shapes.box(pen, 0, y, w, h)
  if not fraction then
    paint_dashes(self, pen, y, w, h)
  elseif self.vertical then
    local filled = math.floor(fraction * (h - 4) + 0.5)
    pen:fill(2, h - 2 - filled, w - 4, filled)
  else
    pen:fill(2, y + 2, math.floor(fraction * (w - 4) + 0.5), h - 4)
  end
end

---@type fun(properties: perilune.BarProperties): perilune.Element
return widget.new(bar)
