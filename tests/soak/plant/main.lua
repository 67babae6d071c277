-- The app for the soak's host faults: it shows a sensor in many widgets, holds a pump on, and saves a
-- count. It must keep doing all three whatever the sensor says.
local ui = require "perilune.ui"

local function home(state)
  local function count() state.count = state.count + 1 end
  local function ignore() end
  local level = state.level
  local widgets = {
    ui.label { level },
    ui.bar { value = level },
    ui.digits { level },
    ui.slider { value = level, on_change = ignore },
    ui.number { "Level", value = level, on_change = ignore },
    ui.chart { values = { 10, level or false, 30 } },
  }
  return ui.screen {
    title = "Pump " .. state.count,
    status = level,
    widgets[state.count % #widgets + 1],
    ui.button { "Next", on_press = count },
    keys = { down = count },
    outputs = { true },
  }
end

return ui.app {
  state = { count = 0, level = 50 },
  persist = { "count" },
  screens = { home = home },
  on_start = function(state) state.started = true end,
}
