-- The plus, minus and arrow buttons inside other widgets. They repeat while they are held.
local graphics = require "perilune.graphics"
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

local function draw_symbol(self, surface, x, y)
  surface:fill(x - 5, y - 1, 10, 2)
  if self.sign == "plus" then surface:fill(x - 1, y - 5, 2, 10) end
end

--- At rest it is one stored picture, which costs far fewer bytes than its lines.
local function paint_symbol(self, pen, x, y)
  if self.pressed or self.enabled == false then
    shapes.control(pen, self)
    draw_symbol(self, pen, x, y)
    return
  end
  local theme = self.theme
  local face = graphics.canvas(math.min(self.width, theme.width), math.min(self.height, theme.height))
  shapes.box(face, 0, 0, self.width, self.height)
  draw_symbol(self, face, x, y)
  pen:image(0, 0, face, { stored = true })
end

--- The picture at its centre, unless it has a plus or a minus.
function stepper:arrow()
  if SYMBOLS[self.sign] then return nil end
  local size = math.max(3, math.min(6, math.min(self.width, self.height) // 2 - 2))
  return shapes.button_arrow(size, self.sign, self.enabled ~= false)
end

local function paint_arrow(self, pen, x, y)
  local enabled = self.enabled ~= false
  if enabled then shapes.control(pen, self) else shapes.box(pen, 0, 0, self.width, self.height) end
  local arrow = stepper.arrow(self)
  local w, h = arrow:size()
  pen:image(x - w // 2, y - h // 2, arrow, { stored = not pen.inverted })
end

function stepper:paint(pen)
  local paint = SYMBOLS[self.sign] and paint_symbol or paint_arrow
  paint(self, pen, self.width // 2, self.height // 2)
  self.scene:note_control(self, SYMBOLS[self.sign] or self.sign)
end

function stepper:press(repeats) self.on_step(repeats) end

return widget.new(stepper)
