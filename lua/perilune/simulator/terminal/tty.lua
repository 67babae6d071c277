-- Writes to the user's terminal. It sends only the lines that changed, and never waits.
local core = require "perilune.core.terminal"
local uv = require "perilune.util.loop"

---@class perilune.terminal.Screen
---@field private shown string[]?
local Screen = {}
Screen.__index = Screen

local tty = {}

---@param on { bytes: fun(bytes: string), drained: fun(), hangup: fun() }
---@return perilune.terminal.Screen?, string? message
function tty.open(on)
  local fd, message = core.borrow()
  if not fd then return nil, message end
  local self = setmetatable({ fd = fd, poll = uv.new_poll(fd), unsent = "" }, Screen)
  function self.on_ready(failure, events)
    if not failure and events:find("w") then
      self:flush()
      if not self:busy() then on.drained() end
    end
    if not self.poll or not (failure or events:find("r")) then return end
    local bytes, _, code = uv.fs_read(fd, 4096, -1)
    if bytes and bytes ~= "" then return on.bytes(bytes) end
    if failure or code ~= "EAGAIN" then on.hangup() end
  end
  self:flush()
  return self
end

---@private
function Screen:flush()
  if self.unsent ~= "" then
    local written, _, code = uv.fs_write(self.fd, self.unsent, -1)
    if written then
      self.unsent = self.unsent:sub(written + 1)
    elseif code ~= "EAGAIN" then
      self.unsent = ""
    end
  end
  self.poll:start(self:busy() and "rw" or "r", self.on_ready)
end

--- Whether the terminal has yet to take the last lines. Frames are skipped meanwhile.
function Screen:busy() return self.unsent ~= "" end

--- Makes the next `show` paint everything.
function Screen:forget() self.shown = nil end

---@param lines string[]
function Screen:show(lines)
  local shown = self.shown or {}
  local parts = { self.unsent }
  if not self.shown then parts[#parts + 1] = "\27[0m\27[2J" end
  for row = 1, math.max(#lines, #shown) do
    if lines[row] ~= shown[row] then
      parts[#parts + 1] = ("\27[%dH\27[K"):format(row) .. (lines[row] or "")
    end
  end
  self.shown = lines
  self.unsent = table.concat(parts)
  self:flush()
end

function Screen:close()
  self.poll:close()
  self.poll = nil
  core.give_back()
end

return tty
