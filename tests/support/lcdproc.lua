-- An LCDproc server for specs: in this process on a virtual clock, or as `perilune serve` on a socket.
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local lcdproc_panel = require "perilune.lcdproc.panel"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local servers = require "perilune.lcdproc.server"
local testing = require "perilune.testing"
local uv = require "perilune.util.loop"

local lcdproc = {}

local Client = {}
Client.__index = Client

--- What the server has sent since the last call, a line to a line.
function Client:heard()
  local text = table.concat(self.lines, "\n")
  self.lines = {}
  return text
end

--- Sends lines as if they arrived together, and returns `heard()`.
function Client:say(lines)
  for line in (lines .. "\n"):gmatch("([^\n]*)\n") do self.server:run(self.state, line) end
  self.server:settle()
  return self:heard()
end

--- Like `say`, but no line may be refused.
function Client:tell(lines)
  local heard = self:say(lines)
  assert(not heard:find("huh?", 1, true), heard)
  return self
end

function Client:close() self.server:remove_client(self.state) end

local Local = {}
Local.__index = Local

--- A client that has not said hello.
function Local:connect()
  local client = setmetatable({ server = self.server, lines = {} }, Client)
  client.state = self.server:add_client(function(line) table.insert(client.lines, line) end)
  return client
end

function Local:client() return self:connect():tell("hello") end

--- Moves the server's clock on by some frames.
function Local:wait(frames)
  self.clock:advance(frames * self.server.settings.frame_ms)
  return self
end

--- What the emulator shows on a character model.
function Local:text() return (self.panel:advance(0).emulator:text():gsub("%s+$", "")) end

local OWN_KEY_NAMES = { Escape = "top_left" }

--- Presses keys on the display. `names` are as clients know them, with spaces between.
function Local:press(names)
  for name in names:gmatch("%S+") do self.panel:press(OWN_KEY_NAMES[name] or name:lower()) end
  return self
end

--- `options` has `model` and `rotate`, the panel's options, and the server's `settings`.
--- The result has `server`, `panel`, and `redraws`, which counts the server's requests to draw.
function lcdproc.launch(options)
  options = options or {}
  local self = setmetatable({ clock = clocks.virtual(), redraws = 0 }, Local)
  self.server = servers.new(self.clock, options.settings or { heartbeat = "off" })
  self.panel = testing.launch(lcdproc_panel.app(self.server, options), {
    model = options.model or "VK204-25", rotate = options.rotate,
  })
  function self.server.on_change()
    self.redraws = self.redraws + 1
    self.panel.runner:refresh()
  end
  return self
end

local Served = {}
Served.__index = Served

--- A socket to the server. `heard` is all that has come, and `closed` is set when the server hangs up.
--- With `deaf` it never reads.
function Served:connect(how)
  how = how or {}
  local socket, connected = uv.new_tcp(), nil
  local client = { heard = "", socket = socket }
  table.insert(self.sockets, socket)
  socket:connect(how.host or "127.0.0.1", how.port or self.port, function(failure)
    connected = failure or true
  end)
  self.child:await(function() return connected end, "a connection")
  assert(connected == true, connected)
  socket:nodelay(true)
  if not how.deaf then
    socket:read_start(function(_, bytes)
      if bytes then client.heard = client.heard .. bytes else client.closed = true end
    end)
  end
  function client.send(bytes) socket:write(bytes) end
  function client.await(pattern)
    self.child:await(function() return client.heard:find(pattern) end, pattern)
    return client.heard
  end
  return client
end

--- Waits until the display shows something that matches.
function Served:await_screen(pattern)
  local function shown() return self.emulator:text():find(pattern) end
  clocks.real():run_until(shown, process.PATIENCE)
  assert(shown(), ("no %s in:\n%s\n%s"):format(pattern, self.emulator:text(), self.child.stderr))
end

function Served:press(key)
  self.emulator:key(key, true)
  self.emulator:key(key, false)
end

function Served:close()
  for _, socket in ipairs(self.sockets) do
    if not socket:is_closing() then socket:close() end
  end
  self.child:stop()
  self.terminal.close()
  self.emulator:close()
end
Served.__close = Served.close

--- Starts `perilune serve` with more arguments, on an emulator and on a port that the system chooses.
function lcdproc.serve(model, ...)
  local self = setmetatable({ emulator = emulators.new(model), sockets = {} }, Served)
  self.terminal = assert(pty.serve(self.emulator, scratch.folder() .. "/display"))
  self.child = process.start { "serve", "--listen", "127.0.0.1:0", "--device", self.terminal.path, ... }
  local announcement = "clients on 127%.0%.0%.1:(%d+)\n"
  self.port = tonumber(self.child:await_output(announcement).stderr:match(announcement))
  return self
end

return lcdproc
