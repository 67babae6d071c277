-- Stacks its children.
--
--   ui.column { ui.label { "Above" }, ui.label { "Below" }, gap = 2 }
local flow = require "perilune.ui.flow"
local widget = require "perilune.ui.widget"

---@type fun(properties: perilune.FlowProperties): perilune.Element
return widget.new {
  name = "column",
  items = "children",
  stacks = true,
  properties = flow.properties(),
  measure = flow.measure_column,
  arrange = flow.arrange_column,
}
