-- perilune serve: a server for LCDproc's clients.
local clock = require("perilune.clock").real()
local keys = require "perilune.lcdproc.panel.keys"
local listeners = require "perilune.lcdproc.listener"
local log = require "perilune.util.log"
local options = require "perilune.cli.options"
local panel = require "perilune.lcdproc.panel"
local report = require "perilune.cli.report"
local running = require "perilune.cli.running"
local servers = require "perilune.lcdproc.server"

local command = {}

local DEFAULT_ADDRESS = { host = "127.0.0.1", port = 13666 }
local MODES = { "open", "on", "off" }

local function read_size(text)
  local columns, rows = text:match("^([1-9]%d?%d?)x([1-9]%d?%d?)$")
  if columns then return { columns = tonumber(columns), rows = tonumber(rows) } end
  return nil, ("the size is COLUMNSxROWS, as in 20x4, not '%s'"):format(text)
end

local function read_key(text)
  local key, name = text:match("^(.-)=([!-~]+)$")
  if key and keys.exists(key) then return { key = key, name = name } end
  return nil, ("--key takes a letter from A to Y or a key's own name, and then the clients' name for it,"
    .. " as in A=Up or bottom_left=Help, not '%s'"):format(text)
end

-- systemd cannot leave an argument out, so the service unit passes its APP even when that is empty.
local function read_no_app(text)
  if text == "" then return text end
  return nil, ("serve runs no app, but was given '%s'; for the service, remove APP"):format(text)
end

---@param parser table
function command.configure(parser)
  parser:argument("app"):args("?"):hidden(true):convert(read_no_app)
  parser:option("--listen", "Where clients connect; 127.0.0.1:13666 by default. May be repeated.")
    :argname("HOST:PORT"):count("*"):convert(listeners.parse)
  running.add_options(parser)
  parser:option("--size", "The columns and rows that clients get, such as 20x4.")
    :argname("COLUMNSxROWS"):convert(read_size)
  parser:option("--key", "What clients call a key, such as A=Up. May be repeated.")
    :argname("KEY=NAME"):count("*"):convert(read_key)
  parser:option("--duration", "How long each screen's turn is, unless it says; 4 by default.")
    :argname("SECONDS"):convert(options.integer("the duration", 1, 86400))
  parser:flag("--hold", "Start with the screens not taking turns.")
  parser:option("--frame-interval", "The time that clients' speeds and durations count; 125 by default.")
    :argname("MS"):convert(options.integer("the frame interval", 10, 1000))
  parser:option("--heartbeat", "Show the beating heart; with open, the default, each screen decides.")
    :choices(MODES)
  parser:option("--backlight", "Keep the light on or off; with open, the default, clients decide.")
    :choices(MODES)
  parser:option("--brightness", "The light's level while it is on, 0 to 255; 255 by default.")
    :argname("N"):convert(options.integer("the brightness", 0, 255))
  parser:option("--off-brightness", "The light's level while it is off; 0 by default.")
    :argname("N"):convert(options.integer("the brightness", 0, 255))
  parser:option("--hello", "A line to show while no client has a screen. May be repeated.")
    :argname("TEXT"):count("*")
end

local function new_server(args)
  return servers.new(clock, {
    frame_ms = args.frame_interval,
    turn_ms = args.duration and args.duration * 1000,
    hold = args.hold,
    heartbeat = args.heartbeat,
    backlight = args.backlight,
    hello = args.hello[1] and args.hello,
  })
end

local function new_app(args, server)
  local names = {}
  for _, choice in ipairs(args.key) do names[choice.key] = choice.name end
  return panel.app(server, {
    size = args.size, keys = names, brightness = args.brightness, off_brightness = args.off_brightness,
  })
end

local function check_size(wanted, size)
  if not wanted or wanted.columns == size.columns and wanted.rows == size.rows then return end
  report.usage("--size %dx%d does not fit on this display; try %dx%d",
    wanted.columns, wanted.rows, size.columns, size.rows)
end

local function announce(listener)
  for _, address in ipairs(listener.addresses) do
    report.log("listening for LCDproc clients on %s", listeners.format(address))
    if not listeners.is_loopback(address) then
      report.log("the protocol has no login: anyone who can reach that address can use the display,"
        .. " its keys and its outputs")
    end
  end
end

---@param args table
function command.run(args)
  -- Before the display is opened, so that a port that is taken is reported with nothing changed.
  local addresses = args.listen[1] and args.listen or { DEFAULT_ADDRESS }
  local listener <close> = report.check(listeners.open(addresses, log.write))
  local server = new_server(args)
  return running.run(args, new_app(args, server), {
    name = "serve",
    without_terminal = "nothing",
    started = function(runner)
      check_size(args.size, server.size)
      function server.on_change() runner:refresh() end
      listener:start(server)
      announce(listener)
      return function() listener:close() end
    end,
  })
end

return command
