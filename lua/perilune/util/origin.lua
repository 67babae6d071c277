-- Where in an app's source something was written, so that errors can name the file and line.
local guard = require "perilune.core.guard"

local origin = {}

--- The start of the chunk name of each of Perilune's own modules.
origin.HOME = debug.getinfo(1, "S").source:gsub("util/origin%.lua$", "")

---@alias perilune.Origin { source: string, currentline: integer }

--- Whether a stack frame is a line of the app's, rather than of Perilune or of C.
---@param info perilune.Origin
---@return boolean
function origin.is_in_app(info)
  return info.currentline > 0 and info.source:sub(1, #origin.HOME) ~= origin.HOME
end

--- The innermost line on a coroutine's stack that is not Perilune's own.
---@param thread? thread the running one by default
---@return perilune.Origin?
function origin.find(thread)
  thread = thread or coroutine.running()
  for level = 0, 200 do
    local info = debug.getinfo(thread, level, "Sl")
    if not info then return nil end
    if origin.is_in_app(info) then return info end
  end
end

--- The line on which a function begins.
---@param fn function
---@return perilune.Origin
function origin.of_function(fn)
  local info = debug.getinfo(fn, "S")
  return { source = info.source, currentline = info.linedefined }
end

--- Whether a file, as Lua names it in a message, is one of Perilune's. Lua shortens a long path
--- to "..." and its end, and that end is always long enough to include "/perilune/".
local function is_own_file(name)
  local home, tail = origin.HOME:sub(2), name:match("^%.%.%.(.+)")
  if not tail then return name:sub(1, #home) == home end
  for length = #"/perilune/" + 1, #tail do
    if home:sub(-length) == tail:sub(1, length) then return true end
  end
  return false
end

--- A message without the "file:line: " that it begins with, if that is a line of Perilune's own.
---@param message string
---@return string
function origin.without_own_place(message)
  local name, rest = message:match("^([^\n]-):%d+: (.*)")
  if name and is_own_file(name) then return rest end
  return message
end

--- "file:line: ", or nothing when the place is unknown.
---@param where? perilune.Origin
---@return string
function origin.prefix(where)
  if not where then return "" end
  return ("%s:%d: "):format(where.source:gsub("^[@=]", ""), where.currentline)
end

---@param where? perilune.Origin
---@param format string
function origin.raise(where, format, ...) error(origin.prefix(where) .. format:format(...), 0) end

--- Wraps `fn` to receive its caller's place first.
---@param fn fun(where: perilune.Origin?, ...): any
---@return function
function origin.traced(fn)
  return guard.keep_caller(function(...)
    local caller = debug.getinfo(3, "Sl")
    if caller and not origin.is_in_app(caller) then caller = nil end
    return fn(caller, ...)
  end)
end

return origin
