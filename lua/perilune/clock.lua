-- Time, real or virtual, behind one interface, so that tests run the same code without waiting.
local uv = require "perilune.util.loop"

local clock = {}

---@class perilune.Clock
---@field virtual boolean
---@field now fun(self): number milliseconds since some fixed moment
---@field after fun(self, ms: number, fn: function): cancel: function
---@field guard fun(self, fn: function): function
---@field is_running fun(self): boolean
---@field run_until fun(self, done: (fun(): any), limit?: number): boolean

---@class perilune.RealClock: perilune.Clock
local real = { virtual = false }

local waiting, failure = false, nil

local function with_traceback(problem)
  if type(problem) ~= "string" or problem:find("\nstack traceback:") then return problem end
  return debug.traceback(problem, 2)
end

--- Wraps a callback of the loop so that its error is raised by `run_until`; luv would exit.
---@param fn function
---@return function
function real:guard(fn)
  return function(...)
    if not waiting then return fn(...) end
    local ok, problem = xpcall(fn, with_traceback, ...)
    if not ok then failure = failure or { problem } end
  end
end

--- Whether this is inside a callback of the loop, where only a task can wait.
---@return boolean
function real:is_running() return uv.loop_mode() ~= nil end

function real:now() return uv.hrtime() / 1e6 end

function real:after(ms, fn)
  local timer = uv.new_timer()
  local function cancel()
    if timer then timer:close() end
    timer = nil
  end
  uv.update_time()
  timer:start(math.max(0, math.ceil(ms)), 0, self:guard(function()
    cancel()
    fn()
  end))
  return cancel
end

function real:run_until(done, limit)
  assert(not self:is_running(), "cannot wait in a callback of the loop; wait in a handler instead")
  local expired = false
  local function is_over() return expired or failure or done() end
  local cancel = limit and self:after(limit, function() expired = true end)
  -- libuv runs timers before it polls, so one turn may finish the job and then block. Stop it.
  local watcher = uv.new_prepare()
  watcher:start(function()
    if is_over() then uv.stop() end
  end)
  watcher:unref()
  waiting = true
  while not is_over() and uv.loop_alive() do uv.run("once") end
  local failed = failure
  waiting, failure = false, nil
  watcher:close()
  if cancel then cancel() end
  if failed then error(failed[1], 0) end
  return not not done()
end

---@return perilune.RealClock
function clock.real() return real end

---@class perilune.VirtualClock: perilune.Clock
---@field private time number
---@field private timers { due: number, fn: function }[] the soonest last
local Virtual = { virtual = true }
Virtual.__index = Virtual

function Virtual:now() return self.time end

function Virtual:guard(fn) return fn end

function Virtual:is_running() return false end

function Virtual:after(ms, fn)
  local timers, timer = self.timers, { due = self.time + math.max(0, ms), fn = fn }
  local place = #timers + 1
  while place > 1 and timers[place - 1].due <= timer.due do place = place - 1 end
  table.insert(timers, place, timer)
  return function()
    for index = #timers, 1, -1 do
      if timers[index] == timer then table.remove(timers, index) end
    end
  end
end

function Virtual:run_until(done, limit)
  local timers, last = self.timers, self.time + (limit or math.huge)
  while not done() do
    local timer = timers[#timers]
    if not timer or timer.due > last then
      if limit then self.time = math.max(self.time, last) end
      return false
    end
    timers[#timers] = nil
    self.time = math.max(self.time, timer.due)
    timer.fn()
  end
  return true
end

local function never() return false end

--- Moves time on, running each timer as it falls due.
---@param ms number
function Virtual:advance(ms) self:run_until(never, ms) end

---@return perilune.VirtualClock
function clock.virtual() return setmetatable({ time = 0, timers = {} }, Virtual) end

return clock
