-- Compiles the app that a subcommand's options name.
local compiler = require "perilune.compiler"
local report = require "perilune.cli.report"

local building = {}

---@param parser table
function building.add_options(parser)
  parser:option("--buttons", "When touch buttons act. Release gives a pressed look, but takes more scripts.")
    :argname("WHEN"):choices { "press", "release" }
end

---@param args table
---@param model fun(preferred: string?): perilune.Model
---@return perilune.Compilation
function building.compile(args, model)
  collectgarbage("generational") -- the states live to the end, and each layout dies young
  return (report.check(compiler.compile(args.app, { model = model, buttons = args.buttons })))
end

return building
