-- Tells systemd how a service is doing, as sd_notify(3) describes. Outside one it does nothing.
local core = require "perilune.core.service"
local printable = require "perilune.util.printable"
local uv = require "perilune.util.loop"

local systemd = {}

-- systemd drops a message of more than 4 KB, and escapes can make a text four times as long.
local LONGEST_STATUS = 500

---@class perilune.Service
---@field private socket? string
---@field private status? string
---@field private log fun(line: string)
---@field private cancel_watchdog? function
local Service = {}
Service.__index = Service

--- Reads a variable, and keeps it from the programs that an app may start.
local function take(name)
  local value = os.getenv(name)
  uv.os_unsetenv(name)
  return value ~= "" and value or nil
end

---@private
---@param message string
function Service:send(message)
  if not self.socket then return end
  local ok, reason = core.send(self.socket, message .. "\n")
  if not ok and reason ~= self.complaint then
    self.log(("cannot notify systemd at %s: %s"):format(self.socket, reason))
  end
  self.complaint = reason
end

--- Feeds the watchdog, if there is one, from `clock`: a loop that is stuck stops feeding it.
---@param clock perilune.Clock
---@param log fun(line: string)
---@return perilune.Service
function systemd.start(clock, log)
  local self = setmetatable({ socket = take "NOTIFY_SOCKET", log = log }, Service)
  local microseconds = tonumber(take "WATCHDOG_USEC" or 0) or 0
  local owner = take "WATCHDOG_PID"
  local is_ours = not owner or tonumber(owner) == uv.os_getpid()
  local function feed()
    self:send("WATCHDOG=1")
    self.cancel_watchdog = clock:after(microseconds / 1000 / 2, feed)
  end
  if self.socket and microseconds > 0 and is_ours then feed() end
  return self
end

--- Says that start-up is over, and sets the line that `systemctl status` shows.
---@param format string
function Service:ready(format, ...)
  local status = printable.line(format:format(...):sub(1, LONGEST_STATUS))
  if status == self.status then return end
  self.status = status
  self:send("READY=1\nSTATUS=" .. status)
end

--- A missing display must not hold up the boot, so waiting for one counts as ready.
---@param reason string
function Service:waiting(reason) self:ready("waiting for the display: %s", reason) end

local function describe(runner)
  local problem = runner:problem()
  if not problem or problem.source == "handler" then return ("running on %s"):format(runner.display) end
  local first_line = problem.message:match("[^\n]*")
  if problem.source == "view" then return "the screen cannot be drawn: " .. first_line end
  return "the new files cannot be loaded: " .. first_line
end

--- Is ready once the app's first frame is on the screen. After that the status follows the app's
--- failures, and whether the display is there.
---@param runner perilune.Runner
function Service:follow(runner)
  if not self.socket then return end
  local display, has_drawn = runner.display, false
  local function update()
    if has_drawn and display.connected and not runner.quitting then self:ready("%s", describe(runner)) end
  end
  runner:on("frame", update)
  display:on("connect", update)
  display:on("disconnect", function(event) self:waiting(event.reason) end)
  runner.clock:after(0, function()
    runner:on_idle(function()
      has_drawn = true
      update()
    end)
  end)
end

function Service:__close()
  if self.cancel_watchdog then self.cancel_watchdog() end
  self:send("STOPPING=1")
end

return systemd
