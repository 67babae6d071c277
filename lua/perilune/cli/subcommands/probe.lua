-- perilune probe: says what a display is. It changes nothing.
local connect = require "perilune.cli.connect"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"

local command = {}

command.configure = connect.add_options

local function inputs(model)
  if model.touch then return "touch" end
  return #model.keys > 0 and #model.keys .. " keys" or "none"
end

---@param args table
function command.run(args)
  local display <close> = connect.open_or_warn(args)
  local model, link = display.model, display.link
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
