-- Owns everything that one loading of an app starts (timers, listeners, handles and tasks), so that a
-- reload can stop it all. It is the host of a live session.
local closing = require "perilune.util.closing"
local sandbox = require "perilune.app.sandbox"
local scoped_luv = require "perilune.app.scoped_luv"
local task = require "perilune.util.task"

local scope = {}

--- What a scope tells and asks its owner.
---@class perilune.ScopeOwner
---@field clock perilune.Clock
---@field limits perilune.Limits
---@field stand_ins? perilune.StandIns
---@field display perilune.Display
---@field refresh fun(self) app code has run
---@field fail fun(self, failure: perilune.AppFailure)
---@field log fun(self, line: string)
---@field notify fun(self, text: string)
---@field quit fun(self)
---@field display_used fun(self) the app has sent the display commands of its own

---@class perilune.Scope: perilune.Host, perilune.Owner
---@field luv table luv, as the app sees it
---@field stopped boolean
---@field waiting table<thread, true> its unfinished tasks
local Scope = {}
Scope.__index = Scope

local function resume(self, thread, ...)
  if not self.waiting[thread] then return end
  local owner = self.owner
  local ok, problem = sandbox.resume(thread, owner.limits, ...)
  if coroutine.status(thread) == "dead" then self.waiting[thread] = nil end
  if not ok then owner:fail(sandbox.failure(thread, problem, owner.limits)) end
  owner:refresh()
end

---@param owner perilune.ScopeOwner
---@return perilune.Scope
function scope.new(owner)
  -- The keys are weak, because an app may resume a task itself and finish it without the scope knowing.
  local waiting = setmetatable({}, { __mode = "k" })
  local self = setmetatable({ owner = owner, waiting = waiting, cancels = {}, stopped = false }, Scope)
  self.luv = scoped_luv.luv_for(self)
  self.clock = owner.clock
  self.stand_ins = owner.stand_ins
  self.supervisor = {
    owner = self,
    resume = function(thread, ...)
      if self.starting then
        self.waiting[thread] = true
        self.starting = nil
      end
      resume(self, thread, ...)
    end,
  }
  return self
end

function Scope:call(handler, ...)
  if self.stopped then return end
  self.starting = true
  task.supervise(self.supervisor, handler, ...)
end

function Scope:protect(fn, ...)
  local limits = self.owner.limits
  local thread, ok, result
  task.supervise({
    owner = self,
    cannot_wait = true,
    resume = function(started, ...)
      if thread then return end
      thread = started
      ok, result = sandbox.resume(thread, limits, ...)
    end,
  }, fn, ...)
  if ok and coroutine.status(thread) == "dead" then return true, result end
  if ok then result = "cannot wait here; sleep or query in on_start, a handler or a timer" end
  return false, sandbox.failure(thread, result, limits)
end

--- Has `cancel` called when the scope stops. Returns a function that calls it at once instead.
---@param cancel function
---@return function
function Scope:own(cancel)
  self.cancels[cancel] = true
  local function release()
    self.cancels[cancel] = nil
    cancel()
  end
  if self.stopped then release() end
  return release
end

function Scope:now() return self.owner.clock:now() end

local function timer(self, ms, fn)
  local release
  release = self:own(self.owner.clock:after(ms, function()
    release()
    fn()
  end))
  return release
end

function Scope:after(ms, fn)
  return timer(self, ms, function() self:call(fn) end)
end

function Scope:every(ms, fn)
  local due = self:now()
  local busy = false
  local cancel
  local done = closing(function() busy = false end)
  local function run()
    local _ <close> = done
    fn()
  end
  local function schedule()
    -- Calls stay a whole number of periods apart. Those that were missed are skipped.
    due = due + ms * math.max(1, (self:now() - due) // ms + 1)
    cancel = timer(self, due - self:now(), function()
      schedule()
      if busy then return end
      busy = true
      self:call(run)
    end)
  end
  schedule()
  return function() cancel() end
end

function Scope:wait(start) return task.wait(self.owner.clock, start) end

function Scope:sleep(ms)
  self:wait(function(wake) timer(self, ms, wake) end)
end

function Scope:beep(hz, ms)
  local display = self.owner.display
  if display.model:has("buzz") then display:buzz(hz, ms) end
end

function Scope:log(line) self.owner:log(line) end

function Scope:notify(text) self.owner:notify(text) end

function Scope:quit() self.owner:quit() end

--- The display, except that its listeners belong to this scope.
function Scope:get_display()
  local display = self.owner.display
  self.display = self.display or setmetatable({
    on = function(_, event, listener)
      if type(listener) ~= "function" then error("display:on takes an event and a function", 2) end
      return self:own(display:on(event, function(...) self:call(listener, ...) end))
    end,
  }, {
    __index = function(_, name)
      local member = display[name]
      if type(member) ~= "function" then return member end
      return function(_, ...)
        self.owner:display_used()
        return member(display, ...)
      end
    end,
  })
  return self.display
end

--- Whether the app has a luv handle open.
---@return boolean
function Scope:has_open_handles() return scoped_luv.any_open(self) end

--- Stops its timers, listeners, handles and waiting tasks.
function Scope:stop()
  self.stopped = true
  for cancel in pairs(self.cancels) do cancel() end
  self.cancels = {}
  for thread in pairs(self.waiting) do
    self.waiting[thread] = nil
    sandbox.resume(coroutine.create(coroutine.close), self.owner.limits, thread)
  end
  scoped_luv.close_all(self)
end

--- Lets a stopped scope start things again.
function Scope:reopen() self.stopped = false end

return scope
