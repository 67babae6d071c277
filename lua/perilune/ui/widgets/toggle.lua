-- A switch with a name.
--
--   ui.toggle { "Fan", value = state.fan, on_change = function(on) state.fan = on end }
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

--- A switch with a name.
---@class perilune.ToggleProperties: perilune.Placement
---@field [1]? string its name
---@field value? boolean whether it is on
---@field on_change? fun(on: boolean) called with the opposite of `value`
---@field enabled? boolean false ignores touches and keys

local toggle = {
  name = "toggle",
  items = "text",
  stretch = "across",
  properties = { value = "boolean", on_change = "function", enabled = "boolean" },
}

function toggle:measure()
  local theme = self.theme
  local name = self.text == "" and 0 or theme.fonts.normal:measure(self.text) + theme.column_gap
  return name + shapes.switch_size(theme) + 2 * theme.inset, theme.control
end

function toggle:paint(pen)
  local theme = self.theme
  local switch = self.width - theme.inset - shapes.switch_size(theme)
  shapes.control(pen, self)
  pen:text(theme.inset, 0, self.text, { w = switch - theme.inset - 1, h = self.height })
  shapes.switch(pen, theme, switch, self.height, self.value)
end

function toggle:press()
  if self.on_change then self.on_change(not self.value) end
end

---@type fun(properties: perilune.ToggleProperties): perilune.Element
return widget.new(toggle)
