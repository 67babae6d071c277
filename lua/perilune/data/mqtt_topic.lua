-- MQTT's rules for topics, and for the filters that match them.
local mqtt_topic = {}

local LONGEST = 65535

--- What is wrong with any string that goes into an MQTT packet, if anything.
---@param text string
---@return string?
function mqtt_topic.text_problem(text)
  if #text > LONGEST then return "is longer than 65,535 bytes" end
  if not utf8.len(text) then return "is not UTF-8 text" end
  for _, code in utf8.codes(text) do
    local is_control = code < 0x20 or code >= 0x7F and code <= 0x9F
    local is_noncharacter = code >= 0xFDD0 and code <= 0xFDEF or code & 0xFFFE == 0xFFFE
    if is_control or is_noncharacter then return "has a control character" end
  end
end

local function name_problem(name)
  if name == "" then return "is empty" end
  -- Mosquitto closes the connection of a client that goes deeper.
  local _, separators = name:gsub("/", "")
  if separators > 200 then return "has more than 200 levels" end
  return mqtt_topic.text_problem(name)
end

--- What is wrong with a topic to publish on, if anything.
---@param topic string
---@return string?
function mqtt_topic.problem(topic)
  if topic:find("[+#]") then return "has + or #, which are only for subscribing" end
  return name_problem(topic)
end

--- What is wrong with a filter to subscribe to, if anything.
---@param filter string
---@return string?
function mqtt_topic.filter_problem(filter)
  if filter:find("[^/][+#]") or filter:find("%+[^/]") then return "must have + or # as a whole level" end
  if filter:find("#.") then return "may have # only at its end" end
  return name_problem(filter)
end

local function levels(name) return (name .. "/"):gmatch("([^/]*)/") end

--- Whether a subscription to `filter` receives what is published on `topic`.
---@param filter string
---@param topic string
---@return boolean
function mqtt_topic.matches(filter, topic)
  filter = filter:match("^%$share/[^/]+/(.+)") or filter
  -- The broker's own topics begin with $, and a leading wildcard leaves them out.
  if topic:find("^%$") and filter:find("^[+#]") then return false end
  local next_level = levels(topic)
  for wanted in levels(filter) do
    if wanted == "#" then return true end
    local level = next_level()
    if not level or wanted ~= "+" and wanted ~= level then return false end
  end
  return next_level() == nil
end

return mqtt_topic
