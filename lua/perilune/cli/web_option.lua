-- The --web option of `run` and `sim`. The HTTP library is loaded only once the option is given.
--
--   local simulator <close> = web_option.open(args)
--   if simulator then simulator:show(emulator) end
local options = require "perilune.cli.options"
local report = require "perilune.cli.report"

local web_option = {}

local ANY_PORT = "0"

--- Adds a port after a bare `--web`. Otherwise argparse would take the APP of `--web APP` for one.
local function with_port(words)
  local result = {}
  for index, word in ipairs(words) do
    table.insert(result, word)
    if word == "--web" and not tonumber(words[index + 1] or "") then table.insert(result, ANY_PORT) end
  end
  return result
end

---@param parser table
function web_option.add_option(parser)
  parser:option("--web", "Show the display in a browser too, on this port or a free one.")
    :args("?"):argname("PORT"):convert(options.integer("the port", 0, 65535))
  local parse = parser.pparse
  function parser:pparse(words) return parse(self, with_port(words)) end
end

--- If --web was given, starts listening and prints the URL. Fails through `cli.report`.
---@param args table
---@return perilune.web.Simulator?
function web_option.open(args)
  if not args.web then return nil end
  local simulator = report.check(require("perilune.simulator.web").new(args.web[1] or 0))
  io.stdout:write(simulator.notice, "\n"):flush()
  return simulator
end

return web_option
