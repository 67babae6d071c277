-- The command line: finds the subcommand, parses its arguments and runs it.
local argparse = require "argparse"
local report = require "perilune.cli.report"

local cli = {}

--- Each has a module of its name in `perilune.cli.subcommands`, loaded only when it is wanted.
---@type { [1]: string, [2]: string }[]
cli.subcommands = {
  { "run", "Run an app, reloading it as you save" },
  { "serve", "Serve LCDproc's clients" },
  { "show", "Show a text or a progress bar, and leave it there" },
  { "ask", "Ask a question, and print the answer" },
  { "new", "Start an app" },
  { "screenshot", "Save a picture of an app, with no display" },
  { "compile", "Turn an app into scripts that run with no host" },
  { "deploy", "Put a compiled app on a display" },
  { "sim", "Run the emulator alone" },
  { "exec", "Run a Lua file that uses the perilune module" },
  { "repl", "Type Lua commands for a display" },
  { "fs", "Manage the files on a display" },
  { "ports", "List the serial ports" },
  { "probe", "Identify a display" },
  { "baud", "Change a display's baud rate" },
  { "selftest", "Check a display against the emulator" },
  { "convert", "Convert fonts and images to and from device files" },
  { "disasm", "Show bytes as commands" },
}

-- A service must stop promptly, whatever its app has left waiting.
local CLOSE_LIMITS_MS = { run = 300, serve = 300 }

local function overview()
  local lines = { "Usage: perilune COMMAND [ARGUMENTS]", "", "Commands:" }
  for _, command in ipairs(cli.subcommands) do
    table.insert(lines, ("   %-12s%s"):format(command[1], command[2]))
  end
  table.insert(lines, "\n`perilune COMMAND --help` describes a command.")
  table.insert(lines, "`perilune --version` prints the version.")
  return table.concat(lines, "\n")
end

--- The parser and the module of a subcommand.
---@param name string
---@return table parser
---@return { configure: fun(parser: table), run: fun(args: table): integer? } command
function cli.parser(name)
  local names = {}
  for _, entry in ipairs(cli.subcommands) do
    if entry[1] == name then
      local command = require("perilune.cli.subcommands." .. name)
      local parser = argparse("perilune " .. name, entry[2] .. "."):help_max_width(100)
      command.configure(parser)
      return parser, command
    end
    table.insert(names, entry[1])
  end
  local hint = require("perilune.util.spelling").hint(name, names)
  report.usage("there is no command '%s'%s", name, hint or "; see perilune --help")
end

local function dispatch(arguments)
  local name = arguments[1]
  if not name then
    io.stderr:write(overview(), "\n")
    return 2
  elseif name == "--help" or name == "-h" or name == "help" then
    print(overview())
    return 0
  elseif name == "--version" then
    print("perilune " .. require("perilune.core.model").version)
    return 0
  end
  local parser, command = cli.parser(name)
  local ok, args = parser:pparse(table.move(arguments, 2, #arguments, 1, {}))
  if not ok then report.usage("%s\nSee perilune %s --help.", args, name) end
  return command.run(args) or 0
end

--- A failure that is meant for the user needs no traceback.
local function with_traceback(problem)
  if report.is_failure(problem) then return problem end
  return debug.traceback(tostring(problem), 2)
end

---@param arguments string[]
---@return integer status 0 done, 1 failed, 2 wrong usage
---@return integer? close_limit the milliseconds that closing the Lua state may take
function cli.main(arguments)
  local close_limit = CLOSE_LIMITS_MS[arguments[1]]
  local ok, result = xpcall(dispatch, with_traceback, arguments)
  if ok then return result, close_limit end
  report.log("perilune: %s", result)
  return report.is_failure(result) and result.status or 1, close_limit
end

return cli
