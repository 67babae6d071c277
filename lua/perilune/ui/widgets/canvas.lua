-- Free drawing: lines, circles, anything. Only the pixels that change go down the wire.
--
--   ui.canvas { draw = function(canvas, w, h) canvas:circle(w // 2, h // 2, 10) end }
local glyphs = require "perilune.ui.glyphs"
local graphics = require "perilune.graphics"
local widget = require "perilune.ui.widget"

--- Free drawing on a canvas.
---@class perilune.CanvasProperties: perilune.Placement
---@field draw fun(canvas: perilune.Canvas, width: integer, height: integer) paints each frame, in dots
---@field background? fun(canvas: perilune.Canvas, width: integer, height: integer) what never
--- changes: it is drawn once for each size and kept on the display, and `draw` goes on top of it

local canvas = {
  name = "canvas",
  stretch = "both",
  painted_by_app = true,
  properties = { draw = "function", background = "function" },
}

function canvas:check()
  if not self.draw then return "it needs a draw function" end
end

function canvas:measure()
  local line = self.theme.line
  return 4 * line, 2 * line
end

--- The background's picture. A view may make a new function each time, so the cache's key is where the
--- function is written and shown. The picture therefore never changes, and cannot wear out the flash.
local function background(self, w, h)
  local code = debug.getinfo(self.background, "S")
  local key = ("background %d %d %s %s %d %s"):format(
    w, h, self.scene.visit.screen, self.path, code.linedefined, code.source)
  return self.scene.assets:cached(key, function()
    local surface = graphics.canvas(w, h)
    self.background(surface, w, h)
    return surface
  end)
end

function canvas:paint(pen)
  local theme = self.theme
  local w, h = math.min(self.width, 2 * theme.width), math.min(self.height, 2 * theme.height)
  if theme.cells then w, h = w * glyphs.WIDTH, h * glyphs.HEIGHT end
  local beneath = self.background and background(self, w, h)
  if beneath and not theme.cells then pen:image(0, 0, beneath, { stored = true }) end
  local surface = beneath and beneath:copy() or graphics.canvas(w, h)
  self.draw(surface, w, h)
  pen:image(0, 0, surface)
end

---@type fun(properties: perilune.CanvasProperties): perilune.Element
return widget.new(canvas)
