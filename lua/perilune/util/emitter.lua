-- A fixed set of named events, and the functions that listen to each.
local emitter = {}

---@class perilune.Emitter
---@field private listeners table<string, { fn: function? }[]> each list is replaced, never changed
local Emitter = {}
Emitter.__index = Emitter

---@param names string[]
---@return perilune.Emitter
function emitter.new(names)
  local listeners = {}
  for _, name in ipairs(names) do listeners[name] = {} end
  return setmetatable({ listeners = listeners }, Emitter)
end

local function without_cancelled(list)
  local kept = {}
  for _, listener in ipairs(list) do
    if listener.fn then table.insert(kept, listener) end
  end
  return kept
end

---@param name string
---@param fn function
---@return function cancel safe to call twice, and from a listener
function Emitter:on(name, fn)
  local listeners = self.listeners
  if not listeners[name] then error(("there is no event '%s'"):format(name), 2) end
  local listener = { fn = fn }
  listeners[name] = without_cancelled(listeners[name])
  table.insert(listeners[name], listener)
  return function()
    listener.fn = nil
    listeners[name] = without_cancelled(listeners[name])
  end
end

--- Calls the listeners in the order in which they were added.
---@param name string
function Emitter:emit(name, ...)
  for _, listener in ipairs(self.listeners[name]) do
    if listener.fn then listener.fn(...) end
  end
end

return emitter
