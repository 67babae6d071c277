-- Completion for bash, from packaging/completion.bash.in.
local models = require "perilune.core.model"
local parsers = require "generate.parsers"
local text = require "generate.text"

local function joined(items, describe) return table.concat(text.distinct(items, describe), " ") end

local kinds = {}
for kind, code in pairs(models.file_kinds) do kinds[code + 1] = kind end

-- What may stand for each placeholder. "/" is any path, and "-" has nothing to offer.
local VALUES = {
  APP = "/", DIR = "/", FILE = "/", LINK = "/", ["APP|DIR"] = "/", ARGUMENTS = "/",
  DEVICE = "/ auto tcp:// i2c:",
  KIND = table.concat(kinds, " "),
  NEW_KIND = table.concat(kinds, " "),
  ["--model"] = table.concat(models.products, " "),
  ["--quirk"] = joined(models.quirks, function(quirk) return quirk.name .. "=" end),
}

local function values_of(element)
  return element.choices and table.concat(element.choices, " ")
    or VALUES[element.names and element.names[1]] or VALUES[element.value] or "-"
end

local function last_word(command) return command.name:match("%S+$") end

local function add_command(add, command)
  add("  '%s')", command.name)
  for _, option in ipairs(command.options) do
    for _, name in ipairs(option.names) do
      add("    options[%s]='%s'", name, option.value and values_of(option) or "")
    end
  end
  local places = {}
  for index, argument in ipairs(command.arguments) do places[index] = "'" .. values_of(argument) .. "'" end
  if command.actions[1] then places = { "'" .. joined(command.actions, last_word) .. "'" } end
  local last = command.arguments[#command.arguments]
  add("    places=(%s) rest='%s' actions='%s' ;;", table.concat(places, " "),
    last and last.repeats and values_of(last) or "-", joined(command.actions, last_word))
  for _, action in ipairs(command.actions) do add_command(add, action) end
end

return function()
  local add, cases = text.lines()
  for _, command in ipairs(parsers.commands) do add_command(add, command) end
  return text.fill("packaging/completion.bash.in", {
    COMMANDS = joined(parsers.commands, last_word),
    CASES = table.concat(cases, "\n"),
  })
end
