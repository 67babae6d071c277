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

-- Long enough for the kiosk's first screen to have its assets stored.
local STORING_MS = 20000

-- Half of the first release's ratio, rounded down. Timed by `start` below, that was 5.9.
local KIOSK_START_RATIO = 2.9

--- From spawning Lua until it has loaded luv and printed a line: what no Lua program can go below.
local function bare_start()
  local began = clock:now()
  local child = process.start { program = "lua5.4", "-e", 'require "luv" print "up"' }
  child:await(function() return child.stdout ~= "" or child.status end)
  local ms = clock:now() - began
  assert(child:wait().stdout == "up\n", child.stderr)
  return ms
end

--- With no terminal, `run` prints its first frame.
local function start(app, most_ratio)
  local reference <close> = testing.launch(app)
  local expected, home = terminal.frame(reference.emulator) .. "\n", scratch.folder()
  local times, bare_times = {}, {}
  for run = 1, RUNS do
    bare_times[run] = bare_start()
    local began = clock:now()
    local child = process.start { "run", app, env = { XDG_STATE_HOME = home } }
    child:await(function() return #child.stdout >= #expected or child.status end)
    times[run] = clock:now() - began
    assert(child:wait().stdout == expected, "the first frame is wrong:\n" .. child.stdout .. child.stderr)
  end
  local median, bare = report.times("Start to first frame, " .. app, times, 50), report.spread(bare_times)
  local note = ("which took %.1f ms"):format(bare)
  report.row { "  against lua5.4 with luv", median / bare, "times", at_most = most_ratio, note = note }
end

local function start_on_the_wire()
  local reference <close> = testing.launch("apps/kiosk")
  local rig <close> = rigs.new(apps.TOUCH, { paced = true })
  local function is_right() return rig.emulator:canvas() == reference.emulator:canvas() end
  local function launch(name)
    local began = clock:now()
    rig:perilune("run", "apps/kiosk")
    rig:await(is_right, name)
    report.row { name, clock:now() - began, "ms", at_most = 1000 }
  end
  rig.emulator:watch(function() end) -- turns the loop as the bytes arrive
  launch("Kiosk at 19200, the first ever start")
  rigs.pause(STORING_MS)
  rig.child:stop()
  rig:await(function() return not is_right() and not rig.emulator:status().busy end, "a blank screen")
  launch("Kiosk at 19200, any later start")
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
  start("apps/kiosk", KIOSK_START_RATIO)
  start_on_the_wire()
  save_to_screen()
  drag()
  upload()
end
