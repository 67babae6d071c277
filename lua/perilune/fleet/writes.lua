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

--- What an item is compared with: the item of that key, or else the first of a list.
local function counterpart(container, key)
  if type(container) ~= "table" then return nil end
  if container[key] ~= nil then return container[key] end
  return container[1]
end

local function item_name(name, key)
  if name == "it" then return "item " .. key end
  return name .. "." .. key
end

--- The first, in order, of the declared members that `value` lacks.
local function missing_member(value, declared)
  if type(declared) ~= "table" then return nil end
  local first
  for key in pairs(declared) do
    local is_missing = type(key) == "string" and value[key] == nil
    if is_missing and (not first or key < first) then first = key end
  end
  return first
end

local fit

local function fit_items(value, example, declared, name)
  for index = 1, #value do
    if value[index] == nil then return nil, item_name(name, index) .. " is null" end
  end
  local missing = missing_member(value, declared)
  if missing then return nil, item_name(name, missing) .. " is missing" end
  for key, item in pairs(value) do
    local fitted, problem =
      fit(item, counterpart(example, key), counterpart(declared, key), item_name(name, key))
    if problem then return nil, problem end
    value[key] = fitted
  end
  return value
end

--- Returns `value` as it is to be stored, or nil and why not. `example` is what the app holds in that
--- place. Where it holds nothing, as in an emptied list, the type is that of what it `declared`.
function fit(value, example, declared, name)
  if example == nil then example = declared end
  if example ~= nil and not is_same_kind(value, example) then
    return nil, ("%s must be %s, not %s"):format(name, kind_of(example), kind_of(value))
  end
  if type(value) == "table" then return fit_items(value, example, declared, name) end
  if type(value) ~= "number" then return value end
  if value - value ~= 0 then return nil, name .. " is too large a number" end
  -- A sender may write 21 as 21.0, which the screen would then show.
  if math.type(example) == "integer" then return math.tointeger(value) or value end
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
  return fit(value, field.example, field.declared, "it")
end

return writes
