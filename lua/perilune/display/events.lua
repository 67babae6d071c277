-- A display's listeners.
local emitter = require "perilune.util.emitter"
local task = require "perilune.util.task"

local events = {}

---@alias perilune.EventName "key"|"touch"|"region"|"slider"|"calibration"|"one_wire"|"byte"
---|"reset"|"connect"|"disconnect"

local NAMES = {
  "key", "touch", "region", "slider", "calibration", "one_wire", "byte",
  "reset", "connect", "disconnect",
}

local IS_NAME = {}
for _, name in ipairs(NAMES) do IS_NAME[name] = true end

---@class perilune.Events
---@field private emitter perilune.Emitter
local Events = {}
Events.__index = Events

---@return perilune.Events
function events.new() return setmetatable({ emitter = emitter.new(NAMES) }, Events) end

---@param name perilune.EventName
---@param fn fun(event: table)
---@return function cancel
function Events:add(name, fn)
  if not IS_NAME[name] then
    local hint = require("perilune.util.spelling").suggest(name, IS_NAME)
    error(("on: there is no event '%s'%s"):format(tostring(name), hint), 2)
  end
  if type(fn) ~= "function" then error("on: the listener must be a function", 2) end
  return self.emitter:on(name, function(event, failures)
    local ok, problem = pcall(task.spawn, fn, event)
    if not ok then table.insert(failures, { problem = problem }) end
  end)
end

--- Runs each listener as a task, so that it may wait for the display. If one raises, the others
--- still hear.
---@param name perilune.EventName
---@param event table
function Events:emit(name, event)
  local failures = {}
  self.emitter:emit(name, event, failures)
  if failures[1] then error(failures[1].problem, 0) end
end

return events
