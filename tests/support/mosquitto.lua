-- Debian's own Mosquitto on the loopback address, and its command-line clients.
local certificates = require "support.certificates"
local peers = require "support.peers"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local mosquitto = {}

local PROGRAM = peers.ROOT .. "/sbin/mosquitto"

local Broker = {}
Broker.__index = Broker

--- Whether `make peers` has unpacked it, which it can only do on Debian.
function mosquitto.present() return uv.fs_stat(PROGRAM) ~= nil end

--- A broker that is not started yet. `how` may hold `tls`, the name of one of `support.certificates`,
--- and `login`, a user and a password. With either, `url` needs them; the clients below never do.
function mosquitto.new(how)
  how = how or {}
  local self = setmetatable({ port = peers.free_port(), watchers = {}, folder = scratch.folder() }, Broker)
  local lines = {
    "user " .. uv.os_get_passwd().username, "per_listener_settings true", "set_tcp_nodelay true",
    "max_queued_messages 0", ("listener %d 127.0.0.1"):format(self.port), "allow_anonymous true",
  }
  local port = self.port
  if how.tls or how.login then
    repeat port = peers.free_port() until port ~= self.port
    table.insert(lines, ("listener %d 127.0.0.1"):format(port))
    table.insert(lines, "allow_anonymous " .. tostring(not how.login))
  end
  if how.tls then
    table.insert(lines, "certfile " .. certificates.path(how.tls .. ".pem"))
    table.insert(lines, "keyfile " .. certificates.path(how.tls .. ".key"))
  end
  if how.login then
    local path = self.folder .. "/passwords"
    local made = process.run {
      program = peers.ROOT .. "/bin/mosquitto_passwd", "-b", "-c", path, table.unpack(how.login),
    }
    assert(made.status == 0, made.stderr)
    table.insert(lines, "password_file " .. path)
  end
  self.url = ("%s://127.0.0.1:%d"):format(how.tls and "mqtts" or "mqtt", port)
  self.settings = scratch.folder { conf = table.concat(lines, "\n") .. "\n" } .. "/conf"
  return self
end

function mosquitto.start(how) return mosquitto.new(how):start() end

function Broker:start()
  self.child = process.start { program = PROGRAM, "-c", self.settings }
  self.child:await_output("mosquitto version %S+ running")
  return self
end

--- Stops it, with its watchers. Retained messages are lost.
function Broker:stop()
  while self.watchers[1] do table.remove(self.watchers):stop("sigkill") end
  if self.child then self.child:stop("sigkill") end
end

Broker.__close = Broker.stop

--- Publishes with mosquitto_pub, and waits until the broker has it. More arguments go to the program.
function Broker:publish(topic, payload, ...)
  local sent = process.run {
    program = "mosquitto_pub", "-h", "127.0.0.1", "-p", self.port, "-q", 1, "-t", topic, "-m", payload, ...,
  }
  assert(sent.status == 0, sent.stderr)
end

local Watcher = {}
Watcher.__index = Watcher

--- Each message so far, as "TOPIC PAYLOAD".
function Watcher:messages()
  local messages = {}
  for message in self.child.stdout:gmatch("%f[^\n\0]> ([^\n]*)\n") do table.insert(messages, message) end
  return messages
end

--- The newest payload on a topic.
function Watcher:latest(topic)
  local payload
  for _, message in ipairs(self:messages()) do
    if message:sub(1, #topic + 1) == topic .. " " then payload = message:sub(#topic + 2) end
  end
  return payload
end

--- Waits until the newest payload on a topic is `payload`, or until it has any. Returns it.
function Watcher:await(topic, payload)
  self.child:await(function()
    local latest = self:latest(topic)
    return latest and latest == (payload or latest)
  end, ("%s on %s"):format(payload or "a message", topic))
  return self:latest(topic)
end

--- Subscribes with mosquitto_sub.
function Broker:watch(filter)
  local child = process.start {
    program = "stdbuf", "-oL", "mosquitto_sub", "-h", "127.0.0.1", "-p", self.port, "-d", "-F", "> %t %p",
    "-t", filter,
  }
  table.insert(self.watchers, child)
  child:await_output("Subscribed")
  return setmetatable({ child = child }, Watcher)
end

return mosquitto
