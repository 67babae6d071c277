-- What a user waits for: a start, a saved edit, a slider and an upload.
local apps = require "support.apps"
local clock = require("perilune.clock").real()
local drag = require "bench.drag"
local file = require "perilune.util.file"
local process = require "support.process"
local report = require "bench.report"
local rigs = require "bench.rig"
local scratch = require "support.scratch"
local terminal = require "perilune.simulator.terminal"
local testing = require "perilune.testing"
local upload = require "bench.upload"

local RUNS = 21

--- With no terminal, `run` prints its first frame. The emulator is new, so this includes the fonts.
local function start(app)
  local twin <close>, times = testing.launch(app), {}
  local expected, home = terminal.frame(twin.emulator) .. "\n", scratch.folder()
  for run = 1, RUNS do
    local began = clock:now()
    local child = process.start { "run", app, env = { XDG_STATE_HOME = home } }
    child:await(function() return #child.stdout >= #expected or child.status end)
    times[run] = clock:now() - began
    assert(child:wait().stdout == expected, "the first frame is wrong:\n" .. child.stdout .. child.stderr)
  end
  report.times("Start to first frame, " .. app, times, 50)
end

local function start_on_the_wire()
  local twin <close> = testing.launch("apps/kiosk")
  local rig <close> = rigs.new(apps.TOUCH, { paced = true })
  local began
  local function launch()
    began = clock:now()
    rig:perilune("run", "apps/kiosk")
  end
  local function shows(y, h)
    return rig.emulator:canvas():crop(0, y, 240, h) == twin.emulator:canvas():crop(0, y, 240, h)
  end
  local function around_the_bar() return shows(0, 50) and shows(78, 50) end
  local function whole() return shows(0, 128) end
  local function reach(name, condition)
    rig:await(condition, name)
    report.row { name, clock:now() - began, "ms" }
  end
  rig.emulator:watch(function() end) -- turns the loop as the bytes arrive
  launch()
  reach("Kiosk at 19200, first ever start: screen shown", around_the_bar)
  reach("  fonts stored, and the progress bar gone", whole)
  rig.child:stop()
  rig:await(function() return not whole() and not rig.emulator:status().busy end, "a blank screen")
  launch()
  reach("Kiosk at 19200, any later start", whole)
end

local function save_to_screen()
  local source = assert(file.read("apps/kiosk/main.lua"))
  local folder = scratch.folder { ["main.lua"] = source, ["cup.png"] = file.read("apps/kiosk/cup.png") }
  local rig <close>, times = rigs.new(apps.TOUCH):perilune("run", folder), {}
  local function shows(text) return function() return rig.emulator:text():find(text, 1, true) end end
  rig:await(shows("Order a drink"), "the kiosk")
  for run = 1, RUNS do
    local text = ("Order %d drinks"):format(run + 1)
    local function save() assert(file.write(folder .. "/main.lua", (source:gsub("Order a drink", text)))) end
    rigs.pause(50)
    times[run] = rig:time(save, shows(text))
  end
  report.times("Save to screen, apps/kiosk", times, 100)
end

return function()
  report.section("Waiting")
  start("apps/boiler")
  start("apps/kiosk")
  start_on_the_wire()
  save_to_screen()
  drag()
  upload()
end
