-- perilune exec: runs a Lua file with `perilune` and `display` defined.
local connect = require "perilune.cli.connect"
local report = require "perilune.cli.report"
local script_globals = require "perilune.cli.script_globals"

local command = {}

---@param parser table
function command.configure(parser)
  parser:argument("file", "The script, or - for standard input. In it, `display` is the display "
    .. "that the options name."):argname("FILE")
  parser:argument("arguments", "Passed to the script, as ... and `arg`."):args("*")
  connect.add_options(parser)
  parser:flag("--wait", "Wait for a display that is not there yet.")
end

-- The frames below the script's own are Perilune's, and of no use to its author.
local function with_traceback(problem)
  if report.is_failure(problem) then return problem end
  local text = tostring(problem)
  if not text:find("\nstack traceback:") then text = debug.traceback(text, 2) end
  return (text:gsub("\n%s*%[C%]: in function 'xpcall'.*", ""))
end

---@param args table
function command.run(args)
  local path = args.file
  if path == "-" then path = nil end
  local script = report.check(loadfile(path, "t"))
  script_globals.define(args)
  rawset(_G, "arg", { [0] = args.file, table.unpack(args.arguments) })
  local ok, problem = xpcall(script, with_traceback, table.unpack(args.arguments))
  local closed, reason = script_globals.finish()
  if report.is_failure(problem) then error(problem) end
  report.check(ok, problem)
  report.check(closed, reason)
end

return command
