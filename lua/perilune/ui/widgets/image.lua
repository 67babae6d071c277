-- A picture from a file. It is kept on the display, so showing it again costs a few bytes.
--
--   ui.image { "logo.png", dither = true }
local pictures = require "perilune.ui.pictures"
local widget = require "perilune.ui.widget"

local image = {
  name = "image",
  items = "text",
  shrinks = true,
  properties = pictures.PROPERTIES,
  check = pictures.check,
  measure = pictures.measure,
}

local function first(frames) return frames[1] end

function image:paint(pen) pictures.paint(self, pen, first) end

---@type fun(properties: perilune.ImageProperties|string): perilune.Element
return widget.new(image)
