-- Compiles the app that a subcommand's options name.
local compiler = require "perilune.standalone.compiler"
local options = require "perilune.cli.options"
local report = require "perilune.cli.report"
local rotate_option = require "perilune.cli.rotate_option"

local compile_app = {}

---@param parser table
function compile_app.add_options(parser)
  parser:option("--buttons", "When touch buttons act. Release gives a pressed look, but takes more scripts.")
    :argname("press|release"):choices { "press", "release" }
  parser:option("--time-limit", "Processor time for finding the app's states; 8 by default.")
    :argname("SECONDS"):convert(options.integer("the time limit", 1, 86400))
  rotate_option.add_option(parser)
end

---@param args table
---@param model fun(preferred: string?): perilune.Model
---@return perilune.Compilation
function compile_app.compile(args, model)
  collectgarbage("generational") -- the states are kept to the end, and each layout only briefly
  local how = { model = model, buttons = args.buttons, seconds = args.time_limit, rotate = args.rotate }
  return (report.check(compiler.compile(args.app, how)))
end

return compile_app
