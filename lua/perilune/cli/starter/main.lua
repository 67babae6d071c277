-- A fan with three speeds. Save this file while the app runs, and the screen follows.
local ui = require "perilune.ui"

local FASTEST = 3

-- A screen is a function of the state. A handler changes the state, and the screen is drawn again.
local function home(state)
  return ui.screen {
    title = "Fan", status = state.on and "running" or "stopped",
    ui.digits { state.speed, align = "center", grow = 1 },
    ui.slider {
      value = state.speed, min = 1, max = FASTEST, step = 1,
      on_change = function(speed) state.speed = speed end,
    },
    ui.toggle { "Power", value = state.on, on_change = function(on) state.on = on end },
    outputs = { [1] = state.on },
  }
end

return ui.app {
  model = "GLT240128",
  state = { on = false, speed = 2 },
  screens = { home = home },
}
