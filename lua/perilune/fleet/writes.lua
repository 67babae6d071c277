-- Decides whether a message from the broker may become the value of a state field.
local json = require "perilune.json"

local writes = {}

local LARGEST = 64 << 10

local function kind_of(value)
  if type(value) ~= "table" then return "a " .. type(value) end
  if next(value) == nil then return "a table" end
  return type(next(value)) == "string" and "an object" or "a list"
end

local function is_same_kind(value, example)
  if type(value) ~= type(example) then return false end
  if type(value) == "table" and (next(value) == nil or next(example) == nil) then return true end
  return kind_of(value) == kind_of(example)
end

--- Returns `value` as it is to be stored, or nil and why not. Inside a table, each item is compared
--- with the example's item of that key, or else with the first of a list.
local function fit(value, example, name)
  if example ~= nil and not is_same_kind(value, example) then
    return nil, ("%s must be %s, not %s"):format(name, kind_of(example), kind_of(value))
  end
  if type(value) == "number" then
    if value - value ~= 0 then return nil, name .. " is too large a number" end
    -- A sender may write 21 as 21.0, which the screen would then show.
    if math.type(example) == "integer" then return math.tointeger(value) or value end
  elseif type(value) == "table" then
    example = example or {}
    for index = 1, #value do
      if value[index] == nil then return nil, ("%s.%d is null"):format(name, index) end
    end
    for key, item in pairs(value) do
      local item_example = example[key]
      if item_example == nil then item_example = example[1] end
      local fitted, problem = fit(item, item_example, name .. "." .. key)
      if problem then return nil, problem end
      value[key] = fitted
    end
  end
  return value
end

--- The value that a message asks for.
---@param field perilune.ExposedField?
---@param payload string
---@return any value
---@return string? problem why the message is to be ignored
function writes.value_for(field, payload)
  if not field then return nil, "the app does not expose that field" end
  if not field.writable then return nil, 'the field is exposed as "read"' end
  if #payload > LARGEST then return nil, "the message is larger than 64 kB" end
  local value, problem = json.decode(payload)
  if problem and type(field.example) == "string" then return nil, problem .. "; put text in double quotes" end
  if problem then return nil, problem end
  if value == nil then return nil, ("it must be %s, not null"):format(kind_of(field.example)) end
  return fit(value, field.example, "it")
end

return writes
