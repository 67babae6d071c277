-- Covers the whole screen with one widget, such as a keyboard, which then takes all input.
local layout = require "perilune.ui.layout"
local widget = require "perilune.ui.widget"

-- A large font on the editor that opened it would not fit on the keys.
local full_screen = {
  name = "full_screen",
  items = "children",
  overlay = true,
  defaults = { font = "normal" },
}

function full_screen:arrange()
  local margin = self.height >= 64 and 1 or 0
  layout.place(self.children[1], margin, margin, self.width - 2 * margin, self.height - 2 * margin)
end

function full_screen:paint(pen) pen:fill(0, 0, self.width, self.height, false) end

return widget.new(full_screen)
