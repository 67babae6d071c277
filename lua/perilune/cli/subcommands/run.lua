-- perilune run: an app on a display, or on the emulator in the terminal.
local log = require "perilune.util.log"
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
end

---@param args table
function command.run(args)
  return running.run(args, args.app, {
    name = args.app,
    without_terminal = "first frame",
    limits = {
      seconds = args.time_limit or sandbox.LIMITS.seconds,
      megabytes = args.memory_limit or sandbox.LIMITS.megabytes,
    },
    open_store = function(main)
      local path = args.state or require("perilune.app.state_path").find(main)
      return require("perilune.app.state_file").open(path, log.write)
    end,
    started = function(runner)
      if not args.no_reload then return require("perilune.app.auto_reload").start(runner) end
    end,
  })
end

return command
