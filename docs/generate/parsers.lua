-- The command line as plain data. argparse cannot list its options, so this file reads its fields.
local cli = require "perilune.cli.subcommands"

local parsers = {}

-- An option that this many subcommands describe alike is documented once.
local SHARED_BY = 3

---@class perilune.generate.Element
---@field label string as a usage line writes it
---@field description string
---@field names? string[] an option's
---@field value? string what it takes, such as FILE
---@field choices? string[]
---@field required boolean
---@field repeats boolean
---@field shared? boolean

local function read_element(element)
  local words, names = element:_get_argument_list(), element._public_aliases
  if element._maxargs == math.huge then
    local name = element:_get_argname(1):gsub("^<(.*)>$", string.upper)
    words = { (element._minargs == 0 and "[%s...]" or "%s..."):format(name) }
  end
  if names then table.insert(words, 1, table.concat(names, ", ")) end
  return {
    label = table.concat(words, " "):gsub("<(.-)>", string.upper):gsub("{(.-)}", function(choices)
      return (choices:gsub(",", "|"))
    end),
    description = element:_get_description(),
    names = names,
    value = element._maxargs > 0 and element:_get_argname(1):gsub("^<(.*)>$", string.upper) or nil,
    choices = element._choices,
    required = element._mincount > 0,
    repeats = element._maxargs == math.huge,
  }
end

local function read_parser(parser, name)
  local command = { name = name, summary = parser._description, arguments = {}, options = {}, actions = {} }
  local usage = { "perilune", name }
  for _, argument in ipairs(parser._arguments) do
    if not argument._hidden then
      table.insert(command.arguments, read_element(argument))
      table.insert(usage, command.arguments[#command.arguments].label)
    end
  end
  for _, action in ipairs(parser._commands) do
    table.insert(command.actions, read_parser(action, name .. " " .. action._name))
  end
  if command.actions[1] then table.insert(usage, "ACTION") end
  local has_optional
  for _, option in ipairs(parser._options) do
    if option._name ~= "-h" and not option._hidden then
      local element = read_element(option)
      table.insert(command.options, element)
      if element.required then table.insert(usage, (element.label:gsub(", %S+", ""))) end
      has_optional = has_optional or not element.required
    end
  end
  command.usage = table.concat(usage, " ") .. (has_optional and " [OPTIONS]" or "")
  return command
end

--- Each has a `name`, `summary`, `usage`, `arguments`, `options`, and `actions` of the same shape.
---@type table[]
parsers.commands = {}
for _, entry in ipairs(cli.subcommands) do
  table.insert(parsers.commands, read_parser(cli.parser(entry[1]), entry[1]))
end

---@type perilune.generate.Element[]
parsers.shared = {}
local alike = {}
for _, command in ipairs(parsers.commands) do
  for _, option in ipairs(command.options) do
    local key = option.label .. "\n" .. option.description
    alike[key] = alike[key] or {}
    table.insert(alike[key], option)
    if #alike[key] == 1 then table.insert(alike, alike[key]) end
  end
end
for _, options in ipairs(alike) do
  if #options >= SHARED_BY then table.insert(parsers.shared, options[1]) end
  for _, option in ipairs(options) do option.shared = #options >= SHARED_BY end
end

--- What needs describing under a command, and the names of the shared options that it takes.
---@param command table
---@return perilune.generate.Element[] own
---@return string[] shared
function parsers.split(command)
  local own, shared = { table.unpack(command.arguments) }, {}
  for _, option in ipairs(command.options) do
    table.insert(option.shared and shared or own, option.shared and option.names[1] or option)
  end
  return own, shared
end

return parsers
