-- Keeps track of what is wrong with a running app, and logs each failure once however often it repeats.
local failures = {}

local MOST_REMEMBERED = 200

---@class perilune.AppProblem
---@field message string
---@field source "save"|"view"|"handler" the first two are on the screen; a handler's is only the latest

---@class perilune.Failures
---@field latest? perilune.AppFailure of the code that is running
---@field private broken_save? string why the app's files cannot be loaded as they are now
---@field private postponed? perilune.AppFailure
---@field private log fun(line: string)
---@field private on_failure fun(failure: perilune.AppFailure)
---@field private seen table<string, true>
---@field private count integer
local Failures = {}
Failures.__index = Failures

---@param log fun(line: string)
---@param on_failure fun(failure: perilune.AppFailure) given every one, even if it was logged before
---@return perilune.Failures
function failures.new(log, on_failure)
  return setmetatable({ log = log, on_failure = on_failure, seen = {}, count = 0 }, Failures)
end

--- Failures from one place are the same if their messages differ only in numbers.
local function key_of(failure)
  local place, text = failure.message:match("^(.-)(: .*)")
  if not place then return failure.traceback .. failure.message end
  return failure.traceback .. place .. text:gsub("%d+", "")
end

local function forget_logged(self)
  self.seen = {}
  self.count = 0
end

local function log_once(self, failure)
  local key = key_of(failure)
  if self.seen[key] then return end
  if self.count == MOST_REMEMBERED then forget_logged(self) end
  self.seen[key] = true
  self.count = self.count + 1
  self.log(failure.message .. failure.traceback)
end

local function announce(self, failure)
  log_once(self, failure)
  self.on_failure(failure)
end

---@param failure perilune.AppFailure
function Failures:report(failure)
  self.latest = failure
  announce(self, failure)
end

--- Keeps a failure for `report_postponed`. It never becomes `latest`.
---@param failure perilune.AppFailure
function Failures:postpone(failure) self.postponed = failure end

function Failures:report_postponed()
  local failure = self.postponed
  self.postponed = nil
  if failure then announce(self, failure) end
end

local function internal_failure(problem)
  return { message = "an error in Perilune: " .. tostring(problem), traceback = debug.traceback("", 2) }
end

--- Wraps a function so that an error in it is reported as Perilune's own.
---@param fn function
---@return function protected returns true and the first result, or else false
function Failures:protect(fn)
  return function(...)
    local ok, result = xpcall(fn, internal_failure, ...)
    if ok then return true, result end
    if type(result) == "string" then result = internal_failure(result) end -- no memory for the handler
    self:report(result)
    return false
  end
end

function Failures:note_new_code() self.latest = nil end

--- After a reload, each failure is logged again the next time that it happens.
---@param failure? perilune.AppFailure why the reload failed
function Failures:note_reload(failure)
  forget_logged(self)
  self.broken_save = failure and failure.message
  if failure then self:report(failure) end
end

---@param view_failure? perilune.AppFailure
---@return perilune.AppProblem? worst
function Failures:problem(view_failure)
  if self.broken_save then return { message = self.broken_save, source = "save" } end
  if view_failure then return { message = view_failure.message, source = "view" } end
  return self.latest and { message = self.latest.message, source = "handler" }
end

return failures
