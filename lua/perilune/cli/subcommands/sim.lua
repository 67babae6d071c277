-- perilune sim: the emulator alone, for other software to draw on.
local clock = require "perilune.clock"
local closing = require "perilune.util.closing"
local emulator = require "perilune.emulator"
local options = require "perilune.cli.options"
local picture = require "perilune.emulator.picture"
local pty = require "perilune.pty"
local report = require "perilune.cli.report"
local signals = require "perilune.cli.signals"
local terminal = require "perilune.simulator.terminal"
local web_option = require "perilune.cli.web_option"

local command = {}

---@param parser table
function command.configure(parser)
  parser:option("--pty", "Serve a pseudo-terminal, and make this path a link to it."):argname("LINK")
  parser:option("--load", "Play an app from perilune compile."):argname("DIR")
  parser:option("-o --output", "Save the screen on exit, as .png, .pbm or .txt."):argname("FILE")
  parser:flag("--paced", "Let bytes take as long as they would on a wire.")
  web_option.add_option(parser)
  parser:option("--module-type", "Claim this module type, for software that knows only older ones.")
    :argname("N"):convert(options.integer("the module type", 1, 255))
  options.add_baud(parser)
  options.add_model(parser)
end

--- Runs until told to stop. With no view, port or web page there is no way in, and so no wait.
local function serve(panel, args)
  local stopped = false
  local function stop() stopped = true end
  local _ <close> = closing(signals.on_stop(stop))
  local port = args.pty and report.check(pty.serve(panel, args.pty))
  local _ <close> = port and closing(port.close)
  local simulator <close> = web_option.open(args)
  if simulator then simulator:show(panel, args.paced) end

  local notice = port
    and ("serving %s at %d baud on %s"):format(panel.model.name, panel:status().baud, port.path)
  local notices = { notice }
  if simulator then table.insert(notices, simulator.notice) end
  local footer = notices[1] and table.concat(notices, "\n")
  local view <close>, complaint = terminal.show(panel, { on_quit = stop, footer = footer })
  if not view then
    if terminal.present() and not footer then report.fail("%s", complaint) end
    if terminal.present() then report.log("%s", complaint) end
    if not footer then return io.stdout:write(terminal.frame(panel)) end
    if notice then report.log("%s", notice) end
  end
  clock.real():run_until(function() return stopped end)
  if port then
    panel:set_paced(false)
    port.drain()
  end
end

local function new_panel(model, args)
  return emulator.new(model, { baud = args.baud, paced = args.paced, module_type = args.module_type })
end

--- A display that holds a compiled app and has just been switched on.
local function loaded_panel(args)
  local compiled = report.check(require("perilune.standalone.folder").read(args.load))
  local model = options.model(args, compiled.model)
  if tostring(model) ~= tostring(compiled.model) then
    report.fail("%s was compiled for the %s, not the %s", args.load, compiled.model, model)
  end
  local panel = new_panel(model, args)
  for _, file in ipairs(compiled.files) do report.check(panel:store(file.kind, file.id, file.bytes)) end
  panel:power_cycle()
  return panel
end

---@param args table
function command.run(args)
  local format, complaint = picture.format(args.output or ".txt")
  if not format then report.usage("%s", complaint) end
  local panel <close> = args.load and loaded_panel(args) or new_panel(options.model(args), args)
  serve(panel, args)
  if not args.output then return end
  local screen = {
    canvas = panel:canvas(), text = panel:text(), model = panel.model, status = panel:status(),
  }
  report.check(picture.save(args.output, screen))
end

return command
