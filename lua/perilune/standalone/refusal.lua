-- Why an app does not compile: an error for the app's author, and not a bug in the compiler.
local origin = require "perilune.util.origin"

local refusal = {}

local Refusal = {}

---@param where? perilune.Origin
---@param format string
function refusal.raise(where, format, ...)
  error(setmetatable({ message = origin.prefix(where) .. format:format(...) }, Refusal))
end

local function add_traceback(problem)
  return type(problem) == "string" and debug.traceback(problem, 2) or problem
end

--- Calls `fn`, and turns a refusal into nil and its message. Other errors are raised again.
---@param fn function
---@return any result
---@return string? message
function refusal.catch(fn, ...)
  local ok, result = xpcall(fn, add_traceback, ...)
  if ok then return result end
  if getmetatable(result) ~= Refusal then error(result, 0) end
  return nil, result.message
end

--- Refuses a model that cannot run an app alone.
---@param model perilune.Model
function refusal.check_model(model)
  if model:has("run_script") then return end
  refusal.raise(nil, "the %s has no scripts, so it cannot run an app alone; use perilune run. Scripts need a "
    .. "graphic model with firmware 8.3 or later", model)
end

return refusal
