-- Makes a running app one of a fleet: publishes its exposed fields on an MQTT broker, takes writes to
-- them, and announces it to Home Assistant. The connection is not the app's, so it outlives a reload.
local clock = require("perilune.clock").real()
local discovery = require "perilune.fleet.discovery"
local json = require "perilune.json"
local mqtt = require "perilune.mqtt"
local writes = require "perilune.fleet.writes"

local fleet = {}

local RETAINED = { retain = true, qos = 1 }
local CLOSE_MS = 200
local MOST_LOGGED_WRITES, LOG_PERIOD_MS = 20, 60000

---@class perilune.FleetOptions
---@field url string
---@field name string the panel's, unique on the broker
---@field username? string
---@field password? string
---@field ca_file? string

---@class perilune.ExposedField
---@field topic string
---@field writable boolean
---@field declared any its value in the `state` of `ui.app`
---@field example any a value of the field's type
---@field published? string the JSON that the broker was last given

--- Whether a panel or a field can be called this, both in a topic and in Home Assistant.
---@param name string
---@return boolean
function fleet.is_valid_name(name) return #name <= 64 and name:find("^[%w_-]+$") ~= nil end

local function field_problem(name)
  if name == "status" then return "that topic says whether the panel is online" end
  if not fleet.is_valid_name(name) then return "a name may have only up to 64 letters, digits, _ and -" end
end

--- Takes the fields from the code that is running now.
local function read_fields(self)
  local definition = self.runner.program.definition
  local earlier = self.fields
  self.definition = definition
  self.fields = {}
  for name, access in pairs(definition.expose or {}) do
    local problem = field_problem(name)
    if problem then
      self.runner:log(("the field '%s' is not published, so rename it: %s"):format(name, problem))
    else
      self.fields[name] = {
        topic = self.prefix .. name, writable = access == "write",
        declared = definition.state[name], example = definition.state[name],
        published = earlier[name] and earlier[name].published,
      }
    end
  end
  for name, field in pairs(earlier) do
    if not self.fields[name] then self.broker:publish(field.topic, "", RETAINED) end
  end
  self.must_announce = true
end

--- A field that the app sets to nil or false for "nothing yet" keeps the type that it had. One that
--- has held a fraction is no longer taken for a whole number.
local function note_type(self, field, value)
  if not value then return end
  local is_new_type = type(value) ~= type(field.example)
  local is_first_fraction = math.type(value) == "float" and math.type(field.example) == "integer"
  if is_new_type or is_first_fraction then
    field.example = value
    self.must_announce = true
  elseif type(value) == "table" and next(value) ~= nil then
    field.example = value
  end
end

local function publish_field(self, name, field, value)
  local text, problem = json.encode(value)
  if text and text == field.published then return end
  local sent
  if text then sent, problem = self.broker:publish(field.topic, text, RETAINED) end
  if not sent then
    if field.published == "null" then return end
    self.runner:log(("the field '%s' is published as null: %s"):format(name, problem))
    text = "null"
    self.broker:publish(field.topic, text, RETAINED)
  end
  field.published = text
end

local function announce(self)
  local panel = { name = self.name, model = self.runner.session.model.name, status_topic = self.status_topic }
  local function publish(components)
    local topic, payload = discovery.message(panel, components)
    self.broker:publish(topic, payload, RETAINED)
  end
  local components = discovery.components(self.fields)
  local removals = discovery.removals(self.announced, components)
  if removals then publish(removals) end
  publish(components)
  self.announced = components
  self.must_announce = false
end

--- Publishes what has changed. Nothing is queued while the broker is away, since only the newest
--- values matter and all are sent when it is back.
local function update(self)
  if self.definition ~= self.runner.program.definition then read_fields(self) end
  local state = self.runner.session.state
  for name, field in pairs(self.fields) do note_type(self, field, state[name]) end
  if not self.broker.connected then return end
  for name, field in pairs(self.fields) do
    local value = state[name]
    if value == nil then value = json.null end
    publish_field(self, name, field, value)
  end
  if self.must_announce then announce(self) end
end

local function on_connected(self)
  for _, field in pairs(self.fields) do field.published = nil end
  self.must_announce = true
  update(self)
  self.broker:publish(self.status_topic, "online", RETAINED)
end

--- Whoever can reach the broker must not be able to fill the disk with log lines.
local function log_ignored(self, topic, problem)
  if clock:now() >= self.log_period_ends then
    self.log_period_ends = clock:now() + LOG_PERIOD_MS
    self.logged_writes = 0
  end
  self.logged_writes = self.logged_writes + 1
  if self.logged_writes <= MOST_LOGGED_WRITES then
    self.runner:log(("ignored a write to %s: %s"):format(topic:sub(1, 200), problem:sub(1, 200)))
  elseif self.logged_writes == MOST_LOGGED_WRITES + 1 then
    self.runner:log("more writes are being ignored; they are not logged for up to a minute")
  end
end

local function on_write(self, payload, topic)
  if payload == "" then return end -- this is how a retained write is withdrawn
  update(self)
  local name = topic:sub(#self.prefix + 1, -#"/set" - 1)
  local value, problem = writes.value_for(self.fields[name], payload)
  if problem then return log_ignored(self, topic, problem) end
  self.runner:update(function(state) state[name] = value end)
end

--- Starts publishing an app that has been started.
---@param runner perilune.Runner
---@param options perilune.FleetOptions
---@return function leave publishes `offline`, and disconnects
function fleet.join(runner, options)
  local prefix = ("perilune/%s/"):format(options.name)
  local self = {
    runner = runner, name = options.name, prefix = prefix, status_topic = prefix .. "status", fields = {},
    announced = {}, log_period_ends = 0,
  }
  self.broker = mqtt.connect(options.url, {
    username = options.username,
    password = options.password,
    ca_file = options.ca_file,
    -- With a fixed id, the broker ends the panel's dead connection and publishes its will before it
    -- accepts the new connection.
    client_id = "perilune-" .. options.name,
    will = { topic = self.status_topic, payload = "offline", retain = true, qos = 1 },
    on_change = runner:protect(function(connected)
      if connected then on_connected(self) end
    end),
  })
  self.broker:subscribe(prefix .. "+/set", runner:protect(function(payload, topic)
    on_write(self, payload, topic)
  end))
  self.broker:subscribe(discovery.STATUS_TOPIC, runner:protect(function(payload)
    if payload == "online" then announce(self) end
  end))
  update(self)
  local stop_listening = runner:on("change", function() update(self) end)
  return function()
    stop_listening()
    if self.broker.connected then
      update(self)
      self.broker:publish(self.status_topic, "offline", RETAINED)
    end
    self.broker:close(CLOSE_MS)
  end
end

return fleet
