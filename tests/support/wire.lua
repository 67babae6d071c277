-- A cable between a link and an emulator on a virtual clock, which a spec can watch and damage.
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local perilune = require "perilune"

local wire = {}

local Wire = {}
Wire.__index = Wire

local EVENTS = {
  "key", "touch", "region", "slider", "calibration", "one_wire", "byte",
  "reset", "connect", "disconnect",
}

--- `how` may hold `firmware`, `quirks`, `paced` and `baud`, all for the emulator.
function wire.new(name, how)
  how = how or {}
  local self = setmetatable({ clock = clocks.virtual(), sent = {}, events = {} }, Wire)
  self:plug(name, how)
  return self
end

--- A new wire with a display open on it. `how` is also as `Wire:open` takes it, under `options`.
function wire.open(name, how)
  local self = wire.new(name, how)
  return assert(self:open(how and how.options)), self, self.emulator
end

--- Opens the display, and gathers its events in `events`, each with its name as `type`.
function Wire:open(options)
  local display, problem = perilune.open(self, options)
  for _, name in ipairs(display and EVENTS or {}) do
    display:on(name, function(event)
      event.type = name
      table.insert(self.events, event)
    end)
  end
  return display, problem
end

local function join(self)
  return self.emulator:attach(function(bytes)
    if self.to_host then bytes = self.to_host(bytes) end
    if bytes and bytes ~= "" then self:say(bytes) end
  end, function(reason) self.on_gone(reason) end)
end

--- Puts another display on the cable; the port stays open.
function Wire:plug(name, how)
  how = how or {}
  if self.on_bytes then self.emulator:detach() end
  self.emulator = emulators.new(perilune.model(name, how.firmware, how.quirks),
    { clock = self.clock, paced = how.paced, baud = how.baud })
  if self.on_bytes then join(self) end
end

--- Takes the port away, or brings it back.
function Wire:set_present(present)
  self.absent = not present
  if self.absent and self.on_bytes then self.on_gone("unplugged") end
end

--- Delivers bytes to the host as though the display had sent them.
function Wire:say(bytes)
  if self.on_bytes then self.on_bytes(bytes) end
end

--- Has `change` rewrite the first bytes to pass in a direction ("to_host" or "to_display") for
--- which it returns something.
function Wire:once(direction, change)
  self[direction] = function(bytes)
    local changed = change(bytes)
    if changed then self[direction] = nil end
    return changed or bytes
  end
end

--- What the host has sent since this was last asked.
function Wire:take_sent()
  local sent = table.concat(self.sent)
  self.sent = {}
  return sent
end

--- The events since this was last asked, as words such as "key up press".
function Wire:take_events(ms)
  self.clock:advance(ms or 1)
  local words = {}
  for index, event in ipairs(self.events) do
    local parts = { event.type }
    for _, field in ipairs { "name", "id", "action", "x", "y" } do
      parts[#parts + 1] = event[field]
    end
    words[index] = table.concat(parts, " ") .. (event.lost and " lost" or "")
  end
  self.events = {}
  return words
end

function Wire:attach(on_bytes, on_gone)
  if self.absent then return nil, "unplugged" end
  self.on_bytes, self.on_gone = on_bytes, on_gone
  return join(self)
end

function Wire:write(bytes)
  table.insert(self.sent, bytes)
  if self.to_display then bytes = self.to_display(bytes) end
  if bytes and bytes ~= "" then self.emulator:write(bytes) end
end

function Wire:set_baud(rate) self.emulator:set_baud(rate) end

function Wire:detach()
  self.on_bytes = nil
  self.emulator:detach()
end

--- Bytes that differ from place to place, and hold every value.
function wire.pattern(size)
  local bytes = {}
  for index = 1, size do bytes[index] = string.char((index * 7 + index // 256) % 256) end
  return table.concat(bytes)
end

return wire
