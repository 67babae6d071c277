-- Three independent sliders. Compiled, they need a script for each step, not for each combination.
local ui = require "perilune.ui"
local STEP = 10
local function home(state)
  local screen = { title = "Fans", outputs = {} }
  for i = 1, 3 do
    screen[i] = ui.row { ("Fan %d %3d%%"):format(i, state.speed[i]),
      ui.slider { value = state.speed[i], step = STEP, on_change = function(v) state.speed[i] = v end } }
    screen.outputs[i] = state.speed[i] > 0
  end
  return ui.screen(screen)
end
return ui.app { state = { speed = { 0, 0, 0 } }, screens = { home = home } }
