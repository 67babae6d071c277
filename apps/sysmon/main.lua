-- This machine's load, memory and addresses, with charts of the last few minutes.
local system = require "system"
local ui = require "perilune.ui"

local HISTORY, GIGABYTE = 120, 2 ^ 30

local function record(history, value)
  table.insert(history, value)
  if #history > HISTORY then table.remove(history, 1) end
end

local function sample(state)
  state.load, state.uptime, state.addresses = system.load(), system.uptime(), system.addresses()
  state.used, state.total = system.memory()
  record(state.processor, system.processor())
  record(state.memory, 100 * state.used / state.total)
end

local function newest(history) return ("%d%%"):format(math.floor((history[#history] or 0) + 0.5)) end

--- A screen with a way on to the next, which a display with no input takes by itself.
local function page(app, next_page, screen)
  local function advance() app:go(next_page) end
  screen.keys = { right = advance, enter = advance }
  if app.model.touch then
    table.insert(screen, ui.row {
      ui.button { "Load", go = "load" },
      ui.button { "Memory", go = "memory" },
      ui.button { "Network", go = "network" },
    })
  end
  return ui.screen(screen)
end

local function load(state, app)
  return page(app, "memory", {
    title = ("Load %.2f"):format(state.load), status = "CPU " .. newest(state.processor),
    ui.chart { values = state.processor, min = 0, max = 100 },
  })
end

local function memory(state, app)
  return page(app, "network", {
    title = "Memory", status = ("%.1f/%.1fG"):format(state.used / GIGABYTE, state.total / GIGABYTE),
    ui.row { ui.bar { value = state.used, max = state.total }, newest(state.memory) },
    ui.chart { values = state.memory, min = 0, max = 100 },
  })
end

local function network(state, app)
  local items = {}
  for index, address in ipairs(state.addresses) do
    items[index] = app.model.width > 24 and { address.interface, value = address.ip } or address.ip
  end
  local hours = math.floor(state.uptime) // 3600
  return page(app, "load", {
    title = system.name(), status = ("up %dd %dh"):format(hours // 24, hours % 24),
    ui.menu { items = items },
  })
end

local function start(state, app)
  sample(state)
  app:every(1000, function() sample(state) end)
  if app.model.touch or #app.model.keys > 0 then return end
  local order, turn = { "load", "memory", "network" }, 0
  app:every(5000, function()
    turn = (turn + 1) % #order
    app:go(order[turn + 1])
  end)
end

return ui.app {
  state = { processor = {}, memory = {}, addresses = {}, load = 0, used = 0, total = 1, uptime = 0 },
  start = "load",
  screens = { load = load, memory = memory, network = network },
  on_start = start,
}
