-- Runs an app's code in coroutines, within limits, and turns whatever it raises into a failure.
local guard = require "perilune.core.guard"
local origin = require "perilune.util.origin"

local sandbox = {}

---@class perilune.Limits
---@field seconds number how long code may run without yielding
---@field of_processor? boolean count only this process's processor time
---@field megabytes number the limit on Lua's memory
---@field extra? number megabytes added to that limit, for an app that has used it up
sandbox.LIMITS = { seconds = 2, megabytes = 256 }

---@class perilune.AppFailure
---@field message string begins with the file and line, where they are known
---@field traceback string the app's own frames
---@field out_of_memory? boolean

local MOST_FRAMES = 12
local WORKING_MEGABYTES = 2
local MOST_EXTRA_MEGABYTES = 16
local NO_MEMORY = "not enough memory"

local function function_name(info)
  if info.name then return ("'%s'"):format(info.name) end
  if info.what == "main" then return "the main chunk" end
  return ("the function at line %d"):format(info.linedefined)
end

local function traceback(thread)
  local lines = {}
  for level = 0, 200 do
    local info = debug.getinfo(thread, level, "Sln")
    if not info or #lines == MOST_FRAMES then break end
    if origin.is_in_app(info) then
      table.insert(lines, ("\n  %sin %s"):format(origin.prefix(info), function_name(info)))
    end
  end
  return table.concat(lines)
end

local function describe(problem, limits)
  if problem == NO_MEMORY then
    return ("stopped at %g MB of memory; keep less, or raise --memory-limit"):format(limits.megabytes)
  elseif type(problem) == "string" then
    return problem
  end
  -- An error value's __tostring is the app's code too, and may fail or never end.
  local ok, text = sandbox.resume(coroutine.create(tostring), limits, problem)
  if ok and not text:find("^table: ") then return text end
  local message = type(problem) == "table" and rawget(problem, "message")
  if type(message) == "string" then return message end
  return ("an error that is a %s"):format(type(problem))
end

--- Like `coroutine.resume`, within the limits.
---@param thread thread
---@param limits perilune.Limits
---@return boolean ok
---@return any ...
function sandbox.resume(thread, limits, ...)
  local bytes = math.floor((limits.megabytes + (limits.extra or 0)) * 2 ^ 20)
  return guard.resume(thread, limits.seconds, limits.of_processor, bytes, origin.HOME, ...)
end

--- Limits that allow a little more memory than is now in use.
---@param limits perilune.Limits
---@return perilune.Limits
---@return boolean too_much whether that is far over the limit
function sandbox.with_room(limits)
  collectgarbage()
  local extra = math.max(0, collectgarbage("count") / 1024 + WORKING_MEGABYTES - limits.megabytes)
  local wider = {
    seconds = limits.seconds, of_processor = limits.of_processor, megabytes = limits.megabytes, extra = extra,
  }
  return wider, extra > MOST_EXTRA_MEGABYTES
end

--- Describes the error that ended a coroutine, and closes it.
---@param thread thread
---@param problem any
---@param limits perilune.Limits
---@return perilune.AppFailure
function sandbox.failure(thread, problem, limits)
  local message = describe(problem, limits)
  local where = origin.find(thread)
  if where then message = origin.without_own_place(message) end
  if not message:find("^[^\n]-:%d+: ") then message = origin.prefix(where) .. message end
  local failure = { message = message, traceback = traceback(thread), out_of_memory = problem == NO_MEMORY }
  sandbox.resume(coroutine.create(coroutine.close), limits, thread)
  return failure
end

return sandbox
