-- What the editors, tabs, choices and gauges send for the things that users do with them. The counts
-- are repeatable, so the specs and the benchmark share them.
local apps = require "support.apps"
local telephone = require "support.telephone"

local PRESS_MS = 20

--- The bytes that `action` causes, once it is sure that they drew the right pixels.
local function cost(panel, action)
  local before = panel.emulator:status().received
  action()
  panel:text() -- raises if the display shows anything but the app's frame
  return panel.emulator:status().received - before
end

--- The most that one step costs. The steps are taken twice, so that the assets are in place.
local function worst_step(panel, steps, take)
  panel.runner.display.link:keep_alive(false)
  for _, step in ipairs(steps) do take(step) end
  local most = 0
  for _, step in ipairs(steps) do most = math.max(most, take(step)) end
  panel:close()
  return most
end

local function words(text)
  local list = {}
  for word in text:gmatch("%S+") do table.insert(list, word) end
  return list
end

--- Counts the press or the release of each tap, whichever costs more.
local function taps(content, names)
  return function()
    local panel = apps.screen(content, apps.TOUCH, {})
    return worst_step(panel, words(names), function(name)
      local x, y = panel:find(name)
      local press = cost(panel, function() panel:touch("press", x, y) end)
      local release = cost(panel, function() panel:touch("release", x, y) end)
      return math.max(press, release)
    end)
  end
end

local function presses(content, names, model, keymap)
  return function()
    local panel = keymap and telephone.screen(content, { model = model, keymap = keymap })
      or apps.screen(content, model)
    return worst_step(panel, words(names), function(name)
      return cost(panel, function() panel:press(name) end)
    end)
  end
end

local function gauge_step(model)
  return function()
    local panel = apps.screen('ui.gauge { "Tank", value = state.v, unit = "%" }', model, { v = 0 })
    local values = {}
    for value = 1, 199 do values[value] = 100 - math.abs(100 - value) end
    return worst_step(panel, values, function(value)
      panel.state.v = value
      return cost(panel, function() panel:advance(PRESS_MS) end)
    end)
  end
end

local NUMBER = 'ui.number { "Offset", value = 1.5, min = -50, max = 50, step = 0.1, unit = "°C" }'
local ADDRESS = 'ui.text_input { "Address", format = "ipv4", value = "192.0.2.7" }'
local KEYPAD = 'title = "Door", ui.keypad { "PIN", length = 4, secret = true, on_done = set "pin" }'
local TABS = [[ui.tabs { { "Power", icon = "power" }, { "Light", icon = "light" }, "About",
  value = state.v, on_change = set "v" }]]
local CHOICE = 'ui.choice { "Mode", choices = { "Off", "Auto", "On" }, value = state.v, on_change = set "v" }'

-- The targets are those of the older widgets: 320 bytes for a screen, 120 for a line of a menu, and 60
-- for a pressed look or one step of a value.
return {
  { name = "Opening or closing a number's pad", target = 320, count = taps(NUMBER, "Offset Cancel") },
  { name = "Opening or closing an address's pad", target = 320, count = taps(ADDRESS, "Address Cancel") },
  { name = "A keypad digit by touch, press or release", target = 60, count = taps(KEYPAD, "1 5 9 0") },
  { name = "A keypad digit on a matrix", target = 60,
    count = presses(KEYPAD, "1 5 9 0", "GLK240128-25", "4x4") },
  { name = "A keypad digit by arrows", target = 60,
    count = presses(KEYPAD, "up up right down right up right down right", apps.KEYS) },
  { name = "A key in an address, VK204-25", target = 60,
    count = presses(ADDRESS, "1 0 right 2 5 5 down right up enter", apps.CELLS, "4x4") },
  { name = "Another tab by touch, press or release", target = 120, count = taps(TABS, "Light About Power") },
  { name = "Another tab by keys", target = 120, count = presses(TABS, "right right left left", apps.KEYS) },
  { name = "Another choice by touch, press or release", target = 60, count = taps(CHOICE, "Auto On Off") },
  { name = "Moving in a choice by keys", target = 120,
    count = presses(CHOICE, "right enter right enter left left enter", apps.KEYS) },
  { name = "One gauge step, GLT240128", target = 60, count = gauge_step(apps.TOUCH) },
  { name = "One gauge step, GLK19264A-7T-1U", target = 60, count = gauge_step(apps.KEYS) },
}
