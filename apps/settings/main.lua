-- The front panel of a rack appliance: seven keys, a settings menu, and LEDs that tell its state.
local ui = require "perilune.ui"

local FACTORY = {
  name = "rack-01", dhcp = true, port = 8080, fan = "Auto", limit = 45.0, brightness = 100,
  alarm = true,
}

local function field(state, name, properties)
  properties.value = state[name]
  function properties.on_change(value) state[name] = value end
  return properties
end

--- Every screen shows the same lights, and top_left steps back from any.
local function panel(state, app, screen)
  screen.leds = {
    state.dhcp and "green" or "yellow",
    state.fan == "Off" and "red" or "green",
    state.alarm and "green" or "off",
  }
  screen.backlight = state.brightness * 255 // 100
  screen.long_keys = { top_left = function() app:go("home") end }
  return ui.screen(screen)
end

local function home(state, app)
  return panel(state, app, {
    title = state.name, status = state.dhcp and "DHCP" or "Static",
    ui.label {
      ("Fan %s, limit %.1f°C"):format(state.fan:lower(), state.limit), align = "center", wrap = true,
    },
    ui.button { "Settings", go = "settings" },
  })
end

local function reset_dialog(state)
  local function close() state.resetting = false end
  local function reset()
    for name, value in pairs(FACTORY) do state[name] = value end
    close()
  end
  return ui.dialog {
    "Reset all settings?",
    ui.button { "No", on_press = close },
    ui.button { "Reset", on_press = reset },
  }
end

local function settings(state, app)
  return panel(state, app, {
    title = "Settings",
    ui.menu {
      { "Network", items = {
        field(state, "dhcp", { "DHCP" }),
        { "Name and port", go = "identity" },
      } },
      { "Cooling", items = {
        field(state, "fan", { "Fan", choices = { "Auto", "Full", "Off" } }),
        field(state, "limit", { "Limit", min = 20, max = 80, step = 0.5, unit = "°C" }),
        field(state, "alarm", { "Alarm" }),
      } },
      field(state, "brightness", { "Brightness", min = 10, max = 100, step = 10, unit = "%" }),
      { "Factory reset", on_press = function() state.resetting = true end },
      { "Done", go = "home" },
    },
    state.resetting and reset_dialog(state),
  })
end

local function identity(state, app)
  return panel(state, app, {
    ui.text_input(field(state, "name", { "Name", max_length = 15 })),
    ui.number(field(state, "port", { "Port", min = 1, max = 65535 })),
    ui.button { "Back", go = "settings" },
  })
end

local initial, saved = { resetting = false }, {}
for name, value in pairs(FACTORY) do
  initial[name] = value
  table.insert(saved, name)
end

return ui.app {
  model = "GLK19264A-7T-1U",
  state = initial,
  persist = saved,
  idle = { after = 120000, screen = "home", backlight = 20 },
  start = "home",
  screens = { home = home, settings = settings, identity = identity },
}
