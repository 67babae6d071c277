-- The message that announces a panel to Home Assistant, as one device with an entity for each field.
local json = require "perilune.json"
local version = require("perilune.core.model").version

local discovery = {}

--- Home Assistant says "online" here when it starts, and then expects to be told again.
discovery.STATUS_TOPIC = "homeassistant/status"

-- Without limits, Home Assistant would allow a number only from 1 to 100.
local NUMBER_LIMIT, SMALLEST_STEP = 1000000000, 0.001
local DECODED = "{{ value_json }}"

local function boolean_entity(writable)
  if not writable then return { platform = "binary_sensor", payload_on = "true", payload_off = "false" } end
  return {
    platform = "switch", payload_on = "true", payload_off = "false", state_on = "true", state_off = "false",
  }
end

local function number_entity(writable, is_whole)
  if not writable then
    return { platform = "sensor", value_template = DECODED, state_class = "measurement" }
  end
  return {
    platform = "number", value_template = DECODED, mode = "box", min = -NUMBER_LIMIT, max = NUMBER_LIMIT,
    step = is_whole and 1 or SMALLEST_STEP,
  }
end

local function string_entity(writable)
  if not writable then return { platform = "sensor", value_template = DECODED } end
  return { platform = "text", value_template = DECODED, command_template = "{{ value | tojson }}" }
end

--- An entity's state is at most 255 characters, so a table's size is its state and the rest an attribute.
local function table_entity(topic)
  return {
    platform = "sensor", value_template = "{{ value_json | length }}", json_attributes_topic = topic,
    json_attributes_template = "{{ {'value': value_json} | tojson }}",
  }
end

local function entity_for(field)
  local kind = type(field.example)
  if kind == "boolean" then return boolean_entity(field.writable) end
  if kind == "number" then return number_entity(field.writable, math.type(field.example) == "integer") end
  if kind == "string" then return string_entity(field.writable) end
  return table_entity(field.topic)
end

--- The entities for some fields, by field name.
---@param fields table<string, perilune.ExposedField>
---@return table<string, table>
function discovery.components(fields)
  local components = {}
  for name, field in pairs(fields) do
    local entity = entity_for(field)
    entity.name = name:gsub("_", " "):gsub("^%l", string.upper)
    entity.unique_id = field.topic:gsub("/", ".")
    entity.state_topic = field.topic
    if field.writable and entity.platform ~= "sensor" then entity.command_topic = field.topic .. "/set" end
    components[name] = entity
  end
  return components
end

--- Home Assistant removes an entity when it is announced once with nothing but its platform.
---@param before table<string, table>
---@param after table<string, table>
---@return table<string, table>? components to announce first, if any entity must go
function discovery.removals(before, after)
  local components, any_removed = {}, false
  for name, entity in pairs(before) do
    components[name] = after[name]
    if not after[name] or after[name].platform ~= entity.platform then
      components[name] = { platform = entity.platform }
      any_removed = true
    end
  end
  if any_removed then return components end
end

---@param panel { name: string, model: string, status_topic: string }
---@param components table<string, table>
---@return string topic
---@return string payload
function discovery.message(panel, components)
  local id = "perilune_" .. panel.name
  return ("homeassistant/device/%s/config"):format(id), assert(json.encode {
    device = {
      identifiers = { id }, name = panel.name, manufacturer = "Matrix Orbital", model = panel.model,
      sw_version = version,
    },
    origin = { name = "Perilune", sw_version = version },
    availability_topic = panel.status_topic,
    components = components,
    qos = 1,
  })
end

return discovery
