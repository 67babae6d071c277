-- A display's listeners.
local task = require "perilune.util.task"

local events = {}

---@alias perilune.EventName "key"|"touch"|"region"|"slider"|"calibration"|"one_wire"|"byte"
---|"reset"|"connect"|"disconnect"

local NAMES = {
  "key", "touch", "region", "slider", "calibration", "one_wire", "byte",
  "reset", "connect", "disconnect",
}

---@class perilune.Events
---@field private listeners table<string, { fn: function? }[]> each list is replaced, never changed
local Events = {}
Events.__index = Events

---@return perilune.Events
function events.new()
  local listeners = {}
  for _, name in ipairs(NAMES) do listeners[name] = {} end
  return setmetatable({ listeners = listeners }, Events)
end

local function without_cancelled(list)
  local kept = {}
  for _, listener in ipairs(list) do
    if listener.fn then table.insert(kept, listener) end
  end
  return kept
end

---@param name perilune.EventName
---@param fn fun(event: table)
---@return function cancel
function Events:add(name, fn)
  local listeners = self.listeners
  local listener = { fn = fn }
  if not listeners[name] then
    local hint = require("perilune.util.spelling").suggest(name, listeners)
    error(("on: there is no event '%s'%s"):format(tostring(name), hint), 2)
  end
  if type(fn) ~= "function" then error("on: the listener must be a function", 2) end
  listeners[name] = without_cancelled(listeners[name])
  table.insert(listeners[name], listener)
  return function()
    listener.fn = nil
    listeners[name] = without_cancelled(listeners[name])
  end
end

--- Runs each listener as a task, so that it may wait for the display. If one raises, the others
--- still hear.
---@param name perilune.EventName
---@param event table
function Events:emit(name, event)
  local failed, first_problem
  for _, listener in ipairs(self.listeners[name]) do
    local ok, problem = true, nil
    if listener.fn then ok, problem = pcall(task.spawn, listener.fn, event) end
    if not ok and not failed then failed, first_problem = true, problem end
  end
  if failed then error(first_problem, 0) end
end

return events
