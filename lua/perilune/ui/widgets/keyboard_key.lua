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

local function paint_text(self, pen, text)
  local fonts, room = self.theme.fonts, self.width - 2
  local how = { w = room, h = self.height, align = "center" }
  if fonts.normal:height() + 2 > self.height or fonts.normal:measure(text) > room then
    how.font = "small"
    -- Centring rounds downwards, which on a short key would put the caption on the bottom edge.
    how.h = self.height - 1
    if fonts.small:measure(text) > room then text = SYMBOLS[text] or text end
  end
  pen:text(1, 0, text, how)
end

function key:paint(pen)
  shapes.control(pen, self)
  pen:clip(1, 1, self.width - 2, self.height - 2)
  if self.text ~= "backspace" then
    paint_text(self, pen, self.text)
  elseif math.min(self.width, self.height) < icons.SIZE + 2 then
    paint_text(self, pen, SYMBOLS.backspace)
  else
    icons.paint(self, pen, "backspace", (self.width - icons.SIZE) // 2, icons.SIZE)
    self.scene:note_control(self, SYMBOLS.backspace)
  end
  -- Tests tap a key by its full name, whichever caption it has.
  if SYMBOLS[self.text] then self.scene:note_control(self, self.text) end
end

function key:press() self.on_press() end

return widget.new(key)
