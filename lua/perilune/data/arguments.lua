-- Checks the options of the data modules. A message never repeats a value, which may be a password.
local spelling = require "perilune.util.spelling"

local arguments = {}

local LONGEST_TIME = 1 << 40

local KINDS = {
  any = { "anything", function() return true end },
  bytes = { "a string", function(value) return type(value) == "string" end },
  positive = {
    "a number above 0",
    function(value) return type(value) == "number" and value > 0 and value < LONGEST_TIME end,
  },
  qos = { "0 or 1", function(value) return value == 0 or value == 1 end },
  text = {
    "a string with no zero byte",
    function(value) return type(value) == "string" and not value:find("\0", 1, true) end,
  },
}

--- What is wrong with one value, if anything.
---@param name string
---@param kind string a Lua type, "any", "bytes", "positive", "qos" or "text"
---@param value any
---@return string?
function arguments.mismatch(name, kind, value)
  local special = KINDS[kind]
  if special and not special[2](value) then
    return ("%s must be %s"):format(name, special[1])
  elseif not special and type(value) ~= kind then
    return ("%s must be a %s, got %s"):format(name, kind, type(value))
  end
end

--- What is wrong with the named entries of `given`, if anything. False stands for absent.
---@param given table
---@param kinds table<string, string>
---@return string?
function arguments.problem(given, kinds)
  for name, value in pairs(given) do
    if math.type(name) ~= "integer" then
      if not kinds[name] then
        return ("there is no option '%s'%s"):format(name, spelling.suggest(name, kinds))
      end
      local problem = value and arguments.mismatch(name, kinds[name], value)
      if problem then return problem end
    end
  end
end

--- What is wrong with a second argument to a function that takes one table, if anything. Options
--- there would otherwise be ignored.
---@param extra any
---@return string?
function arguments.extra_problem(extra)
  if type(extra) == "table" then return "it takes one argument, so put the options in the same table" end
end

return arguments
