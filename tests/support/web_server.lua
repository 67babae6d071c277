-- HTTP and HTTPS servers on the loopback address, which answer however a spec tells them to.
local certificates = require "support.certificates"
local peers = require "support.peers"
local process = require "support.process"
local uv = require "perilune.util.loop"

local web_server = {}

local Server = {}
Server.__index = Server

--- A whole reply, as bytes.
function web_server.reply(status, body, headers)
  local lines = {
    ("HTTP/1.1 %d Status"):format(status), "Content-Length: " .. #body, table.unpack(headers or {}),
  }
  return table.concat(lines, "\r\n") .. "\r\n\r\n" .. body
end

local function parse(bytes)
  local head, body = bytes:match("^(.-\r\n)\r\n(.*)$")
  if not head then return nil end
  local request = { headers = {}, body = body }
  request.method, request.path = head:match("^(%S+) (%S+)")
  for name, value in head:gmatch("\n([^:]+): *([^\r]*)") do request.headers[name:lower()] = value end
  if #body >= tonumber(request.headers["content-length"] or 0) then return request end
end

local function serve(self, answer)
  local socket, received = uv.new_tcp(), ""
  self.listener:accept(socket)
  self.sockets[socket] = true
  self.connections = self.connections + 1
  socket:read_start(function(_, bytes)
    if not bytes then
      self.sockets[socket] = nil
      return socket:close()
    end
    received = received .. bytes
    local request = parse(received)
    if not request then return end
    received = ""
    table.insert(self.requests, request)
    local reply = answer(request, socket)
    if reply then socket:write(reply) end
  end)
end

--- `answer(request, socket)` returns the bytes to send, or nothing. The server has `url`, `port`,
--- `requests`, a count of `connections`, and the open `sockets`.
function web_server.start(answer)
  local self = setmetatable({ listener = uv.new_tcp(), sockets = {}, requests = {}, connections = 0 }, Server)
  assert(self.listener:bind("127.0.0.1", 0))
  assert(self.listener:listen(64, function() serve(self, answer) end))
  self.port = self.listener:getsockname().port
  self.url = "http://127.0.0.1:" .. self.port
  return self
end

--- Writes `piece` again and again, until the other end hangs up.
function web_server.flood(socket, piece)
  if socket:is_closing() then return end
  socket:write(piece, function(problem)
    if not problem then web_server.flood(socket, piece) end
  end)
end

--- Puts socat in front with one of `support.certificates`, and returns the https:// URL.
function Server:with_tls(name)
  local port = peers.free_port()
  local listen = ("OPENSSL-LISTEN:%d,bind=127.0.0.1,fork,reuseaddr,verify=0,cert=%s,key=%s")
    :format(port, certificates.path(name .. ".pem"), certificates.path(name .. ".key"))
  local target = "TCP:127.0.0.1:" .. self.port
  self.tls = process.start { program = "socat", detached = true, "-d", "-d", listen, target }
  self.tls:await_output("listening on")
  return "https://127.0.0.1:" .. port
end

function Server:close()
  if self.listener:is_closing() then return end
  self.listener:close()
  for socket in pairs(self.sockets) do socket:close() end
  if not self.tls then return end
  uv.kill(-self.tls.pid, "sigkill") -- socat has a process for each connection
  self.tls:wait()
end

Server.__close = Server.close

return web_server
