-- Logs an app's failures, each only once however often it repeats.
local failure_log = {}

local MOST_REMEMBERED = 200

---@class perilune.FailureLog
---@field private log fun(line: string)
---@field private seen table<string, true>
---@field private count integer
local FailureLog = {}
FailureLog.__index = FailureLog

---@param log fun(line: string)
---@return perilune.FailureLog
function failure_log.new(log) return setmetatable({ log = log, seen = {}, count = 0 }, FailureLog) end

--- Failures from one place are the same if their messages differ only in numbers.
local function key_of(failure)
  local place, text = failure.message:match("^(.-)(: .*)")
  if not place then return failure.traceback .. failure.message end
  return failure.traceback .. place .. text:gsub("%d+", "")
end

---@param failure perilune.AppFailure
function FailureLog:add(failure)
  local key = key_of(failure)
  if self.seen[key] then return end
  if self.count == MOST_REMEMBERED then self:forget() end
  self.seen[key] = true
  self.count = self.count + 1
  self.log(failure.message .. failure.traceback)
end

--- Has each failure logged again the next time that it happens.
function FailureLog:forget()
  self.seen = {}
  self.count = 0
end

return failure_log
