-- An emulated display behind a pseudo-terminal, and the program that is being measured on it.
local clock = require("perilune.clock").real()
local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"

local rig = {}

local Rig = {}
Rig.__index = Rig

local open = {}

--- `options` are the emulator's. Set `on_bytes` to hear each delivery and the time it came.
function rig.new(model, options)
  local emulator = emulators.new(model, options)
  local self = setmetatable({ emulator = emulator, port = assert(pty.serve(emulator)) }, Rig)
  local write = emulator.write
  function emulator.write(_, bytes)
    local now = clock:now()
    write(emulator, bytes)
    if self.on_bytes then self.on_bytes(bytes, now) end
  end
  open[self] = true
  return self
end

--- Starts perilune on this display, with no saved state.
function Rig:perilune(...)
  local how = { env = { XDG_STATE_HOME = scratch.folder() }, ... }
  table.move({ "--device", self.port.path }, 1, 2, #how + 1, how)
  self.child = process.start(how)
  return self
end

function Rig:press(key)
  self.emulator:key(key, true)
  self.emulator:key(key, false)
end

function Rig:await(done, what) self.child:await(done, what) end

--- The milliseconds from `act` until the delivery of the bytes after which `is_shown` holds.
function Rig:time(act, is_shown)
  local shown_at
  assert(not is_shown(), "the screen is right before it should be")
  function self.on_bytes(_, now) shown_at = shown_at or is_shown() and now end
  local start = clock:now()
  act()
  self:await(function() return shown_at end, "the screen to change")
  self.on_bytes = nil
  return shown_at - start
end

function Rig:close()
  if not open[self] then return end
  open[self] = nil
  if self.client then self.client.close() end
  if self.child then self.child:stop() end
  self.port.close()
  self.emulator:close()
end
Rig.__close = Rig.close

function rig.close_all()
  for each in pairs(open) do each:close() end
end

--- Lets time pass, with every display listening.
function rig.pause(ms) clock:run_until(function() return false end, ms) end

return rig
