-- Apps of one screen on a telephone keypad, and typing on it or on a touch pad.
local apps = require "support.apps"

local telephone = {}

--- As `apps.screen`, with a keymap. `options` has `keymap` ("4x4" by default), `model` and `state`.
function telephone.screen(content, options)
  options = options or {}
  local source = ([[return ui.app { keymap = %q, screens = { only = function(state, app)
    local function set(field) return function(value) state[field] = value end end
    return ui.screen { %s } end } }]]):format(options.keymap or "4x4", content)
  return apps.launch(source, { model = options.model or apps.CELLS, state = options.state })
end

--- Presses, or taps, the key for each character.
function telephone.type(panel, characters)
  for character in characters:gmatch(".") do
    if panel.model.touch then
      panel:tap(character)
    else
      panel:press(character == "#" and "enter" or character)
    end
  end
  return panel
end

return telephone
