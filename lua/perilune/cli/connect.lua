-- Opens the display that a subcommand's options name.
local options = require "perilune.cli.options"
local perilune = require "perilune"
local report = require "perilune.cli.report"

local connect = {}

--- A named display is driven even if it says nothing, so a wrong rate would go unnoticed.
local function warn_if_silent(display)
  local link = display.link
  if link:is_answered() or not display.model:has("read_version") then return end
  report.log("no answer from %s, so it is driven as a %s with nothing to confirm that. If its screen "
    .. "stays blank or garbled, %s", link.transport.name, display.model.name, link.transport.advice)
end

--- Without --device the display is an emulator, which is then the second result. `args.wait`,
--- `args.redraws` and `args.trace` are as in `perilune.open`. With `args.needs_answer` the caller
--- deals with a display that says nothing; otherwise that is logged.
---@param args table
---@param default_model? string|perilune.Model the emulator's, unless --model is given
---@param on_wait? fun(reason: string) told, as the user is, why the display is not there yet
---@return perilune.Display display
---@return perilune.Emulator? emulator
function connect.open(args, default_model, on_wait)
  local function say_why_waiting(reason)
    report.log("waiting for the display: %s", reason)
    if on_wait then on_wait(reason) end
  end
  local model = options.model(args, default_model) -- also refuses wrong options as wrong usage
  local emulator = not args.device
    and require("perilune.emulator").new(model, { baud = args.baud }) or nil
  local display = report.check(perilune.open(emulator or args.device, {
    baud = args.baud,
    model = args.model,
    firmware = args.firmware,
    quirks = options.quirks(args),
    redraws = args.redraws,
    wait = args.wait and say_why_waiting or nil,
    trace = args.trace,
  }))
  display.link.on_warning = function(text) report.log("%s", text) end
  if not args.needs_answer then warn_if_silent(display) end
  return display, emulator
end

--- Adds the options that `connect.open` reads, but for --wait.
---@param parser table
function connect.add_options(parser)
  options.add_device(parser)
  parser:flag("--trace", "Show each command and event on standard error.")
end

--- The same as `connect.open`, for a subcommand that is mostly of use with a real display.
---@param args table
---@return perilune.Display
function connect.open_or_warn(args)
  local display, emulator = connect.open(args)
  if emulator then report.log("no --device was given, so this is a new emulator") end
  return display
end

return connect
