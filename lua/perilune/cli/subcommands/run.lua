-- perilune run: an app on a display, or on the emulator in the terminal.
local log = require "perilune.util.log"
local mqtt_option = require "perilune.cli.mqtt_option"
local options = require "perilune.cli.options"
local running = require "perilune.cli.running"
local sandbox = require "perilune.app.sandbox"

local command = {}

---@param parser table
function command.configure(parser)
  parser:argument("app", "A .lua file, or a folder with main.lua."):argname("APP")
  running.add_options(parser)
  parser:flag("--no-reload", "Do not reload the app when its files are saved.")
  parser:option("--state", "Where the app's persist fields are kept."):argname("FILE")
  parser:option("--time-limit", "Stop app code that runs this long without a pause; 2 by default.")
    :argname("SECONDS"):convert(options.integer("the time limit", 1, 86400))
  parser:option("--memory-limit", "Stop app code that takes more memory than this; 256 by default.")
    :argname("MB"):convert(options.integer("the memory limit", 8, 1 << 20))
  mqtt_option.add_options(parser)
end

---@param args table
function command.run(args)
  local join_fleet = mqtt_option.read(args)
  return running.run(args, args.app, {
    name = args.app,
    without_terminal = join_fleet and "nothing" or "first frame",
    limits = {
      seconds = args.time_limit or sandbox.LIMITS.seconds,
      megabytes = args.memory_limit or sandbox.LIMITS.megabytes,
    },
    open_store = function(main, fields)
      local path = args.state or require("perilune.app.state_path").find(main, fields, log.write)
      return require("perilune.app.state_file").open(path, log.write)
    end,
    started = function(runner)
      local stop_reloading = not args.no_reload and require("perilune.app.auto_reload").start(runner)
      local leave_fleet = join_fleet and join_fleet(runner)
      return function()
        if stop_reloading then stop_reloading() end
        if leave_fleet then leave_fleet() end
      end
    end,
  })
end

return command
