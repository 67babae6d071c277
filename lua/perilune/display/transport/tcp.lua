-- Serial servers, such as ser2net, in raw mode.
local clock = require("perilune.clock").real()
local ports = require "perilune.core.port"
local stream = require "perilune.display.transport.stream"
local task = require "perilune.util.task"
local uv = require "perilune.util.loop"

local tcp = {}

local CONNECT_LIMIT = 1500 -- short, because a fresh try beats TCP's own backing off
local LOOKUP_LIMIT = 10000
local PROBE_AFTER_SECONDS = 10

---@class perilune.TcpTransport: perilune.Transport
local Tcp = {
  advice = "check that the server is in raw mode at the display's baud rate, and the wiring "
    .. "behind it; the manual override restores 19200",
}
Tcp.__index = Tcp

---@param device string
---@return perilune.TcpTransport?, string?
function tcp.new(device)
  local host, port = device:match "^tcp://%[(.+)%]:(%d+)$"
  if not host then host, port = device:match "^tcp://([^:/]+):(%d+)$" end
  if not host or tonumber(port) < 1 or tonumber(port) > 65535 then
    return nil, ("%q is not a server: write tcp://HOST:PORT"):format(device)
  end
  return setmetatable({ name = device, host = host, port = tonumber(port) }, Tcp)
end

-- Waits for a luv request, whose callback takes an error first.
local function await(limit, start)
  local cancel
  local problem, result = task.wait(clock, function(resume)
    cancel = clock:after(limit, function() resume "ETIMEDOUT" end)
    local started, _, code = start(resume)
    if not started then resume(code) end
  end)
  cancel()
  return problem, result
end

local causes = {
  ECONNREFUSED = "nothing is listening there",
  ETIMEDOUT = "it does not answer",
  EHOSTUNREACH = "there is no route to it",
  ENETUNREACH = "the network is down",
}

function Tcp:attach(on_bytes, on_gone)
  local problem, addresses = await(LOOKUP_LIMIT, function(resume)
    return uv.getaddrinfo(self.host, nil, { socktype = "stream" }, resume)
  end)
  if problem then return nil, ("cannot find the host %s; check its name"):format(self.host) end
  for _, address in ipairs(addresses) do
    local socket = uv.new_tcp()
    problem = await(CONNECT_LIMIT, function(resume)
      return socket:connect(address.addr, self.port, resume)
    end)
    if not problem then
      socket:nodelay(true)
      socket:keepalive(true, PROBE_AFTER_SECONDS)
      ports.survive_broken_pipes()
      self.stream = stream.new(socket, self.name .. " closed the connection", on_bytes, on_gone)
      return true
    end
    socket:close()
  end
  return nil, ("cannot connect to %s: %s; check the server and its port")
    :format(self.name, causes[problem] or problem)
end

function Tcp:write(bytes) self.stream:write(bytes) end

function Tcp:detach()
  if self.stream then self.stream:close() end
  self.stream = nil
end

return tcp
