-- perilune(1), from packaging/perilune.1.in.
local parsers = require "generate.parsers"
local text = require "generate.text"

local function roff(words)
  return "\\&" .. words:gsub("\\", "\\e"):gsub("%-", "\\-"):gsub("`(.-)`", "\\fB%1\\fR")
    :gsub(utf8.charpattern, function(character)
      if #character > 1 then return ("\\[u%04X]"):format(utf8.codepoint(character)) end
    end)
end

local function add_elements(add, elements)
  for _, element in ipairs(elements) do
    add(".TP\n\\fB%s\\fR\n%s", roff(element.label), roff(element.description))
  end
end

local function add_command(add, command)
  local own, shared = parsers.split(command)
  add('.SS "%s"\n%s', roff(command.usage), roff(command.summary))
  if shared[1] then add(roff("It takes " .. table.concat(shared, ", ") .. ".")) end
  add_elements(add, own)
  for _, action in ipairs(command.actions) do add_command(add, action) end
end

return function()
  local add_shared, shared = text.lines()
  add_elements(add_shared, parsers.shared)
  local add, commands = text.lines()
  for _, command in ipairs(parsers.commands) do add_command(add, command) end
  return text.fill("packaging/perilune.1.in", {
    VERSION = require("perilune").version,
    SHARED = table.concat(shared, "\n"),
    COMMANDS = table.concat(commands, "\n"),
  })
end
