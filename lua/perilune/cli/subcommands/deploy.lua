-- perilune deploy: puts an app on a display to run there alone, or takes it off.
local compile_app = require "perilune.cli.compile_app"
local connect = require "perilune.cli.connect"
local deploy = require "perilune.standalone.deploy"
local folder = require "perilune.standalone.folder"
local options = require "perilune.cli.options"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local summary = require "perilune.standalone.compiler.summary"

local command = {}

---@param parser table
function command.configure(parser)
  parser:argument("app", "An app, or a folder from perilune compile."):argname("APP|DIR"):args("?")
  parser:flag("--remove", "Take the deployed app off the display.")
  parser:flag("--verify", "Read back the unchanged files too, and replace any that are wrong.")
  compile_app.add_options(parser)
  connect.add_options(parser)
end

local function progress_bars()
  local bars = {}
  return function(stage, done, total)
    bars[stage] = bars[stage] or report.progress(stage)
    bars[stage](done, total)
  end
end

local function install(args, display, compiled)
  if not compiled then
    compiled = compile_app.compile(args, function() return display.model end)
    report.log("%s", summary.summary(compiled):sub(1, -2))
  end
  local how = { on_progress = progress_bars(), verify = args.verify }
  local outcome = report.check(deploy.install(display, compiled, how))
  local changes = "it was up to date, so nothing was written"
  if outcome.uploaded > 0 then
    changes = ("%d files uploaded and read back, %d unchanged, %d old ones removed")
      :format(outcome.uploaded, outcome.kept, outcome.removed)
  end
  print(printable.line(("%s is running on the %s: %s"):format(compiled.name, display.model.name, changes)))
  return outcome
end

local function remove(display)
  local outcome = report.check(deploy.remove(display, progress_bars()))
  if outcome.removed == 0 then
    print("the display holds no deployed app")
  else
    print(("removed the app's %d files"):format(outcome.removed))
  end
  return outcome
end

---@param args table
function command.run(args)
  options.model(args) -- reports a wrong option before any other problem
  if (args.app and args.remove) or not (args.app or args.remove) then
    report.usage("give either an app to deploy or --remove")
  end
  if not args.device then
    report.usage("name the display with --device; to try an app without one, use perilune sim --load")
  end
  local compiled = args.app and folder.is_compiled(args.app) and report.check(folder.read(args.app))
  if (args.buttons or args.time_limit or args.rotate) and (compiled or args.remove) then
    report.usage("--buttons, --rotate and --time-limit are for an app's source")
  end
  local display <close> = connect.open(args)
  local outcome = args.remove and remove(display) or install(args, display, compiled)
  if outcome.needs_power_cycle then
    report.log("switch the display off and on to free the keys that the old app used")
  end
end

return command
