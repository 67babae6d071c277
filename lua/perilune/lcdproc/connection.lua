-- Joins one client's socket to the server. A client gets a short turn at a time and its replies never
-- block, so one that floods or does not read cannot delay another.
local clock = require("perilune.clock").real()
local line_reader = require "perilune.lcdproc.line_reader"

local connection = {}

connection.MOST_UNREAD_BYTES = 256 * 1024

local TURN_MS = 2
local CLOSING_LIMIT_MS = 5000

---@class perilune.lcdproc.Connection
---@field client perilune.lcdproc.Client
---@field private server perilune.lcdproc.Server
---@field private socket userdata
---@field private hooks { log: fun(line: string), on_close: fun(connection: table) }
---@field private lines perilune.lcdproc.LineReader
---@field private outbox string[] replies that have not been given to the socket yet
---@field private unread integer the bytes in the outbox and in the write that is under way
---@field private reading boolean
---@field private writing boolean
---@field private in_turn boolean
---@field private deaf boolean whether a write has failed
---@field private left boolean whether the server has forgotten the client
---@field private closed boolean
---@field private cancel_timer? function
local Connection = {}
Connection.__index = Connection

local function after(self, ms, fn)
  if self.cancel_timer then self.cancel_timer() end
  self.cancel_timer = clock:after(ms, fn)
end

local function leave_server(self)
  if self.left then return end
  self.left = true
  self.server:remove_client(self.client)
end

--- Closes at once, whatever is still to be sent.
function Connection:close()
  if self.closed then return end
  self.closed = true
  if self.cancel_timer then self.cancel_timer() end
  self.socket:close()
  leave_server(self)
  self.hooks.on_close(self)
end

--- One write is under way at a time, so that a client that does not read costs one request.
local function flush(self)
  if self.writing or self.closed then return end
  if #self.outbox == 0 then
    if self.left then self:close() end
    return
  end
  local bytes = table.concat(self.outbox)
  self.outbox = {}
  -- What the system takes at once must not count as unread, and the callback may be many reads away.
  bytes = bytes:sub((self.socket:try_write(bytes) or 0) + 1)
  self.unread = #bytes
  if bytes == "" then return flush(self) end
  self.writing = true
  self.socket:write(bytes, clock:guard(function(failure)
    self.writing = false
    self.unread = self.unread - #bytes
    -- A client may send its lines and close without reading. Those lines must still be run.
    self.deaf = self.deaf or failure ~= nil
    flush(self)
  end))
end

local function is_overflowing(self) return self.unread > connection.MOST_UNREAD_BYTES end

--- This is called from inside the server, so it must not close the connection itself.
local function send(self, line)
  if self.left or self.deaf or is_overflowing(self) then return end
  table.insert(self.outbox, line .. "\n")
  self.unread = self.unread + #line + 1
  if is_overflowing(self) then
    self.hooks.log("closing a client that does not read its replies")
    after(self, 0, function() self:close() end)
  elseif not self.in_turn then
    flush(self)
  end
end

--- Closes once the replies have been sent.
local function finish(self)
  self.socket:read_stop()
  leave_server(self)
  after(self, CLOSING_LIMIT_MS, function() self:close() end)
  flush(self)
end

--- Runs lines for a short while. Returns true if there may be more.
local function run_lines(self)
  local deadline = clock:now() + TURN_MS
  repeat
    local line = self.lines:next()
    if line == nil then return false end
    if line then
      self.server:run(self.client, line)
    else
      self.client:refuse(("Line is longer than %d bytes"):format(line_reader.LONGEST_LINE))
    end
  until self.client.leaving or is_overflowing(self) or clock:now() >= deadline
  return true
end

local set_reading

local function take_turn(self)
  self.in_turn = true
  local ok, has_more = xpcall(run_lines, debug.traceback, self)
  if not ok then
    self.hooks.log("closing a client after an internal error: " .. has_more)
    self.client.leaving = true
  end
  if not self.client.leaving then self.server:settle() end
  self.in_turn = false
  if is_overflowing(self) then return self:close() end
  if self.client.leaving then return finish(self) end
  flush(self)
  set_reading(self, not has_more)
  -- With no delay at all, libuv would run the timer again before it looked at any other socket.
  if has_more then after(self, 1, function() take_turn(self) end) end
end

function set_reading(self, on)
  if on == self.reading then return end
  self.reading = on
  if not on then return self.socket:read_stop() end
  self.socket:read_start(clock:guard(function(_, bytes)
    if not bytes then return finish(self) end
    self.lines:add(bytes)
    take_turn(self)
  end))
end

---@param server perilune.lcdproc.Server
---@param socket userdata a TCP handle that has been accepted
---@param hooks { log: fun(line: string), on_close: fun(connection: perilune.lcdproc.Connection) }
---@return perilune.lcdproc.Connection
function connection.new(server, socket, hooks)
  local self = setmetatable({
    server = server, socket = socket, hooks = hooks, lines = line_reader.new(), outbox = {}, unread = 0,
    reading = false, writing = false, in_turn = false, deaf = false, left = false, closed = false,
  }, Connection)
  self.client = server:add_client(function(line) send(self, line) end)
  socket:nodelay(true)
  -- Without this, the screens of a client on a machine that lost power would stay for ever.
  socket:keepalive(true, 60)
  set_reading(self, true)
  server:settle()
  return self
end

return connection
