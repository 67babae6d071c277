-- A broker in memory, which every `mqtt.connect` of an app under test reaches.
--
--   local broker = testing.broker()
--   local panel = testing.launch("apps/home", { mqtt = broker })
--   broker:publish("home/power", "1200")
local topics = require "perilune.data.mqtt_topic"

local stand_in_broker = {}

---@class perilune.TestBroker
---@field messages perilune.MqttMessage[] all that apps have published, each with `topic` and `payload`
---@field retained table<string, string> the retained payloads, by topic
---@field package sessions table[]
---@field package stopped boolean
local Broker = {}
Broker.__index = Broker

local Session = {}
Session.__index = Session

--- Events arrive when the panel's clock next moves, which every method of a panel makes it do.
local function report(session, event, first, second)
  session.clock:after(0, function()
    if not session.closed then session.events[event](first, second) end
  end)
end

local function route(broker, topic, payload, retain)
  if retain then broker.retained[topic] = payload ~= "" and payload or nil end
  for _, session in ipairs(broker.sessions) do
    for filter in pairs(session.filters) do
      if topics.matches(filter, topic) then
        report(session, "on_message", topic, payload)
        break
      end
    end
  end
end

local function receive(broker, message)
  table.insert(broker.messages, message)
  route(broker, message.topic, message.payload, message.retain)
end

function Session:publish(message)
  if self.lost then return nil end
  self.last_id = self.last_id + 1
  receive(self.broker, message)
  report(self, "on_confirmed", self.last_id)
  return self.last_id
end

function Session:subscribe(filter)
  if self.lost then return nil end
  self.filters[filter] = true
  local found = {}
  for topic in pairs(self.broker.retained) do
    if topics.matches(filter, topic) then table.insert(found, topic) end
  end
  table.sort(found)
  for _, topic in ipairs(found) do report(self, "on_message", topic, self.broker.retained[topic]) end
end

function Session:unsubscribe(filter) self.filters[filter] = nil end

function Session:close()
  self.closed = true
  local sessions = self.broker.sessions
  for index = #sessions, 1, -1 do
    if sessions[index] == self then table.remove(sessions, index) end
  end
end

--- Publishes a message as another client would.
---@param topic string where to publish
---@param payload string|number what to publish
---@param options? { retain: boolean? }
function Broker:publish(topic, payload, options)
  if type(topic) ~= "string" or type(payload) ~= "string" and type(payload) ~= "number" then
    error("broker:publish takes a topic, and a string or a number", 2)
  end
  local problem = topics.problem(topic)
  if problem then error("broker:publish: the topic " .. problem, 2) end
  route(self, topic, tostring(payload), options and options.retain)
end

--- Drops every connection, publishes their wills, and refuses new ones until `start`.
function Broker:stop()
  local sessions = self.sessions
  self.stopped = true
  self.sessions = {}
  for _, session in ipairs(sessions) do
    session.lost = true
    if session.will then receive(self, session.will) end
    report(session, "on_close", "the broker closed the connection")
  end
end

--- Takes connections again. An app finds that out at its next attempt, within 30 virtual seconds.
function Broker:start() self.stopped = false end

---@return perilune.TestBroker
function stand_in_broker.new()
  return setmetatable({ messages = {}, retained = {}, sessions = {}, stopped = false }, Broker)
end

--- What one panel connects through.
---@param broker perilune.TestBroker
---@param clock perilune.Clock the panel's
---@return table
function stand_in_broker.sessions(broker, clock)
  if getmetatable(broker) ~= Broker then error("testing.launch: mqtt must be a testing.broker()", 0) end
  local function start(settings, events)
    local session = setmetatable({
      broker = broker, clock = clock, events = events, will = settings.will, filters = {}, last_id = 0,
    }, Session)
    if broker.stopped then
      report(session, "on_close", "connection refused")
    else
      table.insert(broker.sessions, session)
      report(session, "on_open")
    end
    return session
  end
  return { start = start }
end

return stand_in_broker
