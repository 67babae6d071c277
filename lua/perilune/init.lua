-- Perilune's module: opens Matrix Orbital displays and runs the loop that serves them.
local clock = require "perilune.clock"
local models = require "perilune.core.model"
local serial_line = require "perilune.util.serial_line"

local perilune = { version = models.version }

--- Describes a model, with no device: `name` is a part number, and `firmware` a version such as "8.6".
---@type fun(name: string|perilune.Model, firmware?: string, quirks?: table): perilune.Model
perilune.model = models.new

---@class perilune.OpenOptions
---@field baud? integer the model's rate from the factory by default, which is 19200 on most
---@field model? string|perilune.Model read from the display by default
---@field firmware? string such as "8.6"; read from the display by default
---@field quirks? table<string, boolean|integer> values for the open questions about this unit, by name
---@field wait? boolean|fun(reason: string) keep trying until the display appears, saying why not
---@field trace? boolean|fun(line: string) spell out commands and events; true is standard error
---@field redraws? boolean you will clear the screen, so a byte that guards the baud rate may print
---@field clock? perilune.Clock an emulator's own by default, and otherwise the real one

local option_types = {
  baud = "number",
  model = "string or userdata",
  firmware = "string",
  quirks = "table",
  wait = "boolean or function",
  trace = "boolean or function",
  redraws = "boolean",
  clock = "table",
}

local function check_options(options)
  if type(options) ~= "table" then error("open: the options must be a table", 3) end
  for name, value in pairs(options) do
    if not option_types[name] then
      local hint = require("perilune.util.spelling").suggest(name, option_types)
      error(("open: there is no option '%s'%s"):format(name, hint), 3)
    elseif not option_types[name]:find(type(value)) then
      error(("open: %s must be a %s, got %s"):format(name, option_types[name], type(value)), 3)
    end
  end
  -- Until the display says what it is, the default model carries the quirks and the firmware.
  local ok, model = pcall(models.new, options.model or models.DEFAULT, options.firmware, options.quirks)
  if not ok then error("open: " .. model, 3) end
  local baud = math.tointeger(options.baud or model.baud)
  local lowest, highest = serial_line.LOWEST_BAUD, serial_line.HIGHEST_BAUD
  if not baud or baud < lowest or baud > highest then
    error(("open: baud must be %d to %d, got %s"):format(lowest, highest, options.baud), 3)
  end
  return baud, model
end

--- Opens a display and identifies it.
---@param device string|perilune.Emulator a path, "auto", "tcp://HOST:PORT", "i2c:BUS[:ADDR]" or an emulator
---@param options? perilune.OpenOptions
---@return perilune.Display? display
---@return string? message
function perilune.open(device, options)
  options = options or {}
  local baud, model = check_options(options)
  local transport = device
  if type(device) == "string" then
    local problem
    transport, problem = require("perilune.display.transport").new(device, baud, options.model and model)
    if not transport then return nil, problem end
  elseif type(device) ~= "table" or not device.attach then
    error(("open: the device must be a name or an emulator, got %s"):format(type(device)), 2)
  end

  if transport.model and not options.baud then baud = transport.model.baud end
  if transport.polled then baud = transport.baud end

  local function assumed_model()
    if options.model or not transport.model then return model, options.model ~= nil end
    return models.new(transport.model, options.firmware, options.quirks), true
  end
  local time = options.clock or transport.clock or clock.real()
  local display, problem = require("perilune.display").open(transport, time, {
    model = assumed_model,
    fixed_firmware = options.firmware ~= nil,
    baud = baud,
    redraws = options.redraws,
    wait = options.wait,
    trace = options.trace,
  })
  if not display then return nil, problem end
  return display
end

local stopped = false

--- Serves events until `perilune.stop` is called or nothing is left to wait for. An error in a
--- listener ends it and is raised here.
function perilune.run()
  if clock.real():is_running() then error("run: the loop is already running", 2) end
  clock.real():run_until(function() return stopped end)
  stopped = false
end

--- Makes `perilune.run` return, at once if it has yet to be called.
function perilune.stop() stopped = true end

return perilune
