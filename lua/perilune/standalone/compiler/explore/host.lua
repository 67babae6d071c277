-- Runs an app's code for the compiler. It does what a script can do and refuses the rest. Nothing
-- takes time: waits are only put in order.
local coordinates = require "perilune.standalone.compiler.explore.coordinates"
local environment = require "perilune.standalone.compiler.explore.environment"
local origin = require "perilune.util.origin"
local refusal = require "perilune.standalone.refusal"
local scopes = require "perilune.app.scope"

local host = {}

--- One thing that happens on the way from one state to the next.
---@class perilune.Step
---@field beep? { hz: integer, ms: integer }
---@field notice? string
---@field pause? integer milliseconds, during which `frame` is shown
---@field frame? perilune.CompiledFrame

---@class perilune.CompilerHost: perilune.Host
---@field program perilune.SealedProgram
---@field notes table<string, true> how the app will differ from its live self
---@field steps perilune.Step[] since the last `settle`
---@field waiting_at? perilune.Origin the latest sleep or timer
---@field questions_asked integer
---@field coordinate table what handlers get in place of a touch's x and y
---@field drawing? boolean whether a view or a widget is running, rather than a handler
---@field before_code? function called in each coroutine as it is about to run the app's code
---@field private scope perilune.Scope
local Host = {}
Host.__index = Host

local LEAST_SECONDS, MEGABYTES = 2, 256
local MOST_WAITS, LONGEST_WAIT_MS, LONGEST_TIMER_MS, LONGEST_NOTICE = 200, 600000, 10000, 1000
local REPEATS = "a script cannot repeat; use a scrolling label or an animation, or act on a key or touch"
local NO_COORDINATES = "a scripted button does not learn them; use a region for each place"

--- Refuses from inside the app's code. The refusal holds even if the app catches the error.
---@param what string
---@param reason string
---@param where? perilune.Origin the caller's line by default
function Host:refuse(what, reason, where)
  self.failure = self.failure
    or ("%s%s cannot run on the display alone: %s")
      :format(origin.prefix(where or origin.find()), what, reason)
  error(self.failure, 0)
end

---@param where? perilune.Origin
---@param text string
function Host:note(where, text) self.notes[origin.prefix(where) .. text] = true end

local function raise_failure(self)
  if self.failure then refusal.raise(nil, "%s", self.failure) end
end

local function prepared(self, fn)
  if not self.before_code then return fn end
  return function(...)
    self.before_code()
    return fn(...)
  end
end

--- The advice about --memory-limit is removed, since only `perilune run` has that option.
local function fail(self, failure)
  self.failure = self.failure or failure.message:gsub(", or raise %-%-memory%-limit", "") .. failure.traceback
end

local function call_without_coordinates(self, handler, node, action)
  local use, own = self.uses_coordinates(node, action)
  if use == "perhaps" then self:note(origin.of_function(own), "this handler is given no real coordinates") end
  self.scope:call(prepared(self, function()
    if use == "surely" then self:refuse("a touch's coordinates", NO_COORDINATES, origin.of_function(own)) end
    handler(node, action, self.coordinate, self.coordinate)
  end))
end

function Host:call(handler, ...)
  local node = ...
  local is_touch = type(node) == "table" and node.class and handler == node.class.touch
  if is_touch and not node.class.zones then
    return call_without_coordinates(self, handler, ...)
  end
  self.scope:call(prepared(self, handler), ...)
end

function Host:protect(fn, ...)
  self.drawing = true
  local ok, result = self.scope:protect(prepared(self, fn), ...)
  self.drawing = false
  if not ok then fail(self, result) end
  raise_failure(self)
  return true, result
end

function Host:now() return self.shown_time end

--- Calls `fn` with the screen's widgets as they are `ms` after it appeared.
---@param ms number
---@param fn fun(): any
---@return any
function Host:at_time(ms, fn)
  self.shown_time = ms
  local result = fn()
  self.shown_time = 0
  return result
end

local function refuse_in_view(self, what)
  if self.drawing then
    self:refuse(what .. " in a view", "the display runs no views; call it from a handler or on_start")
  end
end

function Host:after(ms, fn)
  refuse_in_view(self, "a timer")
  local where = origin.find()
  if self.time + ms > LONGEST_TIMER_MS then
    self:refuse("a timer", ("it becomes a delay that shuts out input, so timers must end within %d s; %s")
      :format(LONGEST_TIMER_MS // 1000, self.time > 0 and REPEATS or "shorten it, or use app:sleep"))
  end
  self:note(where, "the timer becomes a delay, during which input is lost")
  self.waiting_at = where
  return self.scope:after(ms, prepared(self, fn))
end

function Host:every() self:refuse("app:every", REPEATS) end

function Host:sleep(ms)
  self.waiting_at = origin.find()
  if self.time + ms > LONGEST_WAIT_MS then
    self:refuse("app:sleep",
      ("delays must end within %d minutes; %s"):format(LONGEST_WAIT_MS // 60000, REPEATS))
  end
  self:note(self.waiting_at, "input is lost during the sleep")
  self.scope:sleep(ms)
  if self.before_code then self.before_code() end
end

function Host:wait(start)
  refuse_in_view(self, "app:confirm")
  self.waiting_at = origin.find()
  self.questions_asked = self.questions_asked + 1
  local answer = self.scope:wait(start)
  if self.before_code then self.before_code() end
  return answer
end

function Host:beep(hz, ms)
  refuse_in_view(self, "app:beep")
  table.insert(self.steps, { beep = { hz = hz, ms = ms } })
end

function Host:notify(text)
  refuse_in_view(self, "app:notify")
  if #text > LONGEST_NOTICE then
    self:refuse("app:notify", ("its text must be at most %d bytes"):format(LONGEST_NOTICE))
  end
  table.insert(self.steps, { notice = text })
end

function Host:quit() self:refuse("app:quit", "there is nothing to quit to; go to a screen instead") end

function Host:get_display()
  self:refuse("app.display", "only widgets, outputs, leds, backlight and app:beep compile; use those")
end

--- Forgets whatever was under way.
function Host:abandon()
  self.steps = {}
  self.timers = {}
  self.time = 0
end

local function take_soonest(timers)
  local soonest
  for index, timer in ipairs(timers) do
    if timer.fn and (not soonest or timer.due < timers[soonest].due) then soonest = index end
  end
  return soonest and table.remove(timers, soonest)
end

--- Runs whatever is waiting to its end, and returns all that happened since the last call.
---@param current_frame fun(): perilune.CompiledFrame what the screen shows now
---@return perilune.Step[]
function Host:settle(current_frame)
  for count = 1, math.huge do
    raise_failure(self)
    local timer = self.timers[1] and take_soonest(self.timers)
    if not timer then break end
    if count > MOST_WAITS then
      refusal.raise(self.waiting_at, "this waits again and again, and %s", REPEATS)
    end
    local pause = math.ceil(timer.due) - math.ceil(self.time)
    if pause > 0 then table.insert(self.steps, { pause = pause, frame = current_frame() }) end
    self.time = timer.due
    timer.fn()
  end
  local steps = self.steps
  self:abandon()
  return steps
end

local function clock_for(self)
  local clock = {}
  function clock.is_running() return false end
  function clock.after(_, ms, fn)
    local timer = { due = self.time + ms, fn = fn }
    table.insert(self.timers, timer)
    return function() timer.fn = nil end
  end
  return clock
end

--- Loads an app.
---@param path string its main file
---@param seconds number of processor time for the whole app, a quarter of which one handler may take
---@return perilune.CompilerHost
function host.new(path, seconds)
  local self = setmetatable({
    notes = {}, steps = {}, timers = {}, time = 0, shown_time = 0, questions_asked = 0,
  }, Host)
  self.coordinate = coordinates.unknown(function() self:refuse("a touch's coordinates", NO_COORDINATES) end)
  self.uses_coordinates = coordinates.judge()
  self.scope = scopes.new {
    clock = clock_for(self),
    limits = { seconds = math.max(LEAST_SECONDS, seconds / 4), of_processor = true, megabytes = MEGABYTES },
    refresh = function() end,
    fail = function(_, failure) fail(self, failure) end,
  }
  self.program = environment.program(path, function(what, reason) self:refuse(what, reason) end,
    function() self:note(origin.find(), "print goes nowhere; app:notify reaches a host") end)
  self:protect(self.program.run, self.program)
  return self
end

return host
