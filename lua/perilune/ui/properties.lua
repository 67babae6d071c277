-- Checks the tables that apps write against what is allowed in them.
local reading = require "perilune.ui.reading"
local spelling = require "perilune.util.spelling"

local properties = {}

--- Lua type names joined by "|", "any", or a list of the values allowed. A "number" is finite.
--- Besides Lua's own types there are "size" (a number from 0 up), "font", "reading" (a number that
--- may be missing) and "text" (a string or a reading).
---@alias perilune.PropertyType string|any[]

properties.FONT_NAMES = { small = true, normal = true, large = true }

local function is_finite(value) return reading.number(value) ~= nil end

local function is_reading(value) return type(value) == "number" or reading.is_null(value) end

local function is_font(value)
  if type(value) == "table" then return value.is_font end
  return properties.FONT_NAMES[value]
end

local SPECIAL_TYPES = {
  any = { description = "anything", allows = function() return true end },
  number = { description = "a number", allows = is_finite },
  reading = { description = "a number", allows = is_reading },
  font = { description = '"small", "normal", "large" or a ui.font', allows = is_font },
  size = {
    description = "a number from 0 up",
    allows = function(value) return is_finite(value) and value >= 0 end,
  },
  text = {
    description = "a string or a number",
    allows = function(value) return type(value) == "string" or is_reading(value) end,
  },
}

local function show(value)
  local kind = type(value)
  if kind == "string" then return ('"%s"'):format(value:sub(1, 40)) end
  if kind == "table" or kind == "function" then return "a " .. kind end
  return reading.is_null(value) and "null" or tostring(value)
end

local function has_type(value, name)
  local special = SPECIAL_TYPES[name]
  if special then return special.allows(value) end
  return type(value) == name
end

local function allows(kind, value)
  if type(kind) == "table" then
    for _, choice in ipairs(kind) do
      if value == choice then return true end
    end
    return false
  end
  -- Most types are a single name, which needs no pattern matching.
  if has_type(value, kind) then return true end
  for name in kind:gmatch("[^|]+") do
    if has_type(value, name) then return true end
  end
  return false
end

local function describe(kind)
  local words = {}
  if type(kind) == "table" then
    for index, choice in ipairs(kind) do words[index] = show(choice) end
  else
    for name in kind:gmatch("[^|]+") do
      local special = SPECIAL_TYPES[name]
      table.insert(words, special and special.description or "a " .. name)
    end
  end
  return table.concat(words, " or ")
end

--- What is wrong with `value` as `name`, if anything.
---@param name string
---@param kind perilune.PropertyType
---@param value any
---@return string?
function properties.mismatch(name, kind, value)
  if allows(kind, value) then return nil end
  return ("%s must be %s, got %s"):format(name, describe(kind), show(value))
end

--- What is wrong with the named entries of `given`, if anything. False stands for absent, so that
--- `on_press = ready and start` works.
---@param given table
---@param allowed table<string, perilune.PropertyType>
---@param nulls_allowed? boolean whether a JSON null stands for absent too
---@return string?
function properties.problem(given, allowed, nulls_allowed)
  for name, value in pairs(given) do
    if math.type(name) ~= "integer" then
      local kind = allowed[name]
      if not kind then
        return ("there is no property '%s'%s"):format(name, spelling.suggest(name, allowed))
      end
      local is_absent = value == false or (nulls_allowed and reading.is_null(value))
      local problem = not is_absent and properties.mismatch(name, kind, value)
      if problem then return problem end
    end
  end
end

return properties
