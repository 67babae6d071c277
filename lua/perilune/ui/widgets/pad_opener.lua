-- Makes its child open a number's pad when it is tapped. A compiled app has no pad: it would need a
-- script for everything that could be typed.
local widget = require "perilune.ui.widget"

local pad_opener = {
  name = "pad_opener",
  items = "children",
  properties = { on_press = "function", enabled = "boolean" },
}

function pad_opener:live_only_note() return "a tap on the number opens no pad; its buttons change it" end

function pad_opener:press() self.on_press() end

return widget.new(pad_opener)
