-- perilune run: an app on a display, or on the emulator in the terminal.
local clock = require("perilune.clock").real()
local closing = require "perilune.util.closing"
local connect = require "perilune.cli.connect"
local log = require "perilune.util.log"
local options = require "perilune.cli.options"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local runners = require "perilune.app.runner"
local sandbox = require "perilune.app.sandbox"
local signals = require "perilune.cli.signals"
local systemd = require "perilune.cli.systemd"
local uv = require "perilune.util.loop"
local web_option = require "perilune.cli.web_option"

local command = {}

local CLOSE_LIMIT_MS, LARGE_UPLOAD = 200, 2048

---@param parser table
function command.configure(parser)
  parser:argument("app", "A .lua file, or a folder with main.lua."):argname("APP")
  connect.add_options(parser)
  web_option.add_option(parser)
  parser:flag("--wait", "Wait for a display that is not there yet.")
  parser:flag("--no-reload", "Do not reload the app when its files are saved.")
  parser:option("--state", "Where the app's persist fields are kept."):argname("FILE")
  parser:option("--time-limit", "Stop app code that runs this long without a pause; 2 by default.")
    :argname("SECONDS"):convert(options.integer("the time limit", 1, 86400))
  parser:option("--memory-limit", "Stop app code that takes more memory than this; 256 by default.")
    :argname("MB"):convert(options.integer("the memory limit", 8, 1 << 20))
end

local function upload_progress()
  local bar
  return function(sent, total)
    if total < LARGE_UPLOAD or sent >= total and not bar then return end
    bar = bar or report.progress("storing fonts and images")
    bar(sent, total)
    if sent >= total then bar = nil end
  end
end

local function load_app(args, in_terminal)
  return report.check(runners.new(args.app, {
    clock = clock,
    log = log.write,
    print = in_terminal and log.write or function(text) print(printable(text)) end,
    on_progress = args.device and upload_progress(),
    trace = args.trace and function(bytes, ms) report.log("frame: %d bytes, %.1f ms", bytes, ms) end,
    limits = {
      seconds = args.time_limit or sandbox.LIMITS.seconds,
      megabytes = args.memory_limit or sandbox.LIMITS.megabytes,
    },
    open_store = function(main)
      local state_file = require "perilune.app.state_file"
      return state_file.open(args.state or state_file.default_path(main), log.write)
    end,
  }))
end

--- Until the display is open there is nothing to tidy, so a signal may simply exit.
local function catch_signals(runner)
  signals.on_stop(function()
    if not runner.session then require("perilune.core.service").exit() end
    runner:quit()
  end)
end

--- With no terminal to operate it from, one frame is all that there is to show.
local function print_first_frame(runner, emulator)
  clock:run_until(function() return runner:idle() end)
  runner.display:flush()
  print(require("perilune.simulator.terminal").frame(emulator))
  return runner.exit_status or runner.last_failure and 1 or 0
end

local function has_terminal()
  return uv.guess_handle(0) == "tty" and uv.guess_handle(1) == "tty"
    and require("perilune.simulator.terminal").present()
end

--- Shows the emulator in the terminal, where the log and the app's prints go too.
local function open_terminal(runner, emulator, simulator)
  local view, complaint = require("perilune.simulator.terminal").show(emulator, {
    on_quit = function() runner:quit() end,
    keymap = runner.program.definition.keymap,
    footer = simulator and simulator.notice,
  })
  if not view then return (simulator and report.log or report.fail)("%s", complaint) end
  log.redirect(function(line) view:log(line) end)
  return closing(function()
    log.redirect(nil)
    view:close()
  end)
end

---@param args table
function command.run(args)
  local in_terminal = not args.device and has_terminal()
  io.stdout:setvbuf("line")
  local service <close> = systemd.start(clock, log.write)
  local runner = load_app(args, in_terminal)
  catch_signals(runner)
  local simulator <close> = web_option.open(args)
  args.redraws = args.device ~= nil
  local display, emulator = connect.open(args, runner.program.definition.model,
    function(reason) service:waiting(reason) end)
  if simulator then simulator:follow(args.app, runner, display, emulator) end
  local _ <close> = in_terminal and open_terminal(runner, emulator, simulator)
  local hand_back
  local _ <close> = closing(function()
    runner:stop()
    if hand_back then hand_back() end
    display:close(CLOSE_LIMIT_MS)
  end)

  runner:start(display)
  hand_back = args.device and require("perilune.standalone.deploy.handover").begin(runner)
  service:follow(runner)
  if emulator and not (in_terminal or simulator) then return print_first_frame(runner, emulator) end
  local stop_watching = not args.no_reload and require("perilune.app.reload").watch(runner)
  clock:run_until(function() return runner.quitting end)
  if stop_watching then stop_watching() end
  return runner.exit_status
end

return command
