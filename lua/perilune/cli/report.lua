-- What the command line tells its user on standard error.
local log = require "perilune.util.log"
local printable = require "perilune.util.printable"
local uv = require "perilune.util.loop"

local report = {}

---@class perilune.Failure
---@field status integer
---@field message string
local Failure = { __tostring = function(failure) return failure.message end }

---@param format string
function report.log(format, ...) log.write(format:format(...)) end

local function raise(status, format, ...)
  error(setmetatable({ status = status, message = format:format(...) }, Failure))
end

--- Ends the command with status 1.
---@param format string
function report.fail(format, ...) raise(1, format, ...) end

--- Ends the command with status 2.
---@param format string
function report.usage(format, ...) raise(2, format, ...) end

--- Like `assert`, for results whose message is meant for the user.
---@generic T
---@param result T?
---@return T, any ...
function report.check(result, ...)
  if not result then report.fail("%s", (...)) end
  return result, ...
end

---@param value any
---@return boolean
function report.is_failure(value) return getmetatable(value) == Failure end

--- A progress bar on a terminal; elsewhere, a line at each quarter.
---@param title string
---@return fun(done: integer, total: integer)
function report.progress(title)
  local in_terminal = not log.is_redirected() and uv.guess_handle(2) == "tty"
  local last = -1
  return function(done, total)
    local percent = 100
    if total > 0 then percent = math.floor(math.min(done, total) * 100 / total) end
    if in_terminal and percent ~= last then
      local bar = ("#"):rep(percent // 4)
      io.stderr:write(("\r%s [%-25s] %3d%%"):format(printable(title), bar, percent))
      if percent == 100 then io.stderr:write("\n") end
    elseif not in_terminal and percent // 25 > math.max(last, 0) // 25 then
      report.log("%s: %d%%", title, percent)
    end
    last = percent
  end
end

return report
