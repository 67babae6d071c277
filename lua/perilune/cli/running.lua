-- Runs an app until it quits or a signal comes: on a display, or on the emulator in the terminal or a
-- browser. `run` is little more than this, and the subcommands that build their own app use it too.
local clock = require("perilune.clock").real()
local closing = require "perilune.util.closing"
local connect = require "perilune.cli.connect"
local log = require "perilune.util.log"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local rotate_option = require "perilune.cli.rotate_option"
local runners = require "perilune.app.runner"
local service_core = require "perilune.core.service"
local signals = require "perilune.cli.signals"
local systemd = require "perilune.cli.systemd"
local uv = require "perilune.util.loop"
local web_option = require "perilune.cli.web_option"

local running = {}

local CLOSE_LIMIT_MS = 200
local LAST_FRAME_LIMIT_MS = 60000
local LARGE_UPLOAD = 2048

---@class perilune.RunningOptions
---@field name string for the web page
---@field limits? perilune.Limits
---@field open_store? perilune.OpenStore
---@field prepare? fun(runner: perilune.Runner, display: perilune.Display, emulator?: perilune.Emulator)
--- called once the display is open, before the app starts. It may call `report.fail`.
---@field started? fun(runner: perilune.Runner): function? its result is called before the app is stopped
---@field without_terminal? "first frame"|"last frame"|"nothing" what to print when the emulator has no
--- terminal or browser to be seen in. After the first frame the app is stopped. The last by default.
---@field skip_terminal_view? boolean never show the emulator in the terminal; the app ends too soon for that
---@field on_unseen? fun() called after `prepare` if the emulator has no terminal or browser to be seen in
---@field keep_picture? boolean leave the last frame on the display
---@field signal_status? integer the exit status after a signal; 0 by default

--- Adds the options that `running.run` reads.
---@param parser table
function running.add_options(parser)
  connect.add_options(parser)
  rotate_option.add_option(parser)
  web_option.add_option(parser)
  parser:flag("--wait", "Wait for a display that is not there yet.")
  parser:flag("--headless", "Keep running on the emulator with no terminal, and print no frame.")
end

local function upload_progress()
  local bar
  return function(sent, total)
    local is_done = sent >= total
    if total < LARGE_UPLOAD or (is_done and not bar) then return end
    bar = bar or report.progress("storing fonts and images")
    bar(sent, total)
    if is_done then bar = nil end
  end
end

local function print_safely(text) print(printable(text)) end

local function trace_frame(bytes, ms) report.log("frame: %d bytes, %.1f ms", bytes, ms) end

local function load_app(args, app, how, in_terminal)
  return report.check(runners.new(app, {
    clock = clock,
    log = log.write,
    print = in_terminal and log.write or print_safely,
    on_progress = args.device and upload_progress(),
    trace = args.trace and trace_frame,
    rotate = args.rotate,
    limits = how.limits,
    open_store = how.open_store,
  }))
end

--- Until the app has started there is nothing to tidy, so a signal may simply exit.
local function catch_signals(runner, status)
  signals.on_stop(function()
    if runner.session then return runner:quit(status) end
    service_core.exit(status)
  end)
end

--- An error in any callback of the loop is raised by `clock:run_until`, so the outputs are turned off
--- before the process ends. Left to itself, luv would exit at once.
local function catch_callback_errors()
  local raise = clock:guard(function(problem) error(problem, 0) end)
  service_core.on_callback_error(function(problem) raise(debug.traceback(tostring(problem), 2)) end)
end

local function has_terminal()
  if uv.guess_handle(0) ~= "tty" or uv.guess_handle(1) ~= "tty" then return false end
  return require("perilune.simulator.terminal").present()
end

--- Shows the emulator in the terminal, where the log and the app's prints go too.
local function open_terminal(runner, emulator, simulator, status)
  local view, complaint = require("perilune.simulator.terminal").show(emulator, {
    on_quit = function() runner:quit(status) end,
    keymap = runner.program.definition.keymap,
    footer = simulator and simulator.notice,
  })
  if not view then
    if not simulator then report.fail("%s", complaint) end
    return report.log("%s", complaint)
  end
  log.redirect(function(line) view:log(line) end)
  return closing(function()
    log.redirect(nil)
    view:close()
  end)
end

local function finish_drawing(runner)
  clock:run_until(function() return runner:idle() or not runner.display.connected end, LAST_FRAME_LIMIT_MS)
  if runner.display.connected then runner.display:flush() end
end

local function print_frame(runner, emulator)
  finish_drawing(runner)
  print(require("perilune.simulator.terminal.screen_rows").frame(emulator))
end

--- Runs an app to its end.
---@param args table with the options of `add_options`
---@param app string|perilune.AppDefinition its path, or what `ui.app` returned
---@param how perilune.RunningOptions
---@return integer? status
function running.run(args, app, how)
  local in_terminal = not (args.device or args.headless or how.skip_terminal_view) and has_terminal()
  io.stdout:setvbuf("line")
  local service <close> = systemd.start(clock, log.write)
  local runner = load_app(args, app, how, in_terminal)
  catch_signals(runner, how.signal_status)
  catch_callback_errors()
  local simulator <close> = web_option.open(args)
  args.redraws = args.device ~= nil
  local display, emulator = connect.open(args, runner.program.definition.model,
    function(reason) service:waiting(reason) end)
  if simulator then simulator:follow(how.name, runner, display, emulator) end
  local _ <close> = in_terminal and open_terminal(runner, emulator, simulator, how.signal_status)

  local hand_back, keep_picture
  local _ <close> = closing(function()
    runner:stop { keep_picture = keep_picture }
    if hand_back and not keep_picture then hand_back() end
    display:close(CLOSE_LIMIT_MS)
  end)
  if how.prepare then how.prepare(runner, display, emulator) end
  local is_unseen = emulator and not (in_terminal or simulator or args.headless)
  if is_unseen and how.on_unseen then how.on_unseen() end
  runner:start(display)
  if args.device then hand_back = require("perilune.standalone.deploy.handover").begin(runner) end
  service:follow(runner)

  local to_print = is_unseen and (how.without_terminal or "last frame")
  if to_print == "first frame" then
    print_frame(runner, emulator)
    if runner.exit_status then return runner.exit_status end
    return runner:problem() and 1 or 0
  end

  local finish = how.started and how.started(runner)
  local _ <close> = finish and closing(function() finish() end)
  clock:run_until(function() return runner.quitting end)
  if to_print == "last frame" then print_frame(runner, emulator) end
  if how.keep_picture then finish_drawing(runner) end
  keep_picture = how.keep_picture
  return runner.exit_status
end

return running
