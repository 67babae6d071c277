-- One connection to a broker through libmosquitto, from the attempt to its end.
local clock = require("perilune.clock").real()
local preload = require "perilune.data.preload"
local uv = require "perilune.util.loop"

local mqtt_session = {}

local CORE = "perilune.core.mosquitto"
local KEEPALIVE_SECONDS, TICK_MS = 30, 5000

---@class perilune.MqttMessage
---@field topic string
---@field payload string
---@field qos 0|1
---@field retain boolean

---@class perilune.MqttSettings: perilune.BrokerAddress
---@field client_id? string
---@field ca_file? string
---@field will? perilune.MqttMessage

--- What a session reports. It does so from the loop, never from inside one of its own methods.
---@class perilune.MqttEvents
---@field on_open fun()
---@field on_close fun(reason: string) the last event, also when the attempt failed
---@field on_message fun(topic: string, payload: string)
---@field on_too_large fun(topic: string)
---@field on_confirmed fun(id: integer) a message was written or, with QoS 1, acknowledged
---@field on_refused fun(id: integer) a subscription was refused

---@class perilune.MqttSession
---@field publish fun(self, message: perilune.MqttMessage): integer? its id, unless the connection has failed
---@field subscribe fun(self, filter: string): integer?
---@field unsubscribe fun(self, filter: string)
---@field close fun(self) reports nothing more
local Session = {}
Session.__index = Session

local function deliver(events, kind, id, topic, payload)
  if kind == "m" then
    events.on_message(topic, payload)
  elseif kind == "l" then
    events.on_too_large(topic)
  elseif kind == "c" then
    events.on_confirmed(id)
  else
    events.on_refused(id)
  end
end

--- Rewords an error text from libmosquitto, so that it can be part of one of our messages.
local function tidy(reason)
  if reason:find("certificate verify failed") then
    return "its certificate is not trusted, or has expired; name its authority with ca_file"
  elseif reason:find("host name verification failed") then
    return "its certificate is for another name"
  elseif reason:find("^OpenSSL Error") then
    return ("TLS failed (%s); check that this port is the broker's TLS port"):format(reason:match("[^:]*$"))
  end
  reason = reason:gsub("^Connection Refused", "the broker refused the connection")
  return (reason:gsub("^Error: ", ""):gsub("%.$", ""):gsub("^%u%l", string.lower))
end

local function finish(self, reason)
  if self.closed then return end
  self:close()
  self.events.on_close(reason)
end

local function turn(self)
  local phase, packed, reason = self.core:run()
  if phase == "connecting" then return end
  if phase == "open" and not self.is_open then
    self.is_open = true
    self.events.on_open()
  end
  local position = 1
  while position <= #packed and not self.closed do
    local kind, id, topic, payload
    kind, id, topic, payload, position = string.unpack("<c1 I2 s4 s4", packed, position)
    clock:guard(deliver)(self.events, kind, id, topic, payload)
  end
  if phase == "closed" then finish(self, tidy(reason)) end
end

function Session:publish(message)
  -- With QoS 0 the confirmation is ready at once, and nothing will arrive to wake the loop for it.
  if message.qos == 0 and self.timer:get_due_in() > 1 then self.timer:start(1, TICK_MS, self.turn) end
  return self.core:publish(message.topic, message.payload, message.qos, message.retain)
end

function Session:subscribe(filter) return self.core:subscribe(filter) end

function Session:unsubscribe(filter) self.core:unsubscribe(filter) end

function Session:close()
  if self.closed then return end
  self.closed = true
  if not self.core then return end
  self.poll:close()
  self.timer:close()
  self.core:close()
end

local function connect(self, settings)
  local is_loaded, mosquitto = pcall(require, CORE)
  if not is_loaded then return nil, "cannot load libmosquitto: " .. mosquitto end
  local will = settings.will or {}
  local core, descriptor_or_problem = mosquitto.connect(settings.host .. ":" .. settings.port,
    settings.client_id, KEEPALIVE_SECONDS, settings.username, settings.password, settings.tls,
    settings.ca_file, will.topic, will.payload, will.qos, will.retain)
  if not core then return nil, tidy(descriptor_or_problem) end
  self.core = core
  self.turn = clock:guard(function() turn(self) end)
  self.poll = uv.new_poll(descriptor_or_problem)
  self.poll:start("r", self.turn)
  self.timer = uv.new_timer()
  self.timer:start(TICK_MS, TICK_MS, self.turn)
  return true
end

--- Starts an attempt to connect.
---@param settings perilune.MqttSettings
---@param events perilune.MqttEvents
---@return perilune.MqttSession
function mqtt_session.start(settings, events)
  local self = setmetatable({ events = events }, Session)
  preload.start(CORE, function()
    if self.closed then return end
    local started, problem = connect(self, settings)
    if not started then clock:after(0, function() finish(self, problem) end) end
  end)
  return self
end

return mqtt_session
