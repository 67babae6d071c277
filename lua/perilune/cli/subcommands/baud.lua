-- perilune baud: changes the rate that a display has saved.
local connect = require "perilune.cli.connect"
local models = require "perilune.core.model"
local options = require "perilune.cli.options"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"

local command = {}

---@param known table<integer, any> rates are its keys
local function list_rates(known)
  local rates = {}
  for rate in pairs(known) do table.insert(rates, rate) end
  table.sort(rates)
  return ("%s or %d"):format(table.concat(rates, ", ", 1, #rates - 1), rates[#rates])
end

---@param parser table
function command.configure(parser)
  local rates = list_rates(models.baud_rates)
  parser:argument("rate", ("The new rate, if the model has it: %s. --baud is the present one."):format(rates))
    :argname("RATE"):convert(options.integer("the rate", 1, math.maxinteger))
  connect.add_options(parser)
end

---@param args table
function command.run(args)
  if not models.baud_rates[args.rate] then
    report.usage("the rate must be %s, not %d", list_rates(models.baud_rates), args.rate)
  end
  if not args.device then report.usage("name the display with --device") end
  args.needs_answer = true
  local display <close> = connect.open(args)
  local link = display.link
  local model = display.model
  local old = link.baud
  local codes = model.baud_codes
  if not model:has("set_baud_code") then
    report.fail("no command is known to change the baud rate of a %s; see its jumpers, or the "
      .. "manual's page on models for a later revision to name with --model", model.name)
  elseif not codes[args.rate] then
    report.usage("on a %s the rate must be %s, not %d", model.name, list_rates(codes), args.rate)
  elseif not link:is_answered() then
    report.fail("the display does not answer at %d baud, so a change could not be confirmed; "
      .. "nothing was changed", old)
  end
  -- Try the port first, so that the display is not sent where the host cannot follow.
  if link.transport.port then
    report.check(link.transport:set_baud(args.rate))
    report.check(link.transport:set_baud(old))
  end
  report.check(display:set_baud_code(codes[args.rate]))
  print(("The display answers at %d baud, and has saved that. From now on, add --baud %d.")
    :format(args.rate, args.rate))
  if codes[old] and old ~= args.rate then
    print(("To go back: perilune baud %d --device %s --baud %d")
      :format(old, printable(args.device), args.rate))
  end
  print("If it is ever out of reach, the manual override in its manual restores 19200.")
end

return command
