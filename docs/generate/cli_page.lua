-- docs/cli.md: the subcommands and their options.
local parsers = require "generate.parsers"
local text = require "generate.text"

local function add_table(add, heading, rows)
  if not rows[1] then return end
  add("\n| %s | Meaning |\n|---|---|", heading)
  for _, row in ipairs(rows) do
    local meaning = row.description:gsub("%f[%w-]%-%-%l[%l-]*", "`%0`")
    add(text.row { "`" .. row.label .. "`", meaning })
  end
end

local function add_command(add, command)
  local own, shared = parsers.split(command)
  add("\n## %s\n\n%s\n\n```sh\n%s\n```", command.name, command.summary, command.usage)
  local actions, listed = {}, {}
  for index, action in ipairs(command.actions) do
    actions[index] = { label = action.usage:gsub("^%S+ %S+ ", ""), description = action.summary }
    for _, element in ipairs((parsers.split(action))) do
      if not listed[element.label] then table.insert(own, element) end
      listed[element.label] = true
    end
  end
  add_table(add, "Action", actions)
  add_table(add, "Argument", own)
  if shared[1] then add("\nShared options: `%s`.", table.concat(shared, "`, `")) end
end

return function()
  local add, lines = text.lines()
  add("\n## Shared options")
  add_table(add, "Option", parsers.shared)
  for _, command in ipairs(parsers.commands) do add_command(add, command) end
  return text.page("docs/cli.md", lines)
end
