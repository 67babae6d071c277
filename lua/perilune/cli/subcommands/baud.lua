-- perilune baud: changes the rate that a display has saved.
local connect = require "perilune.cli.connect"
local models = require "perilune.core.model"
local options = require "perilune.cli.options"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"

local command = {}

local CODES = models.baud_codes

local function list_rates()
  local rates = {}
  for rate in pairs(CODES) do table.insert(rates, rate) end
  table.sort(rates)
  return ("%s or %d"):format(table.concat(rates, ", ", 1, #rates - 1), rates[#rates])
end

---@param parser table
function command.configure(parser)
  parser:argument("rate", "The new rate: " .. list_rates() .. ". --baud is the present one.")
    :argname("RATE"):convert(options.integer("the rate", 1, math.maxinteger))
  connect.add_options(parser)
end

---@param args table
function command.run(args)
  if not CODES[args.rate] then report.usage("the rate must be %s, not %d", list_rates(), args.rate) end
  if not args.device then report.usage("name the display with --device") end
  local display <close> = connect.open(args)
  local link, old = display.link, display.link.baud
  if not display.model:has("set_baud_code") then
    report.fail("no command changes the baud rate of a %s; see its jumpers", display.model.name)
  elseif not link:is_answered() then
    report.fail("the display does not answer at %d baud, so a change could not be confirmed; "
      .. "nothing was changed", old)
  end
  -- Try the port first, so that the display is not sent where the host cannot follow.
  if link.transport.port then
    report.check(link.transport:set_baud(args.rate))
    report.check(link.transport:set_baud(old))
  end
  report.check(display:set_baud_code(CODES[args.rate]))
  print(("The display answers at %d baud, and has saved that. From now on, add --baud %d.")
    :format(args.rate, args.rate))
  if CODES[old] and old ~= args.rate then
    print(("To go back: perilune baud %d --device %s --baud %d")
      :format(old, printable(args.device), args.rate))
  end
  print("If it is ever out of reach, the manual override in its manual restores 19200.")
end

return command
