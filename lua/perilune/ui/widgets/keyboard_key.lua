-- A key of the keyboard or of a pad of digits. It finds a caption that fits, however small it is.
local icons = require "perilune.ui.icons"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local key = {
  name = "key",
  items = "text",
  properties = { on_press = "function", enabled = "boolean" },
}

--- The smaller captions of keys whose own may not fit.
local SYMBOLS = { backspace = "←", Cancel = "×", Space = "_", More = "…" }

function key:paint(pen)
  local fonts = self.theme.fonts
  local font = fonts.normal:height() + 2 <= self.height and "normal" or "small"
  shapes.control(pen, self)
  pen:clip(1, 1, self.width - 2, self.height - 2)
  if self.text == "backspace" and math.min(self.width, self.height) >= icons.SIZE + 2 then
    icons.paint(self, pen, "backspace", (self.width - icons.SIZE) // 2, icons.SIZE)
    self.scene:note_control(self, SYMBOLS.backspace)
  else
    local is_too_long = self.text == "backspace" or fonts[font]:measure(self.text) > self.width - 2
    local caption = is_too_long and SYMBOLS[self.text] or self.text
    -- Centring rounds downwards, which on a low key would put the caption on the bottom edge.
    local height = font == "small" and self.height - 1 or self.height
    pen:text(1, 0, caption, { font = font, w = self.width - 2, h = height, align = "center" })
  end
  if SYMBOLS[self.text] then self.scene:note_control(self, self.text) end
end

function key:press() self.on_press() end

return widget.new(key)
