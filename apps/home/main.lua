-- A home panel over MQTT: the power in use, the lights, and alarms.
-- Start a broker (Debian's mosquitto) and the app, and then play the house with mosquitto_pub:
--
--   mosquitto -p 1883
--   HOME_BROKER=mqtt://127.0.0.1:1883 perilune run apps/home
--   mosquitto_pub -t home/kitchen/power -m 1800
--   mosquitto_pub -t home/hall/light -m on -r
--   mosquitto_pub -t home/cellar/alarm -m "Water on the floor" -r
local mqtt = require "perilune.mqtt"
local ui = require "perilune.ui"

local LIGHTS = { "hall", "kitchen", "porch" }
local MOST_WATTS = 5000
local RETAINED = { retain = true, qos = 1 }

local broker

local function capitalised(room) return (room:gsub("^%l", string.upper)) end

local function connect(state, app)
  broker = mqtt.connect(state.url)
  local function subscribe(kind, handler)
    broker:subscribe("home/+/" .. kind, function(payload, topic) handler(topic:match("/(.*)/"), payload) end)
  end
  subscribe("power", function(room, watts) state.watts[room] = tonumber(watts) end)
  subscribe("light", function(room, payload) state.lights[room] = payload == "on" end)
  -- An empty message ends an alarm. A retained one comes again with each connection, but sounds once.
  subscribe("alarm", function(room, text)
    local is_new = text ~= "" and text ~= state.alarms[room]
    state.alarms[room] = text ~= "" and text or nil
    if not is_new then return end
    app:beep(2000, 500)
    app:alert(text, { title = capitalised(room) })
  end)
end

local function is_online() return broker ~= nil and broker.connected end

local tabs = {}

function tabs.Power(state)
  local total
  for _, watts in pairs(state.watts) do total = (total or 0) + watts end
  if not is_online() then total = nil end
  return ui.gauge { value = total, max = MOST_WATTS, unit = "W", decimals = 0, grow = 1 }
end

-- A toggle only asks. It moves when the broker sends the message back, so it never shows a wish as a fact.
function tabs.Lights(state)
  local toggles = { grow = 1 }
  for index, room in ipairs(LIGHTS) do
    local function switch(on) broker:publish("home/" .. room .. "/light", on and "on" or "off", RETAINED) end
    toggles[index] = ui.toggle {
      capitalised(room), value = state.lights[room] or false, enabled = is_online(), on_change = switch,
    }
  end
  return ui.column(toggles)
end

function tabs.Alarms(state, app)
  local items = {}
  for room, text in pairs(state.alarms) do
    local function clear()
      if app:confirm(text .. ". Clear it?") then broker:publish("home/" .. room .. "/alarm", "", RETAINED) end
    end
    table.insert(items, { capitalised(room), id = room, icon = "warning", value = text, on_press = clear })
  end
  table.sort(items, function(a, b) return a.id < b.id end)
  if not items[1] then return ui.label { "No alarms", align = "center", grow = 1 } end
  return ui.menu { items = items }
end

local function home(state, app)
  local colour = is_online() and "green" or "yellow"
  if next(state.alarms) then colour = "red" end
  local notice = state.url and "Offline" or "Set HOME_BROKER"
  return ui.screen {
    header = ui.tabs {
      "Power", "Lights", "Alarms", value = state.tab, on_change = function(name) state.tab = name end,
    },
    tabs[state.tab](state, app),
    footer = not is_online() and ui.label { notice, align = "center", invert = true },
    leds = { colour },
  }
end

return ui.app {
  screens = { home = home },
  state = { url = os.getenv("HOME_BROKER") or false, tab = "Power", watts = {}, lights = {}, alarms = {} },
  on_start = function(state, app)
    if state.url then connect(state, app) end
  end,
}
