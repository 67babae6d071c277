-- perilune probe: says what a display is. Without --search it changes nothing.
local clock = require "perilune.clock"
local connect = require "perilune.cli.connect"
local displays = require "perilune.display"
local models = require "perilune.core.model"
local options = require "perilune.cli.options"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local transports = require "perilune.display.transport"

local command = {}

local WARNING_MS = 1500 -- time to read the warning and stop

---@param parser table
function command.configure(parser)
  connect.add_options(parser)
  parser:flag("--search", "Try the other baud rates. Bytes at a wrong rate can change a display's settings.")
end

--- Every rate that a display can be set to by code: `first`, the common ones, and then the rest.
local function rates_to_try(first)
  local all = {}
  for rate in pairs(models.baud_rates) do table.insert(all, rate) end
  table.sort(all, function(a, b) return a > b end)

  local rates = {}
  local listed = {}
  for _, rate in ipairs { first, 19200, 115200, 9600, 57600, 38400, table.unpack(all) } do
    if not listed[rate] then table.insert(rates, rate) end
    listed[rate] = true
  end
  return rates
end

--- Sends a few short probes. A display that cannot be used without --model has still answered.
local function answers_at(args, model, rate)
  local transport = report.check(transports.new(args.device, rate))
  if not transport.set_baud then
    report.usage("--search needs a serial port; the rate of %s is not set here", printable(args.device))
  end
  local display, problem, cause = displays.open(transport, clock.real(), {
    model = function() return model, false end,
    baud = rate,
    brief = true,
  })
  if display then display:close() end
  if not display and not cause then report.fail("%s", problem) end
  return cause ~= "unanswered"
end

---@return integer rate
local function search(args, model)
  if not args.device then report.usage("name the display with --device") end
  local rates = rates_to_try(args.baud or model.baud)
  if answers_at(args, model, rates[1]) then return rates[1] end
  report.log("no answer at %d baud, so the other rates are tried. Warning: a display takes bytes at a wrong "
    .. "rate as noise, which can change its saved settings. Ctrl-C stops this", rates[1])
  clock.real():run_until(function() return false end, WARNING_MS)
  for index = 2, #rates do
    report.log("trying %d baud", rates[index])
    if answers_at(args, model, rates[index]) then
      report.log("the display answers at %d baud; from now on, add --baud %d", rates[index], rates[index])
      return rates[index]
    end
  end
  return report.fail("no answer from %s at any rate; check its power and wiring, or use the manual "
    .. "override, which restores 19200", printable(args.device))
end

local function inputs(model)
  if model.touch then return "touch" end
  return #model.keys > 0 and #model.keys .. " keys" or "none"
end

---@param args table
function command.run(args)
  local named = options.model(args)
  if not named:has("read_version") then
    report.fail("the %s answers nothing, so it cannot be probed; try perilune selftest", named.name)
  end
  if args.search then args.baud = search(args, named) end
  args.needs_answer = true
  local display <close> = connect.open_or_warn(args)
  local model = display.model
  local link = display.link
  if not link:is_answered() then
    report.fail("no answer from %s, so nothing confirms that it is a %s; %s",
      link.transport.name, model.name, link.transport.advice)
  end
  local function show(label, format, ...) print(("%-10s" .. format):format(label, ...)) end
  show("device", "%s", printable(link.transport.name or "emulator"))
  show("model", "%s", model.name)
  show("firmware", "%s%s", model.firmware, model.legacy and " (legacy)" or "")
  show("screen", "%dx%d %s", model.width, model.height,
    model.kind == "graphic" and "pixels" or "characters")
  show("input", "%s", inputs(model))
  show("outputs", "%d%s", model.outputs,
    model.leds > 0 and (", or %d LEDs"):format(model.leds) or "")
  if model.storage > 0 then
    show("storage", "%d of %d bytes free", report.check(display:get_filesystem_space()),
      model.storage)
  end
  show("scripts", "%s", model:has("run_script") and "yes" or "no")
  if link.transport.set_baud then show("baud", "%d", link.baud) end
end

return command
