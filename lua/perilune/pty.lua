-- Serves an emulator on a pseudo-terminal, where other programs take it for a serial port.
--
--   local port = assert(pty.serve(emulator, "/tmp/lcd"))
--   port.close()
local core = require "perilune.core.emulator_pty"
local uv = require "perilune.util.loop"

local pty = {}

local READ_SIZE = 4096
local MOST_UNREAD = 1 << 20 -- of replies that no client takes; as on a wire, the rest are lost
local RETRY_MS = 20

---@class perilune.PtyPort
---@field path string the link if one was asked for, else the pseudo-terminal itself
---@field close fun() stops serving and removes the link; call it as `port.close()`, even twice
---@field package drain fun() gives the emulator, at once, everything that clients have written so far

--- Only a link that an earlier server left behind is replaced: one to a pseudo-terminal now gone.
local function make_link(device, link)
  local target = uv.fs_readlink(link)
  if target and target:find("^/dev/pts/") and (target == device or not uv.fs_stat(target)) then
    uv.fs_unlink(link)
  end
  local made, message, code = uv.fs_symlink(device, link)
  if code == "EEXIST" then return nil, link .. " already exists; remove it or choose another path" end
  if made then return true end
  return nil, ("cannot make the link %s: %s"):format(link, message:match("^%u+: ([^:]+)"))
end

local Server = {}
Server.__index = Server

function Server:watch()
  local events = self.cancel_retry and "" or "r"
  if self.unread ~= "" then events = events .. "w" end
  self.poll:start(events, self.on_ready)
end

---@param bytes string
function Server:send(bytes)
  if #self.unread < MOST_UNREAD then self.unread = self.unread .. bytes end
  local written = self.unread ~= "" and uv.fs_write(self.fd, self.unread, -1) or 0
  self.unread = self.unread:sub(written + 1)
  if self.unread == "" and self.cancel_retry then self.poll:stop() else self:watch() end
end

--- While the emulator's cable is out, what clients write goes nowhere.
function Server:plug()
  self.plugged = self.plugged
    or self.emulator:attach(function(bytes) self:send(bytes) end, function() self.plugged = false end)
  return self.plugged
end

--- A client asks for a new rate and then takes it up itself, perhaps before its request is read.
--- Returns the bytes up to the end of such a request, which went at the old rate, and the rest.
local function split_at_baud_change(model, bytes)
  for _, call in ipairs { { "set_baud_code", model.baud_codes[115200] }, { "set_custom_baud_rate", 9600 } } do
    local request = model:has(call[1]) and model:encode(table.unpack(call))
    local at = request and bytes:find(request:sub(1, 2), 1, true)
    if at then return bytes:sub(1, at + #request - 1), bytes:sub(at + #request) end
  end
  return "", bytes
end

function Server:notice_new_client()
  if self.pair:visited() and self.plugged then self.emulator:port_opened() end
end

function Server:receive()
  local bytes = uv.fs_read(self.fd, READ_SIZE, -1)
  if not bytes or bytes == "" then return false end
  if not self:plug() then return true end
  self:notice_new_client()
  local baud = self.pair:baud()
  if baud and baud ~= self.baud then
    local before, after = split_at_baud_change(self.emulator.model, bytes)
    self.emulator:write(before)
    self.emulator:set_baud(baud)
    self.baud = baud
    bytes = after
  end
  self.emulator:write(bytes)
  return true
end

--- A paced emulator is slower than the pseudo-terminal: let the kernel hold the writer back.
function Server:throttle()
  self.cancel_retry = self.emulator:backlog() >= READ_SIZE
    and self.emulator.clock:after(RETRY_MS, function() self:throttle() end)
  self:send("")
end

function Server:close()
  if not self.poll then return end
  if self.cancel_retry then self.cancel_retry() end
  if self.plugged then self.emulator:detach() end
  self.poll:close()
  self.poll = nil
  if self.visits then self.visits:close() end
  -- The link goes first, since another program may take the pseudo-terminal's number at once.
  if self.link and uv.fs_readlink(self.link) == self.device then uv.fs_unlink(self.link) end
  self.pair:close()
end

--- Clients may come and go. The rate each one sets is the host's rate, so a wrong one gives garbage.
---@param emulator perilune.Emulator
---@param link? string a path at which to make a symbolic link to the pseudo-terminal
---@return perilune.PtyPort?, string? message
function pty.serve(emulator, link)
  local pair, fd, device, visits_fd = core.open(emulator:status().baud)
  if not pair then return nil, fd end
  if link then
    local made, message = make_link(device, link)
    if not made then
      pair:close()
      return nil, message
    end
  end

  local self = { emulator = emulator, pair = pair, fd = fd, device = device, link = link, unread = "" }
  setmetatable(self, Server).poll = uv.new_poll(fd)
  function self.on_ready()
    if self.cancel_retry then return self:send("") end
    self:receive()
    self:throttle()
  end
  self.visits = visits_fd and uv.new_poll(visits_fd)
  if self.visits then self.visits:start("r", function() self:notice_new_client() end) end
  self:plug()
  self:watch()
  return {
    path = link or device,
    close = function() self:close() end,
    drain = function()
      for _ = 1, MOST_UNREAD // READ_SIZE do
        if not (self.poll and self:receive()) then break end
      end
    end,
  }
end

return pty
