-- The --mqtt option of `run`, and those that go with it. Nothing of MQTT is loaded without it.
--
--   local join = mqtt_option.read(args)
--   local leave = join and join(runner)
local file = require "perilune.util.file"
local report = require "perilune.cli.report"
local text_file = require "perilune.util.text_file"
local uv = require "perilune.util.loop"

local mqtt_option = {}

local USERNAME_VARIABLE, PASSWORD_VARIABLE = "PERILUNE_MQTT_USERNAME", "PERILUNE_MQTT_PASSWORD"

---@param parser table
function mqtt_option.add_options(parser)
  parser:option("--mqtt", "Publish the app's exposed fields on this broker: mqtt[s]://[USER@]HOST[:PORT].")
    :argname("URL")
  parser:option("--name", "The panel's name on the broker."):argname("NAME")
  parser:option("--mqtt-password-file", "The broker's password; by default it is read from "
    .. PASSWORD_VARIABLE .. "."):argname("FILE")
  parser:option("--mqtt-ca-file", "The certificates to trust for mqtts://, in place of the system's.")
    :argname("FILE")
end

local function read_file(path, option)
  local bytes, message = file.read(path)
  if not bytes then report.usage("%s: %s", option, message) end
  return bytes
end

local function variable(name)
  local value = os.getenv(name)
  if value ~= "" then return value end
end

local function read_password(path)
  local from_environment = variable(PASSWORD_VARIABLE)
  -- The programs that the app runs have no need of it.
  uv.os_unsetenv(PASSWORD_VARIABLE)
  if not path then return from_environment end
  local text, message = text_file.to_utf8(read_file(path, "--mqtt-password-file"), path)
  if not text then report.usage("--mqtt-password-file: %s", message) end
  local password = text:match("^[^\r\n\0]+")
  if not password then report.usage("--mqtt-password-file: the first line of %s is empty", path) end
  return password
end

local function read_address(args)
  local address, problem = require("perilune.data.mqtt_url").parse(args.mqtt)
  if not address then report.usage("--mqtt: %s", problem) end
  if address.password then
    report.usage("--mqtt: every user can read a command line, so give the password in %s or with "
      .. "--mqtt-password-file", PASSWORD_VARIABLE)
  end
  if args.mqtt_ca_file then
    if not address.tls then report.usage("--mqtt-ca-file is for TLS, so the URL must be mqtts://") end
    read_file(args.mqtt_ca_file, "--mqtt-ca-file")
  end
  return address
end

--- Checks the options, and fails through `cli.report`. Returns nil without --mqtt.
---@param args table
---@return (fun(runner: perilune.Runner): function)? join takes a started app, and returns what ends that
function mqtt_option.read(args)
  if not args.mqtt then
    if args.name or args.mqtt_password_file or args.mqtt_ca_file then
      report.usage("--name, --mqtt-password-file and --mqtt-ca-file need --mqtt URL")
    end
    return nil
  end
  local fleet = require "perilune.fleet"
  local address = read_address(args)
  if not args.name then report.usage("--mqtt needs --name NAME, which no other panel on the broker has") end
  if not fleet.is_valid_name(args.name) then
    report.usage("--name may have only up to 64 letters, digits, _ and -, not '%s'", args.name)
  end
  local options = {
    url = address.name, name = args.name, ca_file = args.mqtt_ca_file,
    username = address.username or variable(USERNAME_VARIABLE),
    password = read_password(args.mqtt_password_file),
  }
  if options.password and not options.username then
    report.usage("a password needs a user: write mqtt://USER@HOST, or set %s", USERNAME_VARIABLE)
  end
  local problem = options.username and require("perilune.data.mqtt_topic").text_problem(options.username)
  if problem then report.usage("--mqtt: the user's name %s", problem) end
  return function(runner) return fleet.join(runner, options) end
end

return mqtt_option
