-- apps/boiler beside LCDd and lcd4linux, each in its own process on its own pseudo-terminal.
local contenders = require "bench.contenders"
local machine = require "bench.machine"
local peers = require "support.peers"
local report = require "bench.report"
local rigs = require "bench.rig"

local UPDATES, UPDATE_MS, KEYS = 40, 250, 40
local STORING_MS = 5000

-- Long enough for a whole round of the slow refresh.
local IDLE_SECONDS = 60

local BYTE_TARGETS = { character = 1011, graphic = 1100 }

local function without_keep_alive(model, bytes)
  local count = #bytes
  for _, item in ipairs((model:decode(bytes))) do
    if item.name == "read_scratchpad" then count = count - #item.bytes end
  end
  return count
end

--- The bytes that each rig is sent.
local function run_updates(all)
  local sent = {}
  for _, rig in ipairs(all) do
    sent[rig] = {}
    function rig.on_bytes(bytes) table.insert(sent[rig], bytes) end
  end
  for sample = 1, UPDATES do
    for _, rig in ipairs(all) do rig.advance() end
    rigs.pause(UPDATE_MS)
    for _, rig in ipairs(all) do rig:await(contenders.shows(rig, sample), rig.name .. " to update") end
  end
  local counts = {}
  for _, rig in ipairs(all) do
    local bytes = table.concat(sent[rig])
    rig.on_bytes = nil
    counts[rig] = rig.is_ours and without_keep_alive(rig.emulator.model, bytes) or #bytes
  end
  return counts
end

--- On a new display the keys come too quickly for a font to be stored between them. That case has its
--- own row. The app then rests while it stores the font, and is started again.
local function first_run(rig)
  report.row { rig.name .. ", no font stored", run_updates { rig }[rig], "bytes" }
  rigs.pause(STORING_MS)
  contenders.restart(rig)
end

local function updates(all)
  report.section(("%d boiler updates, one every %d ms"):format(UPDATES, UPDATE_MS))
  for _, rig in ipairs(all) do
    if rig.is_ours and rig.emulator.model.kind == "graphic" then first_run(rig) end
  end
  local counts = run_updates(all)
  for _, rig in ipairs(all) do
    local target = rig.is_ours and BYTE_TARGETS[rig.emulator.model.kind]
    report.row { rig.name, counts[rig], "bytes", at_most = target }
  end
end

--- The pauses are uneven, so that the presses fall all over the cycle of a program that polls.
local function key_times(rig)
  local times, key = {}, rig.emulator.model.keys[1]
  for index = 1, KEYS do
    rigs.pause(20 + index * 37 % 125)
    times[index] = rig:time(function() rig:press(key) end, contenders.shows(rig, UPDATES + index))
  end
  rig.sample = UPDATES + KEYS
  return times
end

local function keys(lcdd, all)
  report.section("Key to changed screen, unpaced")
  local theirs = report.times(lcdd.name, key_times(lcdd))
  for _, rig in ipairs(all) do
    if rig.is_ours then
      local ours = report.times(rig.name, key_times(rig))
      report.row { "  faster than LCDd by", theirs / ours, "times", at_least = 50 }
    end
  end
end

local function idle(all)
  local function counts(rig) return { machine.wake_ups(rig.child.pid), rig.emulator:status().received } end
  local before, after = {}, {}
  for _, rig in ipairs(all) do before[rig] = counts(rig) end
  rigs.pause(IDLE_SECONDS * 1000)
  for _, rig in ipairs(all) do after[rig] = counts(rig) end
  for index, kind in ipairs { { "Wake-ups", 2 }, { "Bytes", 10 } } do
    report.section(("%s while idle, over %d s"):format(kind[1], IDLE_SECONDS))
    for _, rig in ipairs(all) do
      local rate = (after[rig][index] - before[rig][index]) / IDLE_SECONDS
      report.row { rig.name, rate, "a second", at_most = rig.is_ours and kind[2] }
    end
  end
end

local function memory(all)
  report.section("Resident memory, after all of that")
  for _, rig in ipairs(all) do
    report.row { rig.name, machine.resident_megabytes(rig.child.pid), "MB", at_most = rig.is_ours and 8 }
  end
end

return function()
  assert(peers.present(), "LCDd and lcd4linux are not in build/peers, which needs a Debian system")
  local lcdd = contenders.lcdd_character()
  local all = {
    contenders.perilune("VK204-25"), lcdd, contenders.lcd4linux(),
    contenders.perilune("GLK19264A-7T-1U"), contenders.lcdd_graphic(),
  }
  rigs.pause(UPDATE_MS)
  updates(all)
  keys(lcdd, all)
  idle(all)
  memory(all)
  for _, rig in ipairs(all) do
    rig:await(contenders.shows(rig, rig.sample), rig.name .. "'s final screen")
    rig:close()
  end
end
