-- Does something when it is tapped, or when enter is pressed on it.
--
--   ui.button { "Save", on_press = save, go = "home" }
local icons = require "perilune.ui.icons"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

--- Does something when it is tapped, or when enter is pressed on it.
---@class perilune.ButtonProperties: perilune.Placement
---@field [1]? string|number its text
---@field icon? string a built-in icon's name or an image's path, shown before the text
---@field on_press? fun() called when the finger lifts
---@field on_long_press? fun() called instead of `on_press` when it is held
---@field go? string the screen to go to, after `on_press`
---@field enabled? boolean false ignores touches and keys

local button = {
  name = "button",
  items = "text",
  stretch = "across",
  button = true,
  properties = {
    on_press = "function", on_long_press = "function", go = "string", icon = "string",
    enabled = "boolean",
  },
}

function button:check() return icons.problem(self.icon) end

function button:measure()
  local theme = self.theme
  local height = theme.cells and 1 or math.max(theme.control, theme.fonts.normal:height() + 4)
  return math.max(icons.caption_width(self) + 2 * theme.inset, height), height
end

function button:paint(pen)
  local edge = self.theme.cells and 1 or 2
  shapes.control(pen, self)
  icons.paint_caption(self, pen, edge, self.width - 2 * edge)
end

function button:press()
  if self.on_press then self.on_press() end
  if self.go then self.scene:go(self, self.go) end
end

---@type fun(properties: perilune.ButtonProperties|string): perilune.Element
return widget.new(button)
