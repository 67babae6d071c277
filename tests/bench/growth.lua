-- Whether work grows only as fast as it must.
local apps = require "support.apps"
local clock = require("perilune.clock").real()
local compiler = require "perilune.standalone.compiler"
local file = require "perilune.util.file"
local perilune = require "perilune"
local report = require "bench.report"
local scratch = require "support.scratch"

local MENU = [[local items = {}
for index = 1, %d do items[index] = ("Item %%05d"):format(index) end
return ui.app { screens = { only = function() return ui.screen { ui.menu { items = items } } end } }]]

-- "The same time", with room for noise.
local SAME = 1.2

--- The two take turns, so that a busy moment of the machine's falls on both.
local function menus()
  local sizes, panels, times = { 100, 10000 }, {}, { {}, {} }
  for index, size in ipairs(sizes) do
    panels[index] = apps.launch(MENU:format(size), { model = apps.KEYS })
  end
  for turn = 0, 449 do
    for index, panel in ipairs(panels) do
      local began = clock:now()
      panel:press(turn // 90 % 2 == 0 and "down" or "up")
      table.insert(times[index], clock:now() - began)
    end
  end
  local medians = {}
  for index, panel in ipairs(panels) do
    assert(panel.emulator:text():find("Item 00091"), "the menu did not scroll")
    medians[index] = report.times(("A key in a menu of %d items"):format(sizes[index]), times[index])
    panel:close()
  end
  report.row { "  the longer takes", medians[2] / medians[1], "times", at_most = SAME }
end

local COUNTER = apps.HEADER .. [[return ui.app { state = { n = 0 }, screens = { only = function(state)
  local function add(step) return function() state.n = (state.n + step) %% %d end end
  return ui.screen {
    ui.label { state.n, font = "large", align = "center" },
    ui.row { ui.button { "Less", on_press = add(-1) }, ui.button { "More", on_press = add(1) } },
  }
end } }]]

local function compile_time(folder, states)
  local options = { model = function() return perilune.model(apps.TOUCH) end, buttons = "press" }
  collectgarbage()
  local began = clock:now()
  local compiled = assert(compiler.compile(folder, options))
  assert(compiled.found == states, ("it found %d states, not %d"):format(compiled.found, states))
  return clock:now() - began
end

--- Two sizes of one app take turns.
local function compiling(name, sources, states)
  local times, medians = { {}, {} }, {}
  for run = 1, 7 do
    for size = 1, 2 do
      times[size][run] = compile_time(scratch.folder { ["main.lua"] = sources[size] }, states[size])
    end
  end
  for size = 1, 2 do
    medians[size] = report.times(("Compiling %s with %d states"):format(name, states[size]), times[size])
  end
  report.row { "  ten times the states takes", medians[2] / medians[1], "times", at_most = 12 }
end

return function()
  report.section("Growth")
  menus()
  -- A counter's states all look different, and the door's merge into a few.
  compiling("a counter", { COUNTER:format(24), COUNTER:format(240) }, { 24, 240 })
  local door = assert(file.read("apps/door/main.lua"))
  compiling("apps/door", { (door:gsub('"2718"', '"271"')), door }, { 111, 1111 })
end
