-- What has crossed the wire: the newest commands spelt out, and the meter's counts.
local disassembler = require "perilune.display.disassembler"
local history = require "perilune.simulator.web.history"
local inspect = require "perilune.util.inspect"
local serial_line = require "perilune.util.serial_line"
local text = require "perilune.simulator.web.text"

local traffic = {}

local KEPT_LINES, KEPT_UPDATES, LONGEST_LINE = 300, 48, 200
local PAUSE_MS = 50 -- an idle wire for this long ends an update
local ABANDONED_MS = 2100 -- after which a display gives up on a transfer
local LONGEST_COMMAND = 1 << 16

---@class perilune.web.Traffic
---@field lines perilune.web.History
---@field bytes integer every one sent, acknowledgements and transfers too
---@field wire_ms number
---@field private updates perilune.web.History runs of commands with no pause between them
local Traffic = {}
Traffic.__index = Traffic

---@param clock perilune.Clock
---@param baud fun(): integer
---@param changed fun()
---@return perilune.web.Traffic
function traffic.new(clock, baud, changed)
  return setmetatable({
    clock = clock, baud = baud, changed = changed, bytes = 0, wire_ms = 0, quiet_at = -math.huge,
    lines = history.new(KEPT_LINES), updates = history.new(KEPT_UPDATES),
  }, Traffic)
end

local function wire_time(self, size) return serial_line.time(size, self.baud()) end

local function add_command(self, item)
  local size, now = #item.bytes + (item.upload and item[#item] or 0), self.clock:now()
  local ms, first = wire_time(self, size), now > self.quiet_at + PAUSE_MS
  if first then
    self.update = { bytes = 0, ms = 0 }
    self.updates:add(self.update)
  end
  self.update.bytes = self.update.bytes + size
  self.update.ms = self.update.ms + ms
  self.quiet_at = now + wire_time(self, math.min(size, 256))
  self.lines:add { text = text(disassembler.line(item), LONGEST_LINE), bytes = size, first = first }
  self.changed()
end

local function spell_event(name, event)
  if name == "touch" then return ("touch %s at %s, %s"):format(event.action, event.x, event.y) end
  if name == "key" then return ("key %s %s"):format(event.action, event.name or event.code) end
  return next(event) and ("%s %s"):format(name, inspect(event)) or name
end

local function add_event(self, name, event)
  self.lines:add { text = text(spell_event(name, event), LONGEST_LINE), input = true }
  self.quiet_at = -math.huge
  self.changed()
end

local function count_written(self, bytes)
  self.bytes = self.bytes + #bytes
  self.wire_ms = self.wire_ms + wire_time(self, #bytes)
  self.changed()
end

--- Follows a display. Its link tells commands from transfers exactly.
---@param display perilune.Display
function Traffic:follow(display)
  display.link:observe {
    wrote = function(bytes) count_written(self, bytes) end,
    sent = function(items, own)
      for _, item in ipairs(own and {} or items) do add_command(self, item) end
    end,
    event = function(name, event) add_event(self, name, event) end,
  }
end

--- Decodes what other software writes to an emulator, in whatever pieces it comes.
---@param emulator perilune.Emulator
function Traffic:overhear(emulator)
  local unread = ""
  local transfer = 0
  local heard_at = 0
  emulator:overhear(function(bytes)
    count_written(self, bytes)
    if self.clock:now() - heard_at > ABANDONED_MS then transfer = 0 end
    if #unread > LONGEST_COMMAND then unread = "" end
    unread = unread .. bytes
    heard_at = self.clock:now()
    repeat
      local skipped = math.min(transfer, #unread)
      local items, rest = emulator.model:decode(unread, skipped + 1)
      unread = unread:sub(rest)
      transfer = transfer - skipped
      for _, item in ipairs(items) do
        add_command(self, item)
        if item.upload then transfer = disassembler.transfer_size(item) end
      end
    until #items == 0
  end)
end

---@return table
function Traffic:meter()
  return { bytes = self.bytes, ms = self.wire_ms, baud = self.baud(), updates = self.updates:since(0) }
end

return traffic
