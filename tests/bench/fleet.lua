-- A hundred emulated panels on one Mosquitto, each a process of its own as it would be in the field.
local clock = require("perilune.clock").real()
local closing = require "perilune.util.closing"
local emulators = require "perilune.emulator"
local file = require "perilune.util.file"
local log = require "perilune.util.log"
local machine = require "bench.machine"
local mosquitto = require "support.mosquitto"
local mqtt = require "perilune.mqtt"
local perilune = require "perilune"
local process = require "support.process"
local pty = require "perilune.pty"
local report = require "bench.report"
local scratch = require "support.scratch"

local PANELS, WRITES, BAUD = 100, 30, 19200
-- A panel resets its back-off once it has been connected for ten seconds.
local SETTLE_MS = 11000

local APP = [[
local ui = require "perilune.ui"
return ui.app {
  model = "VK204-25",
  state = { target = 20, heating = false, note = "Hall" },
  expose = { target = "write", heating = "write", note = "read" },
  screens = { home = function(state) return ui.screen { state.note, "Target " .. state.target } end },
}
]]

local function await(done, what) assert(clock:run_until(done, process.PATIENCE), "never saw " .. what) end

local function pause(ms) clock:run_until(function() end, ms) end

--- Counts the panels whose newest message on a topic is `payload`.
local function watch(url, topic)
  local client = mqtt.connect(url)
  local newest = {}
  client:subscribe("perilune/+/" .. topic, function(payload, full_topic) newest[full_topic] = payload end)
  return client, function(payload)
    local count = 0
    for _, each in pairs(newest) do
      if each == payload then count = count + 1 end
    end
    return count
  end
end

local function await_all_online(url)
  local client, count = watch(url, "status")
  await(function() return count("online") == PANELS end, "every panel online")
  client:close()
end

local function proportional_megabytes(pid)
  return assert(file.read(("/proc/%d/smaps_rollup"):format(pid))):match("Pss:%s*(%d+)") / 1024
end

local function report_memory(panels, broker, empty_broker)
  local resident, proportional = {}, {}
  for index, panel in ipairs(panels) do
    resident[index] = machine.resident_megabytes(panel.pid)
    proportional[index] = proportional_megabytes(panel.pid)
  end
  report.row { "Resident memory of each panel", report.spread(resident), "MB" }
  report.row { "  with shared pages divided among them", report.spread(proportional), "MB" }
  local growth = machine.resident_megabytes(broker.child.pid) - empty_broker
  report.row { "The broker's memory for each panel", growth * 1024 / PANELS, "kB" }
end

local function report_writes(url, emulator)
  local client, count = watch(url, "target")
  await(function() return count("20") == PANELS end, "every target")
  local times = {}
  for number = 1, WRITES do
    local began = clock:now()
    client:publish("perilune/p1/target/set", 100 + number)
    await(function() return emulator:text():find("Target " .. 100 + number) end, "the write on the screen")
    times[number] = clock:now() - began
    pause(50)
  end
  report.times("From a write to the screen, at 19200 baud", times)
  local began = clock:now()
  for index = 1, PANELS do client:publish(("perilune/p%d/target/set"):format(index), 7) end
  await(function() return count("7") == PANELS end, "every panel's answer")
  report.row { "A write to all, until all have published it", clock:now() - began, "ms" }
  client:close()
end

local function report_restart(broker, down_ms)
  pause(SETTLE_MS)
  broker:stop()
  pause(down_ms)
  broker:start()
  local began = clock:now()
  await_all_online(broker.url)
  local name = ("All back after the broker was down for %d s"):format(down_ms // 1000)
  report.row { name, clock:now() - began, "ms" }
end

return function()
  report.section(("A fleet of %d panels"):format(PANELS))
  local broker <close> = mosquitto.start()
  local empty_broker = machine.resident_megabytes(broker.child.pid)
  local folder = scratch.folder { ["main.lua"] = APP }
  -- The first panel's display is emulated here, so that its screen can be watched.
  local emulator = emulators.new(perilune.model("VK204-25"), { baud = BAUD, paced = true })
  local port = assert(pty.serve(emulator))
  local panels = {}
  local _ <close> = closing(function()
    for _, panel in ipairs(panels) do panel:kill("sigkill") end
    for _, panel in ipairs(panels) do panel:wait() end
    port:close()
    emulator:close()
    log.redirect(nil)
  end)
  log.redirect(function() end)
  -- That panel starts last, since its emulator cannot answer while this process is starting others.
  for index = PANELS, 1, -1 do
    local display = index == 1 and "--device=" .. port.path or "--headless"
    table.insert(panels, process.start {
      "run", folder, display, "--wait", "--no-reload", "--mqtt", broker.url, "--name", "p" .. index,
    })
  end
  await_all_online(broker.url)
  report_memory(panels, broker, empty_broker)
  report_writes(broker.url, emulator)
  report_restart(broker, 0)
  report_restart(broker, 5000)
end
