-- A picture from a file. It is kept on the display, so showing it again costs a few bytes.
--
--   ui.image { "logo.png", dither = true }
local image_file = require "perilune.ui.image_file"
local widget = require "perilune.ui.widget"

local image = {
  name = "image",
  items = "text",
  shrinks = true,
  properties = image_file.PROPERTIES,
  check = image_file.check,
  measure = image_file.measure,
}

local function first(frames) return frames[1] end

function image:paint(pen) image_file.paint(self, pen, first) end

---@type fun(properties: perilune.ImageProperties|string): perilune.Element
return widget.new(image)
