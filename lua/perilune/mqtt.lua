-- An MQTT client that stays connected. libmosquitto is loaded by the first connection.
--
--   local broker = mqtt.connect "mqtt://127.0.0.1:1883"
--   broker:subscribe("home/+/power", function(payload, topic) end)
--   broker:publish("home/hall/light", "on", { retain = true, qos = 1 })
local arguments = require "perilune.data.arguments"
local clients = require "perilune.data.mqtt_client"
local closing = require "perilune.util.closing"
local outboxes = require "perilune.data.mqtt_outbox"
local owners = require "perilune.data.owner"
local task = require "perilune.util.task"
local topics = require "perilune.data.mqtt_topic"
local urls = require "perilune.data.mqtt_url"

local mqtt = {}

local CLOSE_MS, LONGEST_WILL = 2000, 65535

---@class perilune.MqttOptions
---@field username? string the name to log in with
---@field password? string its password
---@field ca_file? string for mqtts://, a PEM file of the certificates to trust in place of the system's
---@field client_id? string unique on the broker; made up by default
---@field will? perilune.MqttWill what the broker publishes if the connection is lost without `close`
---@field on_change? fun(connected: boolean) called when `broker.connected` changes
local OPTIONS = {
  username = "text", password = "text", ca_file = "text", client_id = "text", will = "table",
  on_change = "function",
}

---@class perilune.PublishOptions
---@field qos? 0|1 with 1, the message is sent again until the broker confirms it; 0 by default
---@field retain? boolean the broker keeps it for later subscribers
local PUBLISH_OPTIONS = { qos = "qos", retain = "boolean" }

---@class perilune.MqttWill: perilune.PublishOptions
---@field topic string where it is published
---@field payload string what is published
local WILL_OPTIONS = { topic = "bytes", payload = "bytes", qos = "qos", retain = "boolean" }

---@class perilune.Broker
---@field connected boolean whether it is connected now; the screen is redrawn when this changes
---@field problem? string why it is not connected, once an attempt has failed
local Broker = {}
Broker.__index = Broker

--- What each broker keeps out of the app's sight.
local private = setmetatable({}, { __mode = "k" })

local function private_of(broker, method)
  return private[broker] or error(("write broker:%s(...), with a colon"):format(method), 3)
end

local function message_of(topic, payload, options)
  local qos = math.tointeger(options.qos or 0)
  return { topic = topic, payload = payload, qos = qos, retain = options.retain or false }
end

local function will_problem(will)
  local problem = arguments.problem(will, WILL_OPTIONS)
  if problem then return "will: " .. problem end
  if not (will.topic and will.payload) then return "the will needs a topic and a payload" end
  if #will.payload > LONGEST_WILL then return "the will's payload is longer than 65,535 bytes" end
  problem = topics.problem(will.topic)
  return problem and "the will's topic " .. problem
end

local function settings_problem(settings)
  if settings.password and not settings.username then return "a password needs a username" end
  if settings.ca_file and not settings.tls then return "ca_file is for TLS, so the URL must be mqtts://" end
  if settings.client_id == "" then return "client_id is empty" end
  for _, name in ipairs { "username", "client_id" } do
    local problem = settings[name] and topics.text_problem(settings[name])
    if problem then return name .. " " .. problem end
  end
end

local function settings_for(url, options)
  local problem = arguments.mismatch("the URL", "text", url)
    or arguments.mismatch("the options", "table", options)
    or arguments.problem(options, OPTIONS)
    or options.will and will_problem(options.will)
  if problem then return nil, problem end
  local settings
  settings, problem = urls.parse(url)
  if not settings then return nil, problem end
  for _, name in ipairs { "username", "password", "ca_file", "client_id" } do
    settings[name] = options[name] or settings[name]
  end
  if options.will then settings.will = message_of(options.will.topic, options.will.payload, options.will) end
  problem = settings_problem(settings)
  if problem then return nil, problem end
  return settings
end

local function do_nothing() end

--- Returns at once, connects in the background, and keeps reconnecting until `close` or a reload.
---@param url string mqtt://HOST[:PORT], or mqtts:// for TLS
---@param options? perilune.MqttOptions
---@return perilune.Broker broker
function mqtt.connect(url, options)
  options = options or {}
  local settings, problem = settings_for(url, options)
  if not settings then error("mqtt.connect: " .. problem, 2) end
  local owner = owners.current()
  local stand_in, clock = owners.stand_in(owner, "mqtt")
  local broker = setmetatable({ connected = false }, Broker)
  local client = clients.new {
    settings = settings,
    clock = clock,
    start_session = (stand_in or require "perilune.data.mqtt_session").start,
    log = function(line) owner:log(line) end,
    on_change = function(connected, reason)
      local changed = connected ~= broker.connected
      broker.connected, broker.problem = connected, reason
      -- Any call into an app has its screen redrawn.
      owner:call(changed and options.on_change or do_nothing, connected)
    end,
  }
  local release = owner:own(function()
    broker.connected = false
    client:close()
  end)
  local forget = owners.before_script_ends(owner, function() return broker:close() end)
  private[broker] = { client = client, owner = owner, clock = clock, release = release, forget = forget }
  return broker
end

--- Calls `handler` for each message that matches, now and after every reconnection.
---@param filter string a topic, in which `+` stands for one level and a final `#` for any number
---@param handler fun(payload: string, topic: string) may wait, like any handler
---@return function cancel ends the subscription
function Broker:subscribe(filter, handler)
  local own = private_of(self, "subscribe")
  local problem = arguments.mismatch("the filter", "bytes", filter)
    or arguments.mismatch("the handler", "function", handler)
  if problem then error("broker:subscribe: " .. problem, 2) end
  problem = topics.filter_problem(filter)
  if problem then error("broker:subscribe: the filter " .. problem, 2) end
  return own.client:subscribe(filter, function(payload, topic) own.owner:call(handler, payload, topic) end)
end

--- Sends a message without waiting. While the broker is away the newest 10,000 messages are queued, up
--- to 4 MB.
---@param topic string where to publish
---@param payload string|number any bytes; encode a table with `json.encode`
---@param options? perilune.PublishOptions
---@return true? queued
---@return string? message why it will never be sent
function Broker:publish(topic, payload, options)
  local own = private_of(self, "publish")
  options = options or {}
  if type(payload) == "number" then payload = tostring(payload) end
  local problem = arguments.mismatch("the topic", "bytes", topic)
    or arguments.mismatch("the payload", "bytes", payload)
    or arguments.mismatch("the options", "table", options)
    or arguments.problem(options, PUBLISH_OPTIONS)
  if problem then error("broker:publish: " .. problem, 2) end
  problem = topics.problem(topic)
  if problem then return nil, "the topic " .. problem end
  if #topic + #payload > outboxes.MOST_BYTES then return nil, "the message is larger than 4 MB" end
  if own.client:publish(message_of(topic, payload, options)) then return true end
  return nil, "the connection is closed"
end

--- Waits for queued messages to be delivered, and disconnects. The will is not published.
---@param timeout? number the most milliseconds to wait; 2000 by default
---@return true? delivered
---@return string? message says so if messages were left over
function Broker:close(timeout)
  local own = private_of(self, "close")
  local problem = timeout and arguments.mismatch("the timeout", "positive", timeout)
  if problem then error("broker:close: " .. problem, 2) end
  local _ <close> = closing(own.release)
  own.forget()
  if owners.can_wait() then
    local cancel_timer
    local _ <close> = closing(function() cancel_timer() end)
    task.wait(own.clock, function(resume)
      cancel_timer = own.clock:after(timeout or CLOSE_MS, resume)
      own.client:when_sent(resume)
    end)
  end
  if own.client:close() then return true end
  local reason = self.problem or "the broker did not confirm them in time"
  return nil, "some messages were not delivered: " .. reason
end

return mqtt
