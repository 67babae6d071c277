-- perilune selftest: checks a display against the emulator, and says which quirks it has.
local clock = require("perilune.clock").real()
local connect = require "perilune.cli.connect"
local log = require "perilune.util.log"
local options = require "perilune.cli.options"
local perilune = require "perilune"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local selftest = require "perilune.cli.selftest"
local signals = require "perilune.cli.signals"
local summary = require "perilune.cli.selftest.summary"
local uv = require "perilune.util.loop"

local command = {}

local ANSWERS = { y = true, yes = true, n = false, no = false }

---@param parser table
function command.configure(parser)
  connect.add_options(parser)
  parser:flag("--no-questions", "Skip what needs a touch, a key or an answer.")
end

local function standard_input()
  local kind = uv.guess_handle(0)
  if kind == "tty" then return uv.new_tty(0, true) end
  local pipe = kind == "pipe" and uv.new_pipe()
  return pipe and pipe:open(0) and pipe
end

--- Reads with the loop running, so that the link and the signals are served meanwhile.
local function person_at(stream, interrupted)
  local unread = ""
  local ended = false
  local function read_line()
    if not ended then
      stream:read_start(function(_, bytes)
        unread = unread .. (bytes or "\n")
        ended = not bytes
      end)
    end
    clock:run_until(function() return unread:find("\n") or ended or interrupted() end)
    stream:read_stop()
    local line, rest = unread:match("^%s-(%g*)[^\n]*\n(.*)$")
    unread = rest or unread
    return line
  end
  local function ask(question)
    io.stderr:write(question)
    repeat
      io.stderr:write(" [y/n] ")
      local line = read_line()
      if line and ANSWERS[line:lower()] ~= nil then return ANSWERS[line:lower()] end
    until not line
    io.stderr:write("\n")
  end
  return { ask = ask, tell = log.write }
end

local function catch_signals()
  local caught = false
  signals.on_stop(function()
    if not caught then report.log("stopping, once the display is as it was") end
    caught = true
  end)
  return function() return caught end
end

---@param args table
function command.run(args)
  local model = options.model(args)
  local device = args.device or require("perilune.emulator").new(model, { baud = args.baud })
  if not args.device then report.log("no --device was given, so this is a new emulator") end
  local interrupted = catch_signals()
  local stream = args.device and not args.no_questions and standard_input()
  local findings = report.check(selftest.run {
    open = function(quirks)
      return perilune.open(device, {
        baud = args.baud, model = args.model, firmware = args.firmware, trace = args.trace, quirks = quirks,
      })
    end,
    person = stream and person_at(stream, interrupted) or nil,
    interrupted = interrupted,
    on_step = function(name) report.log("testing %s", name) end,
  })
  print(printable(summary.text(findings)))
  if interrupted() or not summary.passed(findings) then return 1 end
  return 0
end

return command
