-- Free drawing: lines, circles, anything. Only the pixels that change go down the wire.
--
--   ui.canvas { draw = function(canvas, w, h) canvas:circle(w // 2, h // 2, 10) end }
local glyphs = require "perilune.ui.glyphs"
local graphics = require "perilune.graphics"
local widget = require "perilune.ui.widget"

---@class perilune.CanvasProperties: perilune.Placement
---@field draw fun(canvas: perilune.Canvas, width: integer, height: integer) sizes are in dots

local canvas = { name = "canvas", stretch = "both", properties = { draw = "function" } }

function canvas:check() return not self.draw and "it needs a draw function" or nil end

function canvas:measure()
  local line = self.theme.line
  return 4 * line, 2 * line
end

function canvas:paint(pen)
  local theme = self.theme
  local w, h = math.min(self.width, 2 * theme.width), math.min(self.height, 2 * theme.height)
  if theme.cells then w, h = w * glyphs.WIDTH, h * glyphs.HEIGHT end
  local surface = graphics.canvas(w, h)
  self.draw(surface, w, h)
  pen:image(0, 0, surface)
end

---@type fun(properties: perilune.CanvasProperties): perilune.Element
return widget.new(canvas)
