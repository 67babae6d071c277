-- Shows the DS18B20 thermometers on the display's own 1-Wire bus. Left and right pick one.
local ds18b20 = require "ds18b20"
local ui = require "perilune.ui"

local HISTORY, WARM = 60, 30

local function measure(state, app)
  if not app.model:has("one_wire_search") then
    state.problem = "This model has no 1-Wire bridge."
    return
  end
  local readings, problem = ds18b20.read_all(app)
  state.readings = readings or {}
  state.problem = problem or "Connect a DS18B20 to the 1-Wire header."
  for _, reading in ipairs(state.readings) do
    local history = state.history[reading.name] or {}
    table.insert(history, reading.celsius)
    if #history > HISTORY then table.remove(history, 1) end
    state.history[reading.name] = history
  end
end

local function temperature(state, app)
  local count = #state.readings
  if count == 0 then
    return ui.screen {
      title = "Thermometer",
      ui.label { state.problem, wrap = true, align = "center", grow = 1 },
      leds = { "yellow" },
    }
  end
  local index = state.chosen % count + 1
  local reading = state.readings[index]
  local function step(by) return function() state.chosen = (state.chosen + by) % count end end
  return ui.screen {
    title = "Sensor " .. reading.name, status = ("%d/%d"):format(index, count),
    ui.row {
      ui.digits { ("%.1f°C"):format(reading.celsius), w = app.model.width * 13 // 24 },
      ui.chart { values = state.history[reading.name] },
    },
    keys = { left = step(-1), right = step(1) },
    leds = { reading.celsius >= WARM and "red" or "green" },
  }
end

return ui.app {
  model = "GLK19264A-7T-1U",
  state = { readings = {}, history = {}, chosen = 0, problem = "Searching…" },
  screens = { temperature = temperature },
  on_start = function(state, app)
    app:every(2000, function() measure(state, app) end)
    measure(state, app)
  end,
}
