-- The options that subcommands share.
local models = require "perilune.core.model"
local report = require "perilune.cli.report"
local serial_line = require "perilune.util.serial_line"

local options = {}

options.DEFAULT_MODEL = models.DEFAULT

local ANSWERS = {
  yes = true, on = true, ["true"] = true,
  no = false, off = false, ["false"] = false,
}

--- Adds --model, --firmware and --quirk.
---@param parser table
function options.add_model(parser)
  parser:option("--model", "The part number on the display's label."):argname("NAME")
  parser:option("--firmware", "The firmware version, such as 8.6."):argname("X.Y")
  parser:option("--quirk", "Settles an open question about this unit; see perilune selftest.")
    :argname("NAME=VALUE"):count("*")
end

--- A converter for argparse that takes whole numbers in a range.
---@param what string
---@param lowest integer
---@param highest integer
---@return fun(text: string): integer?, string?
function options.integer(what, lowest, highest)
  return function(text)
    local number = math.tointeger(tonumber(text) or 0.5)
    if number and number >= lowest and number <= highest then return number end
    return nil, ("%s must be a whole number from %d to %d, not '%s'"):format(
      what, lowest, highest, text)
  end
end

--- Adds --baud.
---@param parser table
function options.add_baud(parser)
  parser:option("--baud", "The display's baud rate (19200 from the factory)."):argname("N")
    :convert(options.integer("the baud rate", serial_line.LOWEST_BAUD, serial_line.HIGHEST_BAUD))
end

--- Adds --device and --baud to those of `add_model`.
---@param parser table
function options.add_device(parser)
  parser:option("--device", "A path, tcp://HOST:PORT, i2c:BUS[:ADDRESS] or auto."):argname("DEVICE")
  options.add_baud(parser)
  options.add_model(parser)
end

--- The quirks given, as `perilune.model` takes them.
---@param args table
---@return table<string, boolean|integer|string>
function options.quirks(args)
  local quirks = {}
  for _, setting in ipairs(args.quirk or {}) do
    local name, value = setting:match("^(.-)=(.*)$")
    if not name then report.usage("--quirk takes NAME=VALUE, not '%s'", setting) end
    local answer = ANSWERS[value:lower()]
    if answer == nil then answer = value end
    quirks[name] = answer
  end
  return quirks
end

--- The model that the options name, else `default`, else the usual one.
---@param args table
---@param default? string|perilune.Model
---@return perilune.Model
function options.model(args, default)
  local ok, model = pcall(models.new, args.model or default or options.DEFAULT_MODEL,
    args.firmware, options.quirks(args))
  if not ok then report.usage("%s", model) end
  return model
end

return options
