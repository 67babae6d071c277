-- Turns a display's events into gestures for a session: repeats, long presses, and going idle.
local rotation = require "perilune.render.rotation"

local gestures = {}

local LONG_PRESS_MS = 600
local TOUCH_REPEAT_MS = 120
local DRAG_PIXELS = 2
local ARROWS = { up = true, down = true, left = true, right = true }

---@class perilune.GesturesOptions
---@field changed function called when the screen may need drawing again
---@field protect fun(fn: function): function wraps a callback so that its errors are logged

---@class perilune.Gestures
---@field is_idle boolean whether the idle time-out has passed
---@field private display perilune.Display
---@field private session perilune.Session
---@field private options perilune.GesturesOptions
---@field private listeners function[] each cancels one
---@field private swallowing? string the key, or "touch", whose gesture ended the idle state
---@field private held_key? string a key that may yet become a long press
---@field private repeating_key? string
---@field private began_in? string the screen or dialog in which the key went down
local Gestures = {}
Gestures.__index = Gestures

--- A timer after which the screen is drawn again.
local function after(self, ms, fn)
  return self.display.clock:after(ms, self.options.protect(function()
    fn()
    self.options.changed()
  end))
end

local function stop_holding(self)
  if self.cancel_hold then self.cancel_hold() end
  self.cancel_hold = nil
  self.held_key = nil
end

--- Ends the touch or key press in progress, without acting on it.
function Gestures:cancel()
  stop_holding(self)
  self.repeating_key = nil
  self.session:cancel_touch()
end

local function go_idle(self)
  local session = self.session
  local idle = session.definition.idle
  self:cancel()
  self.is_idle = true
  if idle.screen then session:restart_at(idle.screen) end
  if idle.on_idle then session:call(idle.on_idle, session.state, session.app) end
end

--- Ends the idle state, and starts its time-out again.
function Gestures:wake()
  if self.cancel_idle then self.cancel_idle() end
  local idle = self.session.definition.idle
  self.is_idle = false
  self.cancel_idle = idle and after(self, idle.after, function() go_idle(self) end)
end

--- Notes input. Returns true if it must do nothing, because its gesture ended the idle state.
local function swallows(self, source, action)
  if action == "press" then
    self.swallowing = nil
    if self.is_idle and self.session.definition.idle.swallow ~= false then self.swallowing = source end
  elseif self.is_idle then
    return true -- the rest of a gesture that was cancelled by going idle
  end
  self:wake()
  return self.swallowing == source
end

local function hold_touch(self, ms)
  self.cancel_hold = after(self, ms, function()
    if self.session:hold_touch() then hold_touch(self, TOUCH_REPEAT_MS) end
  end)
end

local function on_touch(self, event)
  if event.action ~= "drag" then stop_holding(self) end
  if event.lost then return self.session:cancel_touch() end
  if swallows(self, "touch", event.action) then return end
  self.session:touch(event.action, rotation.point(self.session.model, event.x, event.y))
  if event.action == "press" then hold_touch(self, LONG_PRESS_MS) end
end

--- A held key must not act on another screen, or on a dialog that opened while it was down.
local function is_where_it_began(self) return self.began_in == self.session:top_layer() end

--- A key that has a long press acts on release, since only then is it known to be short.
local function press_key(self, key)
  local session = self.session
  stop_holding(self)
  self.repeating_key = nil
  self.began_in = session:top_layer()
  if not session:long_key_handler(key) then
    if ARROWS[session:key_name(key)] then self.repeating_key = key end
    return session:key(key)
  end
  self.held_key = key
  self.cancel_hold = after(self, LONG_PRESS_MS, function()
    stop_holding(self)
    local handler = is_where_it_began(self) and session:long_key_handler(key)
    if handler then session:call(handler) end
  end)
end

local function on_key(self, event)
  if not event.name then return end
  local key = rotation.key(self.session.model, event.name)
  if not event.lost and swallows(self, key, event.action) then return end
  if event.action == "press" then
    press_key(self, key)
  elseif event.action == "repeat" then
    if self.repeating_key == key and is_where_it_began(self) then self.session:key(key) end
  elseif self.held_key == key then
    stop_holding(self)
    if not event.lost and is_where_it_began(self) then self.session:key(key) end
  end
end

--- The commands that put a model's input in the modes that gestures need.
---@param model perilune.Model
---@return string
function gestures.modes(model)
  if model.touch then
    return model:encode("set_touch_mode", 1) .. model:encode("set_drag_threshold", DRAG_PIXELS)
  elseif #model.keys > 0 then
    return model:encode("auto_transmit_keys_on") .. model:encode("set_auto_repeat_mode", 1)
  end
  return ""
end

--- Sets those modes, which the display loses when it restarts.
function Gestures:prepare_display()
  self:cancel()
  self.display.link:send(gestures.modes(self.display.model), function() end)
end

function Gestures:close()
  stop_holding(self)
  if self.cancel_idle then self.cancel_idle() end
  for _, cancel in ipairs(self.listeners) do cancel() end
end

---@param display perilune.Display
---@param session perilune.Session
---@param options perilune.GesturesOptions
---@return perilune.Gestures
function gestures.new(display, session, options)
  local self = setmetatable({ display = display, session = session, options = options }, Gestures)
  local function listen(name, handle)
    return display:on(name, options.protect(function(event)
      handle(self, event)
      options.changed()
    end))
  end
  self.listeners = {
    listen("touch", on_touch),
    listen("key", on_key),
    session:on("alert", function()
      if self.is_idle then self:wake() end
      options.changed()
    end),
  }
  self:prepare_display()
  self:wake()
  return self
end

return gestures
