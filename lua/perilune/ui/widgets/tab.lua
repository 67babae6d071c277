-- One of the tabs in a `ui.tabs`.
local icons = require "perilune.ui.icons"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local tab = {
  name = "tab",
  items = "text",
  properties = {
    icon = "string", chosen = "boolean", strip = "table", on_choose = "function", enabled = "boolean",
  },
}

local function paint_cells(self, pen)
  if self.chosen then shapes.brackets(pen, self.width, self.height, self.strip.focused) end
  -- A tab that is not chosen has no brackets, but keeps their room so that nothing moves.
  icons.paint_caption(self, pen, 1, self.width - 2)
end

--- The chosen tab is solid. With keys it is only outlined while the focus is elsewhere.
function tab:paint(pen)
  if self.theme.cells then return paint_cells(self, pen) end
  local active = self.strip.focused or self.enabled
  if self.pressed or self.chosen and active then
    pen:fill(0, 0, self.width, self.height)
    pen.inverted = true
  elseif self.chosen then
    pen:rectangle(0, 0, self.width, self.height)
    pen:fill(1, self.height - 1, self.width - 2, 1, false)
  end
  icons.paint_caption(self, pen, 2, self.width - 4)
end

function tab:press() self.on_choose() end

return widget.new(tab)
