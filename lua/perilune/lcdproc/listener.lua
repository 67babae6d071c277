-- Listens for clients, and limits how many there are.
local clock = require("perilune.clock").real()
local connections = require "perilune.lcdproc.connection"
local uv = require "perilune.util.loop"

local listener = {}

listener.MOST_CLIENTS = 64

local BACKLOG = 128

local ADVICE = {
  EADDRINUSE = "another program is using it, perhaps LCDd; stop that, or choose another port with --listen",
  EADDRNOTAVAIL = "that is not an address of this machine",
  EAFNOSUPPORT = "this machine has no IPv6",
  EACCES = "that needs more privileges; choose a port from 1024 up",
}

---@class perilune.lcdproc.Address
---@field host string
---@field port integer

---@class perilune.lcdproc.Listener
---@field addresses perilune.lcdproc.Address[] those that it listens on, as numbers
---@field private log fun(line: string)
---@field private sockets userdata[]
---@field private waiting table<userdata, true> sockets with a client that came before `start`
---@field private connections perilune.lcdproc.Connection[] oldest first
---@field private server? perilune.lcdproc.Server
local Listener = {}
Listener.__index = Listener

--- Reads HOST:PORT, where an IPv6 host is in brackets. A port alone means loopback.
---@param text string
---@return perilune.lcdproc.Address? address
---@return string? message
function listener.parse(text)
  local host, port = text:match("^%[([^%]]+)%]:(%d+)$")
  if not host then host, port = text:match("^([^:%[%]]+):(%d+)$") end
  if not host then host, port = "127.0.0.1", text:match("^%d+$") end
  port = port and tonumber(port)
  if port and port <= 65535 then return { host = host, port = port } end
  return nil, ("an address is HOST:PORT, as in 127.0.0.1:13666 or [::1]:13666, not '%s'"):format(text)
end

---@param address perilune.lcdproc.Address
---@return string
function listener.format(address)
  return (address.host:find(":") and "[%s]:%d" or "%s:%d"):format(address.host, address.port)
end

---@param address perilune.lcdproc.Address
---@return boolean
function listener.is_loopback(address) return address.host == "::1" or address.host:find("^127%.") ~= nil end

--- When the server is full, a connection that has never said hello gives way to a new one.
local function make_room(self)
  if #self.connections < listener.MOST_CLIENTS then return true end
  for _, connection in ipairs(self.connections) do
    if not connection.client.greeted then
      connection:close()
      return true
    end
  end
  return false
end

local function forget(self, connection)
  for index = #self.connections, 1, -1 do
    if self.connections[index] == connection then table.remove(self.connections, index) end
  end
end

local function accept(self, listening)
  local socket = uv.new_tcp()
  if not listening:accept(socket) then return socket:close() end
  if not make_room(self) then
    socket:try_write(("huh? Too many clients; the server takes %d\n"):format(listener.MOST_CLIENTS))
    return socket:close()
  end
  table.insert(self.connections, connections.new(self.server, socket, {
    log = self.log,
    on_close = function(connection) forget(self, connection) end,
  }))
end

local function listen(self, host, port)
  local socket = uv.new_tcp()
  table.insert(self.sockets, socket)
  local ok, message, code = socket:bind(host, port)
  if ok then
    ok, message, code = socket:listen(BACKLOG, clock:guard(function(failure)
      if failure then return end
      if self.server then accept(self, socket) else self.waiting[socket] = true end
    end))
  end
  if not ok then return nil, ADVICE[code] or message end
  table.insert(self.addresses, { host = host, port = socket:getsockname().port })
  return true
end

--- A name may stand for several addresses, as localhost does. It is enough that one of them exists.
local function listen_by_name(self, address)
  local found = uv.getaddrinfo(address.host, nil, { socktype = "stream" })
  if not found then return nil, "there is no host of that name" end
  local tried = {}
  local any = false
  local problem
  for _, each in ipairs(found) do
    if not tried[each.addr] then
      tried[each.addr] = true
      local ok, reason = listen(self, each.addr, address.port)
      if reason == ADVICE.EADDRINUSE then return nil, reason end
      any = any or ok
      problem = problem or reason
    end
  end
  return any, problem
end

--- Starts to listen. Clients may connect at once, but they wait for an answer until `start`.
---@param addresses perilune.lcdproc.Address[]
---@param log fun(line: string)
---@return perilune.lcdproc.Listener? listener
---@return string? message
function listener.open(addresses, log)
  local self = setmetatable({
    log = log, addresses = {}, sockets = {}, waiting = {}, connections = {},
  }, Listener)
  for _, address in ipairs(addresses) do
    local ok, reason = listen_by_name(self, address)
    if not ok then
      self:close()
      return nil, ("cannot listen on %s: %s"):format(listener.format(address), reason)
    end
  end
  return self
end

--- Gives clients to the server from now on.
---@param server perilune.lcdproc.Server
function Listener:start(server)
  self.server = server
  for socket in pairs(self.waiting) do accept(self, socket) end
  self.waiting = {}
end

--- Stops listening, and closes every connection.
function Listener:close()
  for _, socket in ipairs(self.sockets) do socket:close() end
  self.sockets = {}
  while self.connections[1] do self.connections[1]:close() end
end
Listener.__close = Listener.close

return listener
