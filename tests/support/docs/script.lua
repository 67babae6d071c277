-- perilune exec script.lua FILE PICTURE [MODEL]: runs a script of the manual with an emulator behind
-- every device, and saves a picture of the last one.
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local perilune = require "perilune"
local uv = require "perilune.util.loop"

local VIRTUAL_MS, REAL_MS = 5000, 100

local path, picture, model = ...
local clock, open = clocks.virtual(), perilune.open
local emulator, stopped

function perilune.open(device, options)
  if type(device) ~= "string" then return open(device, options) end
  options = options or {}
  local wanted = perilune.model(model or options.model or "GLT240128", options.firmware, options.quirks)
  emulator = emulators.new(wanted, { clock = clock, baud = options.baud })
  return open(emulator, options)
end

function perilune.stop() stopped = true end

function perilune.run()
  local function is_over() return stopped end
  stopped = false
  clock:run_until(is_over, VIRTUAL_MS)
  if uv.loop_alive() then clocks.real():run_until(is_over, REAL_MS) end
end

assert(loadfile(path))()
if emulator then
  assert(require("perilune.display").close_all())
  assert(require("perilune.emulator.picture").save(picture,
    { canvas = emulator:canvas(), model = emulator.model, status = emulator:status() }))
end
