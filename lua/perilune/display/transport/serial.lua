-- Serial ports and pseudo-terminals.
local port = require "perilune.core.port"
local stream = require "perilune.display.transport.stream"
local uv = require "perilune.util.loop"

local serial = {}

---@class perilune.SerialTransport: perilune.Transport
local Serial = {
  advice = "check that --baud is the display's rate (19200 from the factory; perilune probe "
    .. "--search finds another) and the wiring (power, Rx to Tx, the protocol jumpers); "
    .. "the manual override restores 19200",
}
Serial.__index = Serial

---@param device string a path, or "auto"
---@param baud integer
---@return perilune.SerialTransport
function serial.new(device, baud)
  return setmetatable({ device = device, name = device, baud = baud }, Serial)
end

local function open_first_display(self)
  local problem = "no display with a Matrix Orbital USB id is plugged in; "
    .. "`perilune ports` lists the ports, and --device names one"
  for _, found in ipairs(port.scan()) do
    if found.display then
      local opened, descriptor = port.open(found.path, self.baud)
      if opened then
        self.name = found.path
        return opened, descriptor
      end
      problem = descriptor
    end
  end
  return nil, problem
end

-- udev and socat move a link to another device while the old one may still be open.
local function watch_link(self)
  local path = self.device
  if not uv.fs_readlink(path) then return end
  local target = uv.fs_realpath(path)
  local folder = path:match "^(.-)[^/]*$"
  self.watcher = uv.new_fs_event()
  self.watcher:unref()
  self.watcher:start(folder == "" and "." or folder, {}, function()
    local now = uv.fs_realpath(path) -- libuv cannot always say which name changed
    if now and now ~= target then self.stream:fail(path .. " now leads to another device") end
  end)
end

local function changed_at(status) return status.ctime.sec * 1000000000 + status.ctime.nsec end

--- If `path` leads to a pseudo-terminal: its own name, when it was made, and when any link to it was.
local function describe_terminal(path)
  local target = uv.fs_realpath(path)
  if not (target and target:find("^/dev/pts/")) then return nil end
  local terminal, name = uv.fs_stat(target), uv.fs_lstat(path)
  if not (terminal and name) then return nil end
  return { target = target, made = changed_at(terminal), linked = name.type == "link" and changed_at(name) }
end

--- A closed pseudo-terminal never comes back, and its number goes to the next program that wants one.
--- Only a link that was made again names a new one on purpose.
local function is_a_stranger(now, before)
  if not (now and before) or now.target ~= before.target or now.made == before.made then return false end
  return not now.linked or (now.linked == before.linked and now.linked < now.made)
end

local function open_named(self)
  local now = describe_terminal(self.device)
  if is_a_stranger(now, self.terminal) then
    return nil, ("the pseudo-terminal %s has closed, and another now has its number; name a link to it, "
      .. "such as `perilune sim --pty` makes, to follow a server that restarts"):format(self.device)
  end
  local opened, descriptor = port.open(self.device, self.baud)
  if opened then self.terminal = now end
  return opened, descriptor
end

function Serial:attach(on_bytes, on_gone)
  local opened, descriptor
  if self.device == "auto" then
    opened, descriptor = open_first_display(self)
  else
    opened, descriptor = open_named(self)
  end
  if not opened then return nil, descriptor end
  local pipe = uv.new_pipe()
  local adopted, problem = pipe:open(descriptor)
  if not adopted then
    pipe:close()
    uv.fs_close(descriptor)
    opened:close()
    return nil, ("cannot open %s: %s"):format(self.name, problem)
  end
  self.port = opened
  self.stream = stream.new(pipe, self.name .. " has gone; was it unplugged?", on_bytes, on_gone)
  watch_link(self)
  return true
end

function Serial:write(bytes) self.stream:write(bytes) end

function Serial:set_baud(rate)
  self.baud = rate
  if self.port then return self.port:set_baud(rate) end
end

function Serial:detach()
  if not self.port then return end
  if self.watcher then self.watcher:close() end
  self.stream:close()
  self.port:close()
  self.port, self.watcher = nil, nil
end

return serial
