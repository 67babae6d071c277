-- Checks the tables that apps write against what is allowed in them.
local spelling = require "perilune.util.spelling"

local properties = {}

--- Lua type names joined by "|", "any", or a list of the values allowed. Besides Lua's own there are
--- "size" (a number from 0 up) and "font". A number is always finite.
---@alias perilune.PropertyType string|any[]

local function is_finite(value) return type(value) == "number" and value - value == 0 end

properties.FONT_NAMES = { small = true, normal = true, large = true }

local SPECIAL = {
  any = { "anything", function() return true end },
  number = { "a number", is_finite },
  size = { "a number from 0 up", function(value) return is_finite(value) and value >= 0 end },
  font = {
    '"small", "normal", "large" or a ui.font',
    function(value)
      return properties.FONT_NAMES[value] or type(value) == "table" and value.is_font
    end,
  },
}

local function show(value)
  if type(value) == "string" then return ('"%s"'):format(value:sub(1, 40)) end
  return (type(value) == "table" or type(value) == "function") and "a " .. type(value)
    or tostring(value)
end

local function allows(kind, value)
  if type(value) == kind then return kind ~= "number" or is_finite(value) end
  if type(kind) == "table" then
    for _, choice in ipairs(kind) do
      if value == choice then return true end
    end
    return false
  end
  for name in kind:gmatch("[^|]+") do
    local special = SPECIAL[name]
    if special and special[2](value) or not special and type(value) == name then return true end
  end
  return false
end

local function describe(kind)
  local words = {}
  if type(kind) == "table" then
    for index, choice in ipairs(kind) do words[index] = show(choice) end
  else
    for name in kind:gmatch("[^|]+") do
      table.insert(words, SPECIAL[name] and SPECIAL[name][1] or "a " .. name)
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
---@return string?
function properties.problem(given, allowed)
  for name, value in pairs(given) do
    if math.type(name) ~= "integer" then
      local kind = allowed[name]
      if not kind then
        return ("there is no property '%s'%s"):format(name, spelling.suggest(name, allowed))
      end
      local problem = value ~= false and properties.mismatch(name, kind, value)
      if problem then return problem end
    end
  end
end

return properties
