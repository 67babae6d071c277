-- A frame is what the display should show: its exact pixels or cells, its outputs and its lights.
-- Coordinates count from 0, everything clips, and `on` defaults to true.
local core = require "perilune.core.frame"
require "perilune.graphics"

local frame = {}

---@class perilune.Asset
---@field kind "font"|"bitmap"
---@field key string equal for equal content
---@field bytes string the file for the display
---@field characters table<integer, integer>? a font's codes, by codepoint

---@class perilune.ImageStyle
---@field mask perilune.Canvas? only its ink is painted
---@field inverted boolean?
---@field stored boolean? it never changes, so it is worth keeping on the display

--- On every model. An output, LED or light that the model lacks is ignored. One that a frame does
--- not set is left alone, unless the frame before set it: then it goes off, or the light to full.
---@class perilune.Frame
---@field clip fun(self, x: integer?, y: integer?, w: integer?, h: integer?) none lifts the clip
---@field text fun(self, x: integer, y: integer, font: perilune.Font?, s: string, invert: boolean?)
---@field scrolls fun(self, x: integer, y: integer, w: integer, h: integer) this may have slid
---@field output fun(self, n: integer, on: boolean)
---@field led fun(self, n: integer, color: "off"|"green"|"red"|"yellow")
---@field backlight fun(self, level: integer) 0 is off and 255 full
---@field backlight_color fun(self, red: integer, green: integer, blue: integer)
---@field blank fun(self): perilune.Frame a new frame with only this one's outputs and lights
---@field turned fun(self): perilune.Frame as the display shows it; itself, unless its model is rotated
---@field canvas fun(self, block_lit: boolean?): perilune.Canvas a copy; a cell becomes 5x8 dots
---@field text_shown fun(self): string what a person would read, a line of it to a line
---@field key fun(self): string equal for frames that look and output alike
---@field assets fun(self): perilune.Asset[] the fonts and pictures that it could be drawn with

---@class perilune.GraphicFrame: perilune.Frame
---@field fill fun(self, x: integer, y: integer, w: integer, h: integer, on: boolean?)
---@field rectangle fun(self, x: integer, y: integer, w: integer, h: integer, on: boolean?)
---@field image fun(self, x: integer, y: integer, image: perilune.Canvas, how: perilune.ImageStyle?)

--- A glyph's `rows` are 8 bytes. When the eight custom characters run out, the lowest priorities
--- show their `fallback`. Letters that the ROM lacks compete too, at the default priority of 0.
--- A frame has at most one cursor, an underline by default. Painting its cell afterwards removes it,
--- and so does `cursor()`. A block blinks, so `canvas` draws it only if `block_lit`.
---@class perilune.CharacterFrame: perilune.Frame
---@field cursor fun(self, x: integer?, y: integer?, style: ("underline"|"block")?)
---@field glyph fun(self, x: integer, y: integer, rows: string, fallback: string, priority?: number)

---@param model perilune.Model|perilune.RotatedModel
---@return perilune.GraphicFrame|perilune.CharacterFrame
function frame.new(model) return core.new(model.unrotated or model, (model.rotate or 0) // 90) end

return frame
