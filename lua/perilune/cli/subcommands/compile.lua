-- perilune compile: an app as scripts that run on the display with no host.
local compile_app = require "perilune.cli.compile_app"
local folder = require "perilune.standalone.folder"
local listing = require "perilune.standalone.compiler.listing"
local options = require "perilune.cli.options"
local report = require "perilune.cli.report"
local summary = require "perilune.standalone.compiler.summary"

local command = {}

---@param parser table
function command.configure(parser)
  parser:argument("app", "A .lua file, or a folder with main.lua."):argname("APP")
  parser:option("-o --output", "The folder to write. Without it the app is only checked."):argname("DIR")
  compile_app.add_options(parser)
  options.add_model(parser)
end

---@param args table
function command.run(args)
  local compilation = compile_app.compile(args, function(preferred) return options.model(args, preferred) end)
  if args.output then
    report.check(folder.write(args.output, compilation, {
      ["report.txt"] = summary.full(compilation),
      ["listing.txt"] = listing.text(compilation),
      ["states.dot"] = listing.graph(compilation),
    }))
  end
  io.stdout:write(summary.summary(compilation))
end

return command
