-- The plus, minus and arrow buttons inside other widgets. They repeat while they are held.
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local stepper = {
  name = "stepper",
  repeats = true,
  properties = {
    sign = { "plus", "minus", "up", "down" }, on_step = "function", enabled = "boolean",
  },
}

function stepper:measure() return self.theme.control + 4, self.theme.control end

function stepper:paint(pen)
  local x, y = self.width // 2, self.height // 2
  local enabled = self.enabled ~= false
  if enabled then shapes.control(pen, self) else shapes.disabled(pen, self) end
  if self.sign == "up" or self.sign == "down" then
    shapes.arrow(pen, x, y, enabled and 6 or 3, self.sign)
  else
    pen:fill(x - 5, y - 1, 10, 2)
    if self.sign == "plus" then pen:fill(x - 1, y - 5, 2, 10) end
  end
  local name = self.sign == "plus" and "+" or self.sign == "minus" and "-" or self.sign
  self.scene:note_control(self, name)
end

function stepper:press(repeats) self.on_step(repeats) end

return widget.new(stepper)
