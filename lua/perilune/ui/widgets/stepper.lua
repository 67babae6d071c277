-- The plus, minus and arrow buttons inside other widgets. They repeat while they are held.
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local stepper = {
  name = "stepper",
  repeats = true,
  properties = {
    sign = { "plus", "minus", "up", "down", "left", "right" }, on_step = "function", enabled = "boolean",
  },
}

local SYMBOLS = { plus = "+", minus = "-" }

function stepper:measure() return self.theme.control + 4, self.theme.control end

local function paint_symbol(self, pen, x, y)
  shapes.control(pen, self)
  pen:fill(x - 5, y - 1, 10, 2)
  if self.sign == "plus" then pen:fill(x - 1, y - 5, 2, 10) end
end

local function paint_arrow(self, pen, x, y)
  local size = math.max(3, math.min(6, math.min(self.width, self.height) // 2 - 2))
  if self.enabled == false then
    shapes.box(pen, 0, 0, self.width, self.height)
    shapes.hollow_arrow(pen, x, y, size, self.sign)
  else
    shapes.control(pen, self)
    shapes.arrow(pen, x, y, size, self.sign)
  end
end

function stepper:paint(pen)
  local paint = SYMBOLS[self.sign] and paint_symbol or paint_arrow
  paint(self, pen, self.width // 2, self.height // 2)
  self.scene:note_control(self, SYMBOLS[self.sign] or self.sign)
end

function stepper:press(repeats) self.on_step(repeats) end

return widget.new(stepper)
