-- Tasks are coroutines that wait without blocking the loop.
local guard = require "perilune.core.guard"

local task = {}

---@class perilune.Supervisor
---@field resume fun(thread: thread, ...) runs the task to its next wait and deals with its errors
---@field owner? perilune.Owner owns the programs, requests and connections that the task starts
---@field cannot_wait? boolean the task must finish in one go, as a view must

---@type table<thread, perilune.Supervisor>
local supervisors = setmetatable({}, { __mode = "k" })

local default = {}

function default.resume(thread, ...)
  local ok, problem = coroutine.resume(thread, ...)
  if not ok then error(debug.traceback(thread, problem), 0) end
end

--- Starts `fn` at once, with every resumption going through `supervisor`.
---@param supervisor perilune.Supervisor
---@param fn function
function task.supervise(supervisor, fn, ...)
  local thread = coroutine.create(fn)
  supervisors[thread] = supervisor
  supervisor.resume(thread, ...)
end

--- Starts `fn` at once. An error in it is raised in whatever resumed it.
---@param fn function
function task.spawn(fn, ...) task.supervise(default, fn, ...) end

--- For each coroutine that runs inside a task, the coroutine that resumed it.
---@type table<thread, thread|false>
local resumers = setmetatable({}, { __mode = "k" })

-- A nested coroutine yields this to ask the one that resumed it to wait too.
local PASS_ON = {}

local function relay(thread, ok, ...)
  if ... == PASS_ON then
    coroutine.yield(PASS_ON)
    return relay(thread, guard.resume_within(thread))
  end
  resumers[thread] = nil
  return ok, ...
end

--- Like `coroutine.resume`, except that if the coroutine waits, the calling task waits with it.
---@param thread thread
---@return boolean ok
---@return any ...
function task.resume(thread, ...)
  if type(thread) ~= "thread" then error("resume takes a coroutine", 2) end
  if resumers[thread] then return false, "cannot resume a coroutine that is running or waiting" end
  local can_pass_on = coroutine.isyieldable() and not supervisors[thread]
  resumers[thread] = can_pass_on and coroutine.running()
  return relay(thread, guard.resume_within(thread, ...))
end

--- The task that this code is part of.
local function enclosing_task()
  local thread = coroutine.running()
  while thread and not supervisors[thread] do thread = resumers[thread] end
  return thread
end

--- The task that this code is part of, if it can yield from here.
local function current_task()
  if coroutine.isyieldable() then return enclosing_task() end
end

--- The supervisor of the task that this code is part of, if there is one.
---@return perilune.Supervisor?
function task.supervisor() return supervisors[enclosing_task()] end

--- Whether `task.wait` may be called here: anywhere but in a plain callback of the loop.
---@param clock perilune.Clock
---@return boolean
function task.can_wait(clock)
  if current_task() then return true end
  return not clock:is_running()
end

--- Calls `start` with a function, waits until that is called, and returns its arguments. A task
--- yields meanwhile; other code runs the clock.
---@param clock perilune.Clock
---@param start fun(resume: function)
---@return any ...
function task.wait(clock, start)
  if not task.can_wait(clock) then
    error("cannot wait in a callback of the loop; wait in a handler or a listener instead", 0)
  end
  local thread = current_task()
  local supervisor = supervisors[thread]
  local suspended = false
  local results
  start(function(...)
    if results then return end
    results = table.pack(...)
    if suspended then supervisor.resume(thread) end
  end)
  if not results and supervisor then
    suspended = true
    if thread == coroutine.running() then coroutine.yield(nil) else coroutine.yield(PASS_ON) end
  elseif not results then
    clock:run_until(function() return results end)
  end
  assert(results, "nothing is left that could end this wait")
  return table.unpack(results, 1, results.n)
end

--- Waits for `ms` milliseconds.
---@param clock perilune.Clock
---@param ms number
function task.sleep(clock, ms)
  task.wait(clock, function(resume) clock:after(ms, resume) end)
end

return task
