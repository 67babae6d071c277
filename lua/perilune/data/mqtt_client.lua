-- Keeps a broker connected: tries again with back-off, subscribes again, and queues meanwhile.
local outboxes = require "perilune.data.mqtt_outbox"
local topics = require "perilune.data.mqtt_topic"

local mqtt_client = {}

local FIRST_RETRY_MS, LONGEST_RETRY_MS = 500, 30000
-- A connection that ends sooner does not reset the back-off. Two clients with one id keep
-- disconnecting each other, and must not do so at full speed.
local STABLE_MS = 10000

---@class perilune.MqttClientOptions
---@field settings perilune.MqttSettings
---@field clock perilune.Clock
---@field start_session fun(settings: perilune.MqttSettings, on: perilune.MqttEvents): perilune.MqttSession
---@field log fun(line: string)
---@field on_change fun(connected: boolean, problem: string?)

---@class perilune.MqttClient
local Client = {}
Client.__index = Client

--- Logs a line, unless it has been logged since the connection was last in good order.
local function complain(self, format, ...)
  local line = ("%s: %s"):format(self.settings.name, format:format(...))
  if not self.logged[line] then self.log(line) end
  self.logged[line] = true
end

local function is_subscribed(self, filter)
  for _, subscription in ipairs(self.subscriptions) do
    if subscription.filter == filter then return true end
  end
  return false
end

local function send_subscription(self, filter)
  local id = self.session:subscribe(filter)
  if id then self.filter_ids[filter] = id end
end

local function send(self)
  if not self.connected then return end
  self.outbox:send(self.session)
  if self.on_sent and self.outbox:is_empty() then self.on_sent() end
end

local function on_open(self)
  self.connected = true
  self.opened_at = self.clock:now()
  self.filter_ids = {}
  if self.has_failed then complain(self, "connected") end
  for _, subscription in ipairs(self.subscriptions) do
    if not self.filter_ids[subscription.filter] then send_subscription(self, subscription.filter) end
  end
  send(self)
  if not self.closed then self.on_change(true) end
end

local connect

local function on_close(self, reason)
  local was_connected = self.connected
  self.session = nil
  self.connected = false
  self.has_failed = true
  self.outbox:take_back()
  if was_connected and self.clock:now() - self.opened_at >= STABLE_MS then
    self.retry_ms = FIRST_RETRY_MS
    self.logged = {}
  end
  local what = was_connected and "lost the connection" or "cannot connect"
  complain(self, "%s, and will keep trying: %s", what, reason)
  -- The wait varies, so that the panels of a fleet do not all come back in the same instant.
  self.cancel_retry = self.clock:after(self.retry_ms * (1 + math.random()) / 2, function() connect(self) end)
  self.retry_ms = math.min(2 * self.retry_ms, LONGEST_RETRY_MS)
  self.on_change(false, reason)
  if self.on_sent then self.on_sent() end
end

local function on_message(self, topic, payload)
  -- A handler may subscribe or unsubscribe, so this goes through a copy.
  for _, subscription in ipairs(table.move(self.subscriptions, 1, #self.subscriptions, 1, {})) do
    local is_wanted = not (self.closed or subscription.cancelled)
    if is_wanted and topics.matches(subscription.filter, topic) then subscription.handler(payload, topic) end
  end
end

local function on_refused(self, id)
  for filter, sent_id in pairs(self.filter_ids) do
    if sent_id == id then complain(self, "the broker refused the subscription to %s", filter) end
  end
end

function connect(self)
  self.session = self.start_session(self.settings, {
    on_open = function() on_open(self) end,
    on_close = function(reason) on_close(self, reason) end,
    on_message = function(topic, payload) on_message(self, topic, payload) end,
    on_too_large = function() complain(self, "ignored a message of more than 4 MB") end,
    on_refused = function(id) on_refused(self, id) end,
    on_confirmed = function(id)
      self.outbox:confirm(id)
      send(self)
    end,
  })
end

--- Starts connecting. Nothing is reported before this has returned.
---@param options perilune.MqttClientOptions
---@return perilune.MqttClient
function mqtt_client.new(options)
  local self = setmetatable({
    settings = options.settings, clock = options.clock, start_session = options.start_session,
    log = options.log, on_change = options.on_change, connected = false, subscriptions = {},
    outbox = outboxes.new(), retry_ms = FIRST_RETRY_MS, logged = {},
  }, Client)
  connect(self)
  return self
end

---@param message perilune.MqttMessage
---@return boolean accepted false once the client is closed
function Client:publish(message)
  if self.closed then return false end
  if self.outbox:add(message) then
    complain(self, "too many messages are waiting, so the oldest are dropped")
  end
  send(self)
  return true
end

---@param filter string
---@param handler fun(payload: string, topic: string)
---@return function cancel
function Client:subscribe(filter, handler)
  local subscription = { filter = filter, handler = handler }
  table.insert(self.subscriptions, subscription)
  if self.connected then send_subscription(self, filter) end
  return function()
    if subscription.cancelled then return end
    subscription.cancelled = true
    for index = #self.subscriptions, 1, -1 do
      if self.subscriptions[index] == subscription then table.remove(self.subscriptions, index) end
    end
    if not self.connected or is_subscribed(self, filter) then return end
    self.filter_ids[filter] = nil
    self.session:unsubscribe(filter)
  end
end

--- Calls `done` when every message is confirmed, or when the connection or the present attempt fails.
---@param done function
function Client:when_sent(done)
  if self.outbox:is_empty() or not self.session then return done() end
  local earlier = self.on_sent
  function self.on_sent()
    self.on_sent = nil
    if earlier then earlier() end
    done()
  end
end

--- Writes what the socket will take, and disconnects.
---@return boolean confirmed whether every message had been confirmed
function Client:close()
  local confirmed = self.outbox:is_empty()
  if self.closed then return confirmed end
  self.closed = true
  if self.cancel_retry then self.cancel_retry() end
  if self.connected then self.outbox:send(self.session, true) end
  if self.session then self.session:close() end
  self.session = nil
  self.connected = false
  return confirmed
end

return mqtt_client
