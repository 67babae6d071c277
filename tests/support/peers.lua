-- Starts Debian's own LCDd, lcd4linux and lrzsz on a pseudo-terminal, for specs and the benchmark.
local clock = require("perilune.clock").real()
local file = require "perilune.util.file"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local peers = {}

local ROOT = uv.cwd() .. "/build/peers/usr"
peers.ROOT = ROOT

--- Whether `make peers` has unpacked them, which it can only do on Debian.
function peers.present() return uv.fs_stat(ROOT .. "/sbin/LCDd") ~= nil end

--- A loopback port that nothing listens on.
function peers.free_port()
  local socket = uv.new_tcp()
  assert(socket:bind("127.0.0.1", 0))
  local port = socket:getsockname().port
  socket:close()
  return port
end

--- Reads the listing to its end, since luv leaks one that is left unfinished.
local function driver_folder()
  local found
  for name in uv.fs_scandir_next, assert(uv.fs_scandir(ROOT .. "/lib")) do
    local folder = ("%s/lib/%s/lcdproc/"):format(ROOT, name)
    if uv.fs_stat(folder) then found = folder end
  end
  return found
end

local LCDD_CONFIG = [[
[server]
DriverPath=%s
Driver=%s
Bind=127.0.0.1
Port=%d
User=%s
Foreground=yes
ReportToSyslog=no
ServerScreen=blank
Heartbeat=off
%s
[%s]
Device=%s
Speed=19200
%s
]]

--- Starts LCDd. `how` has `driver` ("MtxOrb" or "glk"), `device`, and optionally more lines for
--- the `server` and `settings` (the driver's) sections. The process has the `port` it listens on.
function peers.lcdd(how)
  local port = peers.free_port()
  local config = LCDD_CONFIG:format(driver_folder(), how.driver, port, uv.os_get_passwd().username,
    how.server or "", how.driver, how.device, how.settings or "")
  local folder = scratch.folder { ["LCDd.conf"] = config }
  local child = process.start { program = ROOT .. "/sbin/LCDd", "-f", "-c", folder .. "/LCDd.conf" }
  child.port = port
  return child
end

--- Connects to that LCDd as a client. `client.send(lines)` speaks its protocol, `client.heard` is
--- all that it has said, `client.on_data` may listen as it speaks, and `client.close()` hangs up.
function peers.lcdd_client(lcdd)
  local client, socket = { heard = "" }, nil
  repeat
    if socket then socket:close() end
    assert(not lcdd.status, "LCDd has ended: " .. lcdd.stderr)
    local refused
    socket = uv.new_tcp()
    socket:connect("127.0.0.1", lcdd.port, function(failure) refused = failure or false end)
    lcdd:await(function() return refused ~= nil end, "a connection")
    if refused then clock:run_until(function() return lcdd.status end, 20) end
  until not refused
  socket:nodelay(true)
  socket:read_start(function(_, data)
    client.heard = client.heard .. (data or "")
    if data and client.on_data then client.on_data(data) end
  end)
  function client.send(lines) socket:write(lines .. "\n") end
  function client.close() socket:close() end
  client.send("hello")
  lcdd:await(function() return client.heard:find("^connect") end, "LCDd's greeting")
  return client
end

local LCD4LINUX_CONFIG = [[
Display Panel {
  Driver 'MatrixOrbital'
  Model '%s'
  Port '%s'
  Speed 19200
}
%s
Display 'Panel'
Layout 'Page'
]]

--- Starts lcd4linux on a model, by default a VK204-25. `widgets` is configuration text, with a layout
--- named Page.
function peers.lcd4linux(device, widgets, model)
  local path = scratch.folder() .. "/lcd4linux.conf"
  assert(file.write(path, LCD4LINUX_CONFIG:format(model or "VK204-25", device, widgets)))
  assert(uv.fs_chmod(path, tonumber("600", 8))) -- it refuses a file that others can read
  local no_bus = "unix:path=" .. path .. ".absent" -- keeps it off this machine's D-Bus
  local env = { DBUS_SYSTEM_BUS_ADDRESS = no_bus, DBUS_SESSION_BUS_ADDRESS = no_bus }
  return process.start { program = ROOT .. "/sbin/lcd4linux", env = env, "-F", "-q", "-f", path }
end

-- lrzsz discards a terminal's input after each thing it sends. On a loaded machine the answer may be
-- there by then, so it reads through a pipe.
local LRZSZ = [[
device=$1; shift
mkfifo heard
cat <"$device" >heard 2>/dev/null &
"$@" <heard >"$device"
status=$?
kill $!
exit $status
]]

--- Starts "sx" or "rx" in a folder, talking to a device.
function peers.lrzsz(name, device, folder, ...)
  local program = ROOT .. "/bin/" .. name
  return process.start { program = "sh", cwd = folder, "-c", LRZSZ, "sh", device, program, ... }
end

return peers
