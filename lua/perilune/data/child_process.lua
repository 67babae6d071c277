-- A running program. It leads a process group of its own, so that ending it also ends what it started.
local clock = require("perilune.clock").real()
local uv = require "perilune.util.loop"

-- A program may exit before it has read its input.
require("perilune.core.port").survive_broken_pipes()

local child = {}

local KILL_AFTER_MS, KILL_AT_EXIT_AFTER_MS = 1000, 100
local SIGNALLED = 128

---@class perilune.ChildEvents
---@field on_data fun(stream: "output"|"errors", bytes: string)
---@field on_end fun(status: integer) after the last data

---@class perilune.Child
---@field pause fun(self) stops reading, so that the program waits once its pipes are full
---@field resume fun(self)
---@field stop fun(self) ends the program, and reports nothing more
local Child = {}
Child.__index = Child

--- The children that may still have a live process.
---@type table<perilune.Child, true>
local living = {}

--- Asks every child to end, and soon afterwards kills them. It blocks, so it is only for an exit.
function child.end_all()
  local last_asked = -math.huge
  for each in pairs(living) do
    if not each.asked_at then uv.kill(-each.pid, "sigterm") end
    last_asked = math.max(last_asked, each.asked_at or clock:now())
  end
  local rest = last_asked + KILL_AT_EXIT_AFTER_MS - clock:now()
  if rest > 0 then uv.sleep(math.ceil(rest)) end
  for each in pairs(living) do uv.kill(-each.pid, "sigkill") end
end

-- The registry keeps this until the Lua state ends.
debug.getregistry()[child] = setmetatable({}, { __gc = child.end_all })

local signal_handles = {}

local function stop_watching_signals()
  while signal_handles[1] do table.remove(signal_handles):close() end
end

--- Ctrl-C does not reach another process group. So a script, which has no handlers of its own, catches
--- the signal while it has children, ends them, and then lets the signal end the script.
local function watch_signals()
  local is_handled = false
  uv.walk(function(handle)
    if handle:get_type() == "signal" and handle:is_active() then is_handled = true end
  end)
  if is_handled then return end
  for index, name in ipairs { "sigint", "sigterm", "sighup" } do
    signal_handles[index] = uv.new_signal()
    signal_handles[index]:start(name, function()
      child.end_all()
      stop_watching_signals()
      io.stdout:flush()
      uv.kill(uv.os_getpid(), name)
    end)
    signal_handles[index]:unref()
  end
end

local function close(handle)
  if handle and not handle:is_closing() then handle:close() end
end

local function close_pipes(self)
  close(self.stdin)
  for _, pipe in pairs(self.pipes) do close(pipe) end
  self.pipes = {}
end

local function forget(self)
  living[self] = nil
  close(self.kill_timer)
  if not next(living) then stop_watching_signals() end
end

local function check_end(self)
  if not self.status or next(self.pipes) then return end
  if self.asked_at then
    local group_is_empty = not uv.kill(-self.pid, 0)
    if group_is_empty then forget(self) end
    return
  end
  close_pipes(self)
  forget(self)
  self.events.on_end(self.status)
end

function Child:pause()
  for _, pipe in pairs(self.pipes) do pipe:read_stop() end
end

function Child:resume()
  for stream, pipe in pairs(self.pipes) do
    pipe:read_start(clock:guard(function(_, bytes)
      if bytes then return self.events.on_data(stream, bytes) end
      pipe:close()
      self.pipes[stream] = nil
      check_end(self)
    end))
  end
end

function Child:stop()
  if self.asked_at or not living[self] then return end
  self.asked_at = clock:now()
  uv.kill(-self.pid, "sigterm")
  close_pipes(self)
  self.kill_timer = uv.new_timer()
  self.kill_timer:start(KILL_AFTER_MS, 0, function()
    uv.kill(-self.pid, "sigkill")
    forget(self)
  end)
  self.kill_timer:unref()
  check_end(self)
end

local function environment_with(changes)
  if not changes then return nil end
  local variables, list = uv.os_environ(), {}
  for name, value in pairs(changes) do variables[name] = value or nil end
  for name, value in pairs(variables) do table.insert(list, name .. "=" .. value) end
  return list
end

local function explain(command, problem, code)
  if command.cwd and not uv.fs_stat(command.cwd .. "/.") then
    return ("cannot run %s: there is no folder %s"):format(command[1], command.cwd)
  elseif code == "ENOENT" and command[1]:find(" ") then
    return ("cannot run '%s': there is no such program; give each argument as its own string")
      :format(command[1]:match("^%S*") .. " ...")
  elseif code == "ENOENT" then
    return ("cannot run %s: there is no such program; install it, or give its full path"):format(command[1])
  end
  return ("cannot run %s: %s"):format(command[1], (problem:gsub("^%u+: ", "")))
end

--- Starts a program. Nothing is read until `resume` is called.
---@param command perilune.ProcessOptions
---@param events perilune.ChildEvents
---@return perilune.Child? child
---@return string? message
function child.start(command, events)
  local self = setmetatable({ events = events }, Child)
  self.pipes = { output = uv.new_pipe(), errors = uv.new_pipe() }
  self.stdin = command.input and uv.new_pipe() or nil
  local handle, pid_or_problem, code
  handle, pid_or_problem, code = uv.spawn(command[1], {
    args = table.move(command, 2, #command, 1, {}),
    cwd = command.cwd or nil,
    env = environment_with(command.env),
    stdio = { self.stdin, self.pipes.output, self.pipes.errors },
    detached = true,
  }, clock:guard(function(status, signal)
    handle:close()
    self.status = signal == 0 and status or SIGNALLED + signal
    check_end(self)
  end))
  if not handle then
    close_pipes(self)
    return nil, explain(command, pid_or_problem, code)
  end
  self.pid = pid_or_problem
  if not next(living) then watch_signals() end
  living[self] = true
  if self.stdin then self.stdin:write(command.input, function() close(self.stdin) end) end
  return self
end

return child
