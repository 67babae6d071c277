-- Sets its children side by side. Buttons, bars and the like share the spare width.
--
--   ui.row { ui.button { "No" }, ui.button { "Yes", grow = 2 } }
local flow = require "perilune.ui.flow"
local widget = require "perilune.ui.widget"

---@type fun(properties: perilune.FlowProperties): perilune.Element
return widget.new {
  name = "row",
  items = "children",
  properties = flow.properties(),
  measure = flow.measure_row,
  arrange = flow.arrange_row,
}
