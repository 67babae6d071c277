-- The front panel of a rack appliance: seven keys, a settings menu, and LEDs that tell its state.
local ui = require "perilune.ui"

local FACTORY = {
  name = "rack-01", port = 8080,
  dhcp = true, address = "192.0.2.7", netmask = "255.255.255.0", gateway = "192.0.2.1",
  fan = "Auto", limit = 45.0, alarm = true,
  backup = "Off", backup_time = "03:00",
  brightness = 100,
}

--- Makes a widget or a menu item show and change one field of the state.
local function field(state, name, properties)
  properties.value = state[name]
  function properties.on_change(value) state[name] = value end
  return properties
end

--- Every screen shows the same lights.
local function lights(state)
  return {
    leds = {
      state.dhcp and "green" or "yellow",
      state.fan == "Off" and "red" or "green",
      state.alarm and "green" or "off",
    },
    backlight = state.brightness * 255 // 100,
  }
end

local function home(state)
  return ui.screen {
    title = state.name, status = state.dhcp and "DHCP" or "Static",
    ui.label {
      ("Fan %s, limit %.1f°C"):format(state.fan:lower(), state.limit), align = "center", wrap = true,
    },
    ui.button { "Settings", icon = "settings", go = "settings" },
  }
end

local function settings(state, app)
  local function reset()
    if not app:confirm("Reset all settings?") then return end
    for name, value in pairs(FACTORY) do state[name] = value end
  end
  return ui.screen {
    title = "Settings", back = true,
    long_keys = { top_left = function() app:go("home") end },
    ui.menu {
      { "Network", icon = "network", items = {
        field(state, "dhcp", { "DHCP" }),
        { "Name and port", go = "identity" },
        not state.dhcp and { "Addresses", go = "addresses" },
      } },
      { "Cooling", icon = "fan", items = {
        field(state, "fan", { "Fan", choices = { "Auto", "Full", "Off" } }),
        field(state, "limit", { "Limit", min = 20, max = 80, step = 0.5, unit = "°C" }),
        field(state, "alarm", { "Alarm" }),
      } },
      field(state, "brightness", { "Brightness", icon = "sun", min = 10, max = 100, step = 10, unit = "%" }),
      { "Factory reset", icon = "warning", on_press = reset },
      { "Backup", icon = "disk", go = "backup" },
    },
  }
end

local function identity(state)
  return ui.screen {
    title = "Name and port", back = true,
    ui.text_input(field(state, "name", { "Name", max_length = 15 })),
    ui.number(field(state, "port", { "Port", min = 1, max = 65535 })),
  }
end

local function addresses(state)
  return ui.screen {
    title = "Addresses", back = true,
    ui.text_input(field(state, "address", { "Address", format = "ipv4" })),
    ui.text_input(field(state, "netmask", { "Netmask", format = "ipv4" })),
    ui.text_input(field(state, "gateway", { "Gateway", format = "ipv4" })),
  }
end

local function backup(state)
  return ui.screen {
    title = "Backup", back = true,
    ui.choice(field(state, "backup", { choices = { "Off", "Daily", "Weekly" } })),
    ui.text_input(field(state, "backup_time", { "At", format = "time", enabled = state.backup ~= "Off" })),
  }
end

local saved = {}
for name in pairs(FACTORY) do table.insert(saved, name) end

return ui.app {
  model = "GLK19264A-7T-1U",
  state = FACTORY,
  persist = saved,
  defaults = lights,
  idle = { after = 120000, screen = "home", backlight = 20 },
  start = "home",
  screens = { home = home, settings = settings, identity = identity, addresses = addresses, backup = backup },
}
