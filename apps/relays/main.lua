-- Six relays and a master button. Compiled, each relay keeps its own state in its own touch region.
local ui = require "perilune.ui"
local NAMES = { "Pump", "Fan", "Lights", "Heater", "Gate", "Aux" }
local function home(state, app)
  -- A character display needs 26 columns for two switches with their names.
  local grid = { columns = app.model.width < 26 and 1 or 2, grow = 1 }
  for i, name in ipairs(NAMES) do
    grid[i] = ui.toggle { name, value = state.on[i], on_change = function(on) state.on[i] = on end }
  end
  local function all_off() for i = 1, 6 do state.on[i] = false end end
  return ui.screen {
    title = "Relays", ui.grid(grid), ui.button { "All off", on_press = all_off }, outputs = state.on,
  }
end
return ui.app { state = { on = { false, false, false, false, false, false } }, screens = { home = home } }
