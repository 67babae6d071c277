-- The pair of arrow buttons that scroll a menu or a tall screen by touch.
local stepper = require "perilune.ui.widgets.stepper"
local widget = require "perilune.ui.widget"

local scroller = {
  name = "scroller",
  properties = {
    at = "number", first = "number", last = "number", step = "number", on_change = "function",
  },
}

function scroller:measure(_, height) return self.theme.control, height end

function scroller:build()
  local half = math.max(0, (self.height - self.theme.gap) // 2)
  local function arrow(sign, y, step)
    local goal = math.max(self.first, math.min(self.at + step, self.last))
    return stepper {
      sign = sign, y = y, w = self.width, h = half, enabled = goal ~= self.at,
      on_step = function() self.on_change(goal) end,
    }
  end
  return { arrow("up", 0, -self.step), arrow("down", self.height - half, self.step) }
end

return widget.new(scroller)
