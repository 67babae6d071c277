-- Turns a display's events into gestures for a session: repeats, long presses, and going idle.
local gestures = {}

local LONG_PRESS_MS, REPEAT_MS, DRAG_PIXELS = 600, 120, 2
local ARROWS = { up = true, down = true, left = true, right = true }

---@class perilune.Input
---@field asleep boolean whether the idle time-out has passed
---@field private swallowing? string the key, or "touch", whose gesture woke the display
local Input = {}
Input.__index = Input

function Input:stop_holding()
  if self.cancel_hold then self.cancel_hold() end
  self.cancel_hold, self.held_key = nil, nil
end

function Input:fall_asleep()
  local session, idle = self.session, self.session.definition.idle
  self:drop_gesture()
  self.asleep = true
  if idle.screen then session:restart_at(idle.screen) end
  if idle.on_idle then session:call(idle.on_idle, session.state, session.app) end
  self.changed()
end

--- Starts the idle time-out afresh.
function Input:stay_awake()
  if self.cancel_idle then self.cancel_idle() end
  local idle = self.session.definition.idle
  self.asleep = false
  self.cancel_idle = idle and self.clock:after(idle.after, function() self:fall_asleep() end)
end

--- Whether an event belongs to the gesture that woke the display, and so must do nothing.
function Input:swallows(source, action)
  if action == "press" then self.swallowing = self.asleep and source or nil end
  if action == "press" or not self.asleep then self:stay_awake() end
  return self.swallowing == source or self.asleep
end

function Input:hold_touch(ms)
  self.cancel_hold = self.clock:after(ms, function()
    if self.session:hold_touch() then self:hold_touch(REPEAT_MS) end
    self.changed()
  end)
end

function Input:on_touch(event)
  if event.action ~= "drag" then self:stop_holding() end
  if event.lost then return self.session:cancel_touch() end
  if self:swallows("touch", event.action) then return end
  self.session:touch(event.action, event.x, event.y)
  if event.action == "press" then self:hold_touch(LONG_PRESS_MS) end
end

--- A held key must not run on into another screen, or into a dialog that opens meanwhile.
function Input:is_where_it_began() return self.began_in == self.session:top_layer() end

--- A key with a long press must wait for its release to know that it was short.
function Input:press_key(key)
  self:stop_holding()
  local session = self.session
  self.repeating, self.began_in = nil, session:top_layer()
  if not session:long_key_handler(key) then
    self.repeating = ARROWS[session:key_name(key)] and key
    return session:key(key)
  end
  self.held_key = key
  self.cancel_hold = self.clock:after(LONG_PRESS_MS, function()
    self:stop_holding()
    local handler = self:is_where_it_began() and session:long_key_handler(key)
    if handler then session:call(handler) end
  end)
end

function Input:on_key(event)
  local key = event.name
  if not key or not event.lost and self:swallows(key, event.action) then return end
  if event.action == "press" then
    self:press_key(key)
  elseif event.action == "repeat" then
    if self.repeating == key and self:is_where_it_began() then self.session:key(key) end
  elseif self.held_key == key then
    self:stop_holding()
    if not event.lost and self:is_where_it_began() then self.session:key(key) end
  end
end

function Input:drop_gesture()
  self:stop_holding()
  self.repeating = nil
  self.session:cancel_touch()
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

--- Sets those modes, which do not survive a restart.
function Input:prepare_display()
  self:drop_gesture()
  self.display.link:send(gestures.modes(self.display.model), function() end)
end

function Input:close()
  self.session.on_alert = nil
  self:stop_holding()
  if self.cancel_idle then self.cancel_idle() end
  for _, cancel in ipairs(self.listeners) do cancel() end
end

---@param display perilune.Display
---@param session perilune.Session
---@param changed function called when the screen may need drawing again
---@return perilune.Input
function gestures.new(display, session, changed)
  local self = setmetatable({
    display = display, clock = display.clock, session = session, changed = changed, listeners = {},
  }, Input)
  for name, method in pairs { touch = self.on_touch, key = self.on_key } do
    table.insert(self.listeners, display:on(name, function(event)
      method(self, event)
      changed()
    end))
  end
  function session.on_alert()
    if self.asleep then self:stay_awake() end
  end
  self:prepare_display()
  self:stay_awake()
  return self
end

return gestures
