-- Time, real or virtual, behind one interface, so that tests run the same code without waiting.
local uv = require "perilune.util.loop"

local clock = {}

--- The real clock and a virtual one have the same methods.
---@class perilune.Clock
---@field virtual boolean whether time moves only when it is told to
--- The milliseconds since some fixed moment. It never goes back.
---@field now fun(self): number
--- Calls `fn` once, after `ms`. The result cancels that, and is safe to call twice.
---@field after fun(self, ms: number, fn: function): cancel: function
--- Wraps a callback for luv, so that an error in it is raised by `run_until`. Without this, luv ends
--- the process.
---@field guard fun(self, fn: function): function
--- Whether this code was called by luv's loop, where `run_until` cannot be used.
---@field is_running fun(self): boolean
--- Runs timers and other events until `done` gives a true value, and returns whether it did. It also
--- stops after `limit` milliseconds, or when nothing is left to wait for.
---@field run_until fun(self, done: function, limit?: number): boolean

---@type perilune.Clock
local real = { virtual = false }

local waiting, failure = false, nil

local function with_traceback(problem)
  if type(problem) ~= "string" or problem:find("\nstack traceback:") then return problem end
  return debug.traceback(problem, 2)
end

function real:guard(fn)
  return function(...)
    if not waiting then return fn(...) end
    local ok, problem = xpcall(fn, with_traceback, ...)
    if not ok then failure = failure or { problem } end
  end
end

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
  -- libuv runs timers before it polls, so a timer may finish the job and the same turn then block.
  -- This watcher stops the loop between the two.
  local watcher = uv.new_prepare()
  watcher:start(function()
    if is_over() then uv.stop() end
  end)
  watcher:unref()
  waiting = true
  while not is_over() and uv.loop_alive() do uv.run("once") end
  local failed = failure
  waiting = false
  failure = nil
  watcher:close()
  if cancel then cancel() end
  if failed then error(failed[1], 0) end
  return not not done()
end

--- The clock of luv's loop. There is only one.
---@return perilune.Clock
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
  local timers = self.timers
  local timer = { due = self.time + math.max(0, ms), fn = fn }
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
  local timers = self.timers
  local last = self.time + (limit or math.huge)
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

--- A new clock that starts at 0 and never waits: it jumps to the next timer. Give it to
--- `emulator.new` to run hours of a display's life in a moment.
---@return perilune.VirtualClock
function clock.virtual() return setmetatable({ time = 0, timers = {} }, Virtual) end

return clock
