-- Who owns a program, a request or a broker connection. In an app it is the scope of the code that
-- made the call, so a reload stops it. Everywhere else it is the script.
local clock = require("perilune.clock").real()
local log = require "perilune.util.log"
local task = require "perilune.util.task"

local owner = {}

---@class perilune.Owner
---@field clock perilune.Clock virtual in a test
---@field stand_ins? perilune.StandIns what a test put in place of the real things
---@field call fun(self, fn: function, ...) runs a callback as a task
---@field log fun(self, line: string)
---@field own fun(self, cancel: function): function calls `cancel` when the owner stops, or sooner on demand

local script = { clock = clock }

function script:call(fn, ...) task.spawn(fn, ...) end

function script:log(line) log.write(line) end

function script:own(cancel) return cancel end

--- What must be done when a script reaches its end.
---@type table<function, true>
local endings = {}

--- Has `finish` called at the script's end, if `of` is the script.
---@param of perilune.Owner
---@param finish fun(): any, string? may wait, and may fail with a message
---@return function cancel
function owner.before_script_ends(of, finish)
  if of == script then endings[finish] = true end
  return function() endings[finish] = nil end
end

--- Lets a script's brokers deliver what they have queued, and closes them.
---@return true? ok
---@return string? message
function owner.end_script()
  local problem
  while next(endings) do
    local finish = next(endings)
    endings[finish] = nil
    local _, message = finish()
    problem = problem or message
  end
  if problem then return nil, problem end
  return true
end

--- The owner of whatever the running code starts.
---@return perilune.Owner
function owner.current()
  local supervisor = task.supervisor()
  return supervisor and supervisor.owner or script
end

--- Whether the running code may wait for a result.
---@return boolean
function owner.can_wait()
  local supervisor = task.supervisor()
  if supervisor and (supervisor.cannot_wait or not coroutine.isyieldable()) then return false end
  return task.can_wait(clock)
end

--- Raises, before anything has been started, unless the running code may wait.
---@param name string the public function that is about to wait
function owner.check_can_wait(name)
  if owner.can_wait() then return end
  error(name .. ": cannot wait here; call it in on_start, a handler or a timer", 3)
end

--- The stand-in of this kind, if a test gave one, and the clock that the work is timed by.
---@param of perilune.Owner
---@param kind "process"|"http"|"mqtt"
---@return any? stand_in
---@return perilune.Clock
function owner.stand_in(of, kind)
  local stand_in = of.stand_ins and of.stand_ins[kind]
  if stand_in then return stand_in, of.clock end
  return nil, clock
end

return owner
