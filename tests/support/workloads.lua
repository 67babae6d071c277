-- What the example apps and the widgets send, through the link, for the things that users do.
-- The counts are repeatable, so the specs and the benchmark share them. They include the link's
-- acknowledgements and leave out its keep-alive.
local apps = require "support.apps"
local clocks = require "perilune.clock"
local runners = require "perilune.app.runner"
local scratch = require "support.scratch"
local testing = require "perilune.testing"
local uv = require "perilune.util.loop"

local workloads = {}

--- By panel: the bytes of its file transfers, which are all that waits on the link in this way.
local transferred = setmetatable({}, { __mode = "k" })

--- Leaves out the keep-alive, and the uploads that the test kit makes before a frame that needs them.
local function quiet(panel)
  local link, emulator = panel.runner.display.link, panel.emulator
  local await, count = link.await, { bytes = 0 }
  link:keep_alive(false)
  function link.await(...)
    local before = emulator:status().received
    local outcome, data = await(...)
    count.bytes = count.bytes + emulator:status().received - before
    return outcome, data
  end
  transferred[panel] = count
  return panel
end

local function drawn_bytes(panel) return panel.emulator:status().received - transferred[panel].bytes end

--- State that keeps an example app away from the user's own sockets and servers.
function workloads.isolated_state(path)
  if path == "apps/status" then return { socket = scratch.folder() .. "/status.sock" } end
  if path == "apps/home" or path == "apps/timeclock" then return { url = false } end
end

local function launch(app, model, rotate, firmware)
  local path = "apps/" .. app
  local state = workloads.isolated_state(path)
  return quiet(testing.launch(path, { model = model, firmware = firmware, rotate = rotate, state = state }))
end

--- The bytes that a method of the panel causes, once it is sure that they drew the right pixels.
local function cost(panel, method, ...)
  local before = drawn_bytes(panel)
  panel[method](panel, ...)
  assert(panel.emulator:canvas() == panel.runner.frame:turned():canvas(), "the pixels are wrong")
  return drawn_bytes(panel) - before
end

local Worst = {}
Worst.__index = Worst

local function worst() return setmetatable({ bytes = 0 }, Worst) end

function Worst:add(bytes, where, ...)
  if bytes > self.bytes then self.bytes, self.where = bytes, where:format(...) end
end

function Worst:result() return self.bytes, self.where end

--- A percentage that jumps about as a busy processor's does, and is the same on every run.
local function busy(n) return 5 + n * n * 7919 // 13 % 56 end

local function series(count, value_at)
  local values = {}
  for n = 1, count do values[n] = value_at(n) end
  return values
end

--- The system monitor after two minutes, with readings that do not depend on this machine.
local function full_sysmon()
  local panel = launch("sysmon", apps.TOUCH)
  local state = panel.state
  state.processor, state.memory = series(120, busy), series(120, function(n) return 40 + n // 20 end)
  state.load, state.used, state.total, state.uptime = 1.25, 3.7 * 2 ^ 30, 8 * 2 ^ 30, 1000000
  state.addresses = {
    { interface = "eth0", ip = "192.0.2.17" }, { interface = "eth0", ip = "2001:db8::17" },
    { interface = "lo", ip = "127.0.0.1" }, { interface = "lo", ip = "::1" },
  }
  return panel:advance(0)
end

local SHIFT = { id = 7, date = "2027-02-26", start = "08:58", finish = "17:03", minutes = 485 }

--- What to pass to the screens that take a value, by the app's name and the screen's.
workloads.VALUES = {
  ["timeclock person"] = { name = "Ada", working = true, shifts = { SHIFT } },
  ["timeclock shifts"] = { SHIFT, { id = 8, date = "2027-02-27", start = "09:04" } },
  ["timeclock shift"] = SHIFT,
}

--- The names of the example apps.
function workloads.apps()
  local names = {}
  for name, kind in uv.fs_scandir_next, assert(uv.fs_scandir("apps")) do
    if kind == "directory" then table.insert(names, name) end
  end
  return names
end

function workloads.screens_of(app)
  local runner = assert(runners.new("apps/" .. app, { clock = clocks.virtual() }))
  local names = {}
  for name in pairs(runner.program.definition.screens) do table.insert(names, name) end
  table.sort(names)
  runner:stop()
  return names
end

--- Calls `visit` for each example app with several screens, once their assets are in place.
local function each_app(visit)
  for _, app in ipairs(workloads.apps()) do
    local screens = workloads.screens_of(app)
    if #screens > 1 then
      local panel <close> = app == "sysmon" and full_sysmon() or launch(app, apps.TOUCH)
      local go = panel.go
      function panel:go(name) return go(self, name, workloads.VALUES[app .. " " .. name]) end
      for _, name in ipairs(screens) do panel:go(name) end
      visit(app, panel, screens)
    end
  end
end

local FULL_CHARTS = { ["gallery chart"] = "smooth", ["sysmon load"] = "jagged" }

--- From every screen to every other, whether or not the app has a way between them. Only to
--- those with that kind of full chart, or else with none.
local function screen_changes(chart)
  local most = worst()
  each_app(function(app, panel, screens)
    for _, to in ipairs(screens) do
      local wanted = FULL_CHARTS[app .. " " .. to] == chart
      for _, from in ipairs(wanted and screens or {}) do
        most:add(cost(panel:go(from), "go", to), "%s: %s to %s", app, from, to)
      end
    end
  end)
  return most:result()
end

local function boiler(model, key)
  local panel <close> = launch("boiler", model)
  local bytes = 0
  for _ = 1, 40 do bytes = bytes + cost(panel, "press", key) end
  assert(panel.state.sample == 40)
  return bytes
end

local function overlays(firmware)
  local panel <close>, most = launch("gallery", apps.TOUCH, nil, firmware), worst()
  for _, way in ipairs { { "Ask me", "No", on = "dialog" }, { "Name", "Cancel", on = "text_input" } } do
    panel:go(way.on):tap(way[1]):tap(way[2])
    for _, text in ipairs(way) do
      local x, y = panel:find(text)
      most:add(cost(panel:touch("press", x, y), "touch", "release", x, y), "gallery: %s", text)
    end
  end
  return most:result()
end

local function each_control(class, visit)
  each_app(function(app, panel, screens)
    for _, screen in ipairs(screens) do
      for _, node in ipairs(panel:go(screen).runner.session.last_good.targets) do
        if node.class.name == class then visit(panel, node.visible, app .. ": " .. screen) end
      end
    end
  end)
end

local function pressed_look()
  local most = worst()
  each_control("button", function(panel, box, where)
    most:add(cost(panel, "touch", "press", box.x + box.w // 2, box.y + box.h // 2), where)
    most:add(cost(panel, "touch", "drag", 0, 0), where)
    panel:touch("release", 0, 0)
  end)
  return most:result()
end

--- With whatever else the app changes to show the value.
local function slider_step()
  local most = worst()
  each_control("slider", function(panel, box, where)
    local y = box.y + box.h // 2
    panel:touch("press", box.x, y)
    for x = box.x, box.x + box.w - 1, 2 do most:add(cost(panel, "touch", "drag", x, y), where) end
    panel:touch("release", box.x + box.w - 1, y)
  end)
  return most:result()
end

local function add_samples(panel, values, most, where)
  for n = 121, 200 do
    table.insert(values, busy(n))
    table.remove(values, 1)
    most:add(cost(panel, "advance", 0), where)
  end
end

local function chart_sample()
  local monitor <close>, most = full_sysmon(), worst()
  add_samples(monitor, monitor.state.processor, most, "sysmon, with its figure")
  for _, style in ipairs { "area", "bars" } do
    local chart = ("ui.chart { values = state.values, min = 0, max = 100, style = %q }"):format(style)
    local panel <close> = quiet(apps.screen(chart, apps.TOUCH, { values = series(120, busy) }))
    add_samples(panel, panel.state.values, most, style)
  end
  return most:result()
end

local function menu_by_keys()
  local panel <close>, most = launch("gallery", apps.KEYS), worst()
  for _, key in ipairs { "down", "up" } do
    for _ = 1, 19 do most:add(cost(panel, "press", key), "gallery: index") end
  end
  return most:result()
end

--- An arrow moves the gallery's index three lines, and a list one too long for its box by one.
local function menu_by_touch(panel, taps)
  local most = worst()
  for _, arrow in ipairs { "down", "up" } do
    for _ = 1, taps do
      local x, y = panel:find(arrow)
      most:add(cost(panel, "touch", "press", x, y), arrow)
      most:add(cost(panel, "touch", "release", x, y), arrow)
    end
  end
  panel:close()
  return (most:result())
end

local DISHES = [[ui.menu { "Espresso", "Flat white", "Hot chocolate", "Cheese toastie", "Tomato soup" },
  title = "Menu"]]

local function scrolling_label()
  local panel <close>, most = launch("gallery", apps.TOUCH):go("label"), worst()
  for _ = 1, 40 do most:add(cost(panel, "advance", 300), "gallery: label") end
  return most:result()
end

local function big_digit()
  local panel <close> = quiet(apps.screen('ui.digits { "21." .. state.n .. "°C" }', apps.TOUCH, { n = 9 }))
  local most = worst()
  for n = 0, 9 do
    panel.state.n = n
    most:add(cost(panel, "advance", 0), "to %d", n)
  end
  return most:result()
end

local function typing()
  local panel <close>, most = launch("gallery", apps.TOUCH):go("text_input"):tap("Name"), worst()
  for letter in ("lovelace"):gmatch(".") do most:add(cost(panel, "tap", letter), "gallery: text_input") end
  return most:result()
end

--- The mean bytes of a tap during an order at the kiosk, and of an update of the boiler.
function workloads.rotated(degrees)
  local kiosk <close> = launch("kiosk", apps.TOUCH, degrees)
  local taps, tap_bytes = { "Order a drink", "Latte", "Large cup", "Order", "Done" }, 0
  for _, text in ipairs(taps) do tap_bytes = tap_bytes + cost(kiosk, "tap", text) end
  local readings <close> = launch("boiler", "GLK240128-25", degrees)
  local update_bytes = 0
  for _ = 1, 40 do update_bytes = update_bytes + cost(readings, "press", "A") end
  assert(readings.state.sample == 40)
  return tap_bytes / #taps, update_bytes / 40
end

--- The bytes for the gallery's page of text and for its keyboard, where fonts are stored in smaller parts.
function workloads.on_older_firmware(firmware)
  local panel <close> = launch("gallery", apps.TOUCH, nil, firmware)
  panel:go("text"):go("index")
  return cost(panel, "go", "text"), (overlays(firmware))
end

-- `count` gives the bytes and, for the worst of many, where that was. A `limit` stands in for a
-- target that is missed, so that the miss cannot grow.
workloads.all = {
  { name = "40 boiler updates, VK204-25", target = 1011,
    count = function() return boiler(apps.CELLS, "A") end },
  { name = "40 boiler updates, GLK19264A-7T-1U", target = 1100,
    count = function() return boiler(apps.KEYS, "top_left") end },
  { name = "Changing screen", target = 320, count = screen_changes },
  { name = "Changing to a full, smooth line chart", target = 320, limit = 600,
    count = function() return screen_changes("smooth") end },
  { name = "Changing to a full, jagged line chart", target = 320, limit = 915,
    count = function() return screen_changes("jagged") end },
  { name = "Opening or closing a dialog or the keyboard", target = 320, count = overlays },
  { name = "Pressed look of a button", target = 60, count = pressed_look },
  { name = "One slider step", target = 60, count = slider_step },
  { name = "One more chart sample", target = 60, count = chart_sample },
  { name = "A menu moved a line by keys", target = 120, count = menu_by_keys },
  { name = "A menu moved a line by touch", target = 120,
    count = function() return menu_by_touch(quiet(apps.screen(DISHES)), 1) end },
  { name = "A menu moved three lines by touch", target = 120,
    count = function() return menu_by_touch(launch("gallery", apps.TOUCH), 6) end },
  { name = "One step of a scrolling label", target = 60, count = scrolling_label },
  { name = "One big digit", target = 60, count = big_digit },
  { name = "Typing a letter, press and release", target = 60, count = typing },
}

return workloads
