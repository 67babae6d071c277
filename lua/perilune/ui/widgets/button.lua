-- Does something when it is tapped, or when enter is pressed on it.
--
--   ui.button { "Save", on_press = save, go = "home" }
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

---@class perilune.ButtonProperties: perilune.Placement
---@field [1] string|number
---@field on_press? fun()
---@field on_long_press? fun()
---@field go? string the screen to go to, after `on_press`
---@field font? "small"|"normal"|"large"|perilune.FontFile
---@field enabled? boolean

local button = {
  name = "button",
  items = "text",
  stretch = "across",
  button = true,
  properties = {
    on_press = "function", on_long_press = "function", go = "string", font = "font",
    enabled = "boolean",
  },
}

function button:measure()
  local theme, font = self.theme, self.scene:font(self.font)
  local height = theme.cells and 1 or math.max(theme.control, font:height() + 4)
  return math.max(font:measure(self.text) + 2 * theme.inset, height), height
end

function button:paint(pen)
  local edge = self.theme.cells and 1 or 2
  if self.enabled ~= false then shapes.control(pen, self) else shapes.disabled(pen, self) end
  pen:text(edge, 0, self.text,
    { font = self.font, w = self.width - 2 * edge, h = self.height, align = "center" })
end

function button:press()
  if self.on_press then self.on_press() end
  if self.go then self.scene:go(self, self.go) end
end

---@type fun(properties: perilune.ButtonProperties|string): perilune.Element
return widget.new(button)
