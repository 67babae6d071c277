-- Shows that there is more to see, beside a list, a text or a tall screen. By touch it is a pair of arrow
-- buttons. With keys it is a scroll bar, or arrows on a character display.
local layout = require "perilune.ui.layout"
local scrolling = require "perilune.ui.scrolling"
local stepper = require "perilune.ui.widgets.stepper"
local widget = require "perilune.ui.widget"

local scroller = {
  name = "scroller",
  -- `above` and `below` are how much is out of view, and `shown` how much is in view, in any one unit.
  -- `on_scroll` gets -1 for up and 1 for down.
  properties = { above = "number", shown = "number", below = "number", on_scroll = "function" },
}

local SHORTEST_THUMB = 4

function scroller:measure(_, height) return scrolling.scroller_width(self.theme, height), height end

function scroller:build()
  local theme = self.theme
  if not theme.touch then return nil end
  local function arrow(sign, way, x, y, h)
    return stepper {
      sign = sign, x = x, y = y, w = theme.finger, h = h,
      enabled = (way < 0 and self.above or self.below) > 0,
      on_step = function() self.on_scroll(way) end,
    }
  end
  local right = self.width - theme.finger
  if scrolling.arrows_lie_flat(theme, self.height) then
    return { arrow("up", -1, theme.column_gap, 0, self.height), arrow("down", 1, right, 0, self.height) }
  end
  local half = (self.height - theme.gap) // 2
  return { arrow("up", -1, right, 0, half), arrow("down", 1, right, self.height - half, half) }
end

local function paint_arrows(self, pen)
  if self.above > 0 and self.below > 0 and self.height == 1 then return pen:put(0, 0, "↕") end
  if self.above > 0 then pen:put(0, 0, "↑") end
  if self.below > 0 then pen:put(0, self.height - 1, "↓") end
end

--- The thumb touches an end of the bar only when the view is at that end.
local function paint_bar(self, pen)
  local height, hidden = self.height, self.above + self.below
  local thumb = layout.whole(height * self.shown / (hidden + self.shown))
  thumb = math.min(math.max(thumb, SHORTEST_THUMB), height - 2)
  local travel = height - thumb
  local y = layout.whole(travel * self.above / hidden)
  if self.above > 0 then y = math.max(y, 1) end
  if self.below > 0 then y = math.min(y, travel - 1) end
  pen:fill(self.width - 2, 0, 1, height)
  pen:fill(self.width - 3, y, 3, thumb)
end

function scroller:paint(pen)
  if self.theme.touch or self.above + self.below <= 0 then return end
  if self.theme.cells then paint_arrows(self, pen) else paint_bar(self, pen) end
end

return widget.new(scroller)
