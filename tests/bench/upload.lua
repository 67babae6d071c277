-- How much of a fast line an upload uses.
local apps = require "support.apps"
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local files = require "perilune.display.storage.files"
local perilune = require "perilune"
local report = require "bench.report"
local rigs = require "bench.rig"
local scratch = require "support.scratch"

local SIZE, BAUD, ID = 65536, 115200, 9

local function contents()
  local bytes = {}
  for index = 1, SIZE do bytes[index] = string.char(index * index // 7 % 256) end
  return table.concat(bytes)
end

local function measure(name, emulator, bytes, put)
  local began = emulator.clock:now()
  put()
  local ms = emulator.clock:now() - began
  assert(emulator:file("script", ID) == bytes, "the file did not arrive whole")
  local share = 100 * SIZE * 10000 / BAUD / ms
  report.row { name, share, "%", at_least = 85, note = ("of the line rate; %.2f s"):format(ms / 1000) }
end

return function()
  local bytes = contents()
  local path = scratch.folder { data = bytes } .. "/data"
  local rig <close> = rigs.new(apps.TOUCH, { baud = BAUD, paced = true })
  measure("64 KB at 115200: fs put, from start to exit", rig.emulator, bytes, function()
    local child = rig:perilune("fs", "put", "script", tostring(ID), path, "--baud", tostring(BAUD)).child
    assert(child:wait().status == 0, child.stderr)
  end)

  -- A real timer rounds each of the emulator's waits up to a millisecond, and a virtual one does not.
  local exact <close> = emulators.new(apps.TOUCH, { baud = BAUD, paced = true, clock = clocks.virtual() })
  local display <close> = assert(perilune.open(exact, { baud = BAUD }))
  measure("  the protocol alone, on a virtual clock", exact, bytes, function()
    assert(files.put(display, "script", ID, bytes))
  end)
end
