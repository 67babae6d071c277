-- An invisible area that reports touches, counted from its own corner. It may hold children.
--
--   ui.region { x = 0, y = 0, w = 120, h = 128, on_press = function(x, y) end }
local flow = require "perilune.ui.flow"
local widget = require "perilune.ui.widget"

--- An invisible column that reports touches, counted from its own corner.
---@class perilune.RegionProperties: perilune.FlowProperties
---@field on_press? fun(x: integer, y: integer) called when a finger lands on it
---@field on_drag? fun(x: integer, y: integer) called as that finger moves, even outside it
---@field on_release? fun(x: integer, y: integer) called when that finger lifts

local region = {
  name = "region",
  items = "children",
  stretch = "both",
  properties = flow.properties {
    on_press = "function", on_drag = "function", on_release = "function",
  },
  arrange = flow.arrange_column,
}

function region:measure(width, height)
  if self.last_entry == 0 and (self.x or self.y) then return width, height end
  return flow.measure_column(self, width, height)
end

function region:wants_touch(action) return type(self["on_" .. action]) == "function" end

function region:touch(action, x, y)
  local handler = self["on_" .. action]
  if handler then handler(x, y) end
end

---@type fun(properties: perilune.RegionProperties): perilune.Element
return widget.new(region)
