-- This machine's load, memory and addresses, with charts of the last few minutes.
local system = require "system"
local ui = require "perilune.ui"

local HISTORY, GIGABYTE = 120, 2 ^ 30

local function record(history, value)
  table.insert(history, value)
  if #history > HISTORY then table.remove(history, 1) end
end

local function sample(state)
  state.load = system.load()
  state.uptime = system.uptime()
  state.addresses = system.addresses()
  state.used, state.total = system.memory()
  record(state.processor, system.processor())
  record(state.memory, 100 * state.used / state.total)
end

local function newest(history) return ("%d%%"):format(math.floor((history[#history] or 0) + 0.5)) end

local PAGES = { "Load", "Memory", "Network" }

local function show(app, page) app:go(page:lower()) end

--- Adds the ways to the other pages: tabs by touch, and left and right by keys.
local function page(app, number, screen)
  local function next_page() show(app, PAGES[number % #PAGES + 1]) end
  local function previous_page() show(app, PAGES[(number - 2) % #PAGES + 1]) end
  screen.keys = { left = previous_page, right = next_page, enter = next_page }
  screen.footer = app.model.touch and ui.tabs {
    value = PAGES[number], on_change = function(name) show(app, name) end, table.unpack(PAGES),
  }
  return ui.screen(screen)
end

local function load(state, app)
  local caption = app.model.width >= 20 and "CPU " or ""
  return page(app, 1, {
    title = ("Load %.2f"):format(state.load), status = caption .. newest(state.processor),
    ui.chart { values = state.processor, min = 0, max = 100 },
  })
end

local function memory(state, app)
  return page(app, 2, {
    title = "Memory", status = ("%.1f/%.1fG"):format(state.used / GIGABYTE, state.total / GIGABYTE),
    ui.row { ui.bar { value = state.used, max = state.total }, newest(state.memory) },
    app.model.height > 2 and ui.chart { values = state.memory, min = 0, max = 100 },
  })
end

local function network(state, app)
  local rows = {}
  for index, address in ipairs(state.addresses) do rows[index] = { address.interface, address.ip } end
  local hours = math.floor(state.uptime) // 3600
  return page(app, 3, {
    title = system.name(), status = ("up %dd %dh"):format(hours // 24, hours % 24),
    ui.table { columns = { "", { align = "right" } }, rows = rows },
  })
end

--- A display with no input turns its own pages.
local function turn_pages(app)
  local number = 1
  app:every(5000, function()
    number = number % #PAGES + 1
    show(app, PAGES[number])
  end)
end

local function start(state, app)
  sample(state)
  app:every(1000, function() sample(state) end)
  if not app.model.touch and #app.model.keys == 0 then turn_pages(app) end
end

return ui.app {
  state = { processor = {}, memory = {}, addresses = {}, load = 0, used = 0, total = 1, uptime = 0 },
  start = "load",
  screens = { load = load, memory = memory, network = network },
  on_start = start,
}
