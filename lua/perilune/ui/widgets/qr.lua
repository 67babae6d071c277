-- A QR code, as large as its box allows. A character display shows the text itself.
--
--   ui.qr { "https://example.org/order/42" }
local graphics = require "perilune.graphics"
local label = require "perilune.ui.widgets.label"
local layout = require "perilune.ui.layout"
local reading = require "perilune.ui.reading"
local widget = require "perilune.ui.widget"

--- A QR code, as large as its box allows.
---@class perilune.QrProperties: perilune.Placement
---@field [1]? string the text to encode; without it, dashes show that there is no reading
---@field scale? integer the most pixels to give a module; 2 by default

local qr = {
  name = "qr",
  items = "text",
  shrinks = true,
  properties = { scale = "size" },
  defaults = { text = reading.NONE, scale = 2 },
}

-- Modules of blank margin, which scanners need in order to find the code.
local QUIET = 2

-- Modules to a side of the squares in three corners.
local FINDER = 7

-- A square picture of up to this many pixels to a side is one file on any display.
local LARGEST_SINGLE_FILE = 44

function qr:check()
  if self.text == "" then return "its first item must be the text to encode" end
end

local function is_shown_as_text(self) return self.theme.cells or self.text == reading.NONE end

local function modules(self)
  return self.scene.assets:cached("qr " .. self.text, function()
    local canvas, message = graphics.qr(self.text)
    if not canvas then self.scene:complain(self, "%s", message) end
    return canvas
  end)
end

local function scale(self, width, height)
  local side = modules(self):size() + 2 * QUIET
  local most = (self.w or self.h) and math.huge or self.scale
  return math.max(1, layout.whole(math.min(most, math.min(width, height, 255) // side))), side
end

function qr:measure(width, height)
  if self.theme.cells then
    local length = self.theme.fonts.normal:measure(self.text)
    return math.min(length, width), math.min(height, (length + width - 1) // math.max(1, width))
  end
  local factor, side = scale(self, width, height)
  return side * factor, side * factor
end

function qr:build()
  if self.theme.cells then return label { self.text, wrap = true } end
  return is_shown_as_text(self) and label { self.text, align = "center" }
end

--- The corner squares are the same in every code and make up a third of a small one, so they are stored.
--- Those of a small code are one picture, which takes one command instead of three.
local function paint_corners(pen, x, y, code, finder)
  local size = code:size()
  local square, far = code:crop(0, 0, finder, finder), size - finder
  local together = size <= LARGEST_SINGLE_FILE and graphics.canvas(size, size)
  for _, corner in ipairs { { 0, 0 }, { far, 0 }, { 0, far } } do
    if together then
      together:blit(square, corner[1], corner[2])
    else
      pen:image(x + corner[1], y + corner[2], square, { stored = true })
    end
  end
  if together then pen:image(x, y, together, { stored = true }) end
end

function qr:paint(pen)
  if is_shown_as_text(self) then return end
  local factor, side = scale(self, self.width, self.height)
  local size = side * factor
  local room = math.min(self.width, self.height)
  if size - 2 * QUIET * factor > room then
    self.scene:complain(self, "this text needs %d pixels each way, and there are %d; shorten it",
      side - 2 * QUIET, room)
  end
  local x, y = (self.width - size) // 2, (self.height - size) // 2
  -- Scanners want dark on light, whichever of the two the ink is.
  pen.inverted = self.theme.light_ink
  pen:fill(x, y, size, size, false)
  local code = modules(self):scaled(factor)
  x, y = x + QUIET * factor, y + QUIET * factor
  paint_corners(pen, x, y, code, FINDER * factor)
  pen:image(x, y, code)
end

---@type fun(properties: perilune.QrProperties|string): perilune.Element
return widget.new(qr)
