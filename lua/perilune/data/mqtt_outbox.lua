-- The messages that a broker has not confirmed yet, in order and within a limit.
local mqtt_outbox = {}

mqtt_outbox.MOST_MESSAGES = 10000
mqtt_outbox.MOST_BYTES = 4 << 20

-- The library is given only so much at a time, so that a broker that stops reading cannot fill memory.
local MOST_IN_FLIGHT, MOST_BYTES_IN_FLIGHT = 100, 256 << 10

---@class perilune.MqttOutbox
---@field private queue table<integer, perilune.MqttMessage> from `first` to `last`; not sent yet
---@field private in_flight { id: integer, message: perilune.MqttMessage }[] sent, in order
local Outbox = {}
Outbox.__index = Outbox

local function size_of(message) return #message.topic + #message.payload end

---@return perilune.MqttOutbox
function mqtt_outbox.new()
  return setmetatable({
    queue = {}, first = 1, last = 0, bytes = 0, in_flight = {}, bytes_in_flight = 0,
  }, Outbox)
end

local function take_first(self)
  local message = self.queue[self.first]
  self.queue[self.first] = nil
  self.first = self.first + 1
  self.bytes = self.bytes - size_of(message)
  return message
end

--- Adds a message, and drops the oldest ones if that goes over the limit.
---@param message perilune.MqttMessage
---@return boolean dropped
function Outbox:add(message)
  self.last = self.last + 1
  self.queue[self.last] = message
  self.bytes = self.bytes + size_of(message)
  local dropped = false
  while self.last - self.first >= mqtt_outbox.MOST_MESSAGES or self.bytes > mqtt_outbox.MOST_BYTES do
    take_first(self)
    dropped = true
  end
  return dropped
end

--- Hands waiting messages to a session.
---@param session perilune.MqttSession
---@param everything? boolean even beyond the limit, since the session is about to close
function Outbox:send(session, everything)
  while self.first <= self.last do
    local is_full = #self.in_flight >= MOST_IN_FLIGHT or self.bytes_in_flight >= MOST_BYTES_IN_FLIGHT
    if is_full and not everything then return end
    local id = session:publish(self.queue[self.first])
    if not id then return end
    local message = take_first(self)
    table.insert(self.in_flight, { id = id, message = message })
    self.bytes_in_flight = self.bytes_in_flight + size_of(message)
  end
end

---@param id integer
function Outbox:confirm(id)
  for index, entry in ipairs(self.in_flight) do
    if entry.id == id then
      self.bytes_in_flight = self.bytes_in_flight - size_of(entry.message)
      table.remove(self.in_flight, index)
      return
    end
  end
end

--- After a lost connection: unconfirmed messages with QoS 1 go back to the front of the queue.
function Outbox:take_back()
  for index = #self.in_flight, 1, -1 do
    local message = self.in_flight[index].message
    if message.qos == 1 then
      self.first = self.first - 1
      self.queue[self.first] = message
      self.bytes = self.bytes + size_of(message)
    end
  end
  self.in_flight = {}
  self.bytes_in_flight = 0
end

---@return boolean
function Outbox:is_empty() return self.first > self.last and not self.in_flight[1] end

return mqtt_outbox
