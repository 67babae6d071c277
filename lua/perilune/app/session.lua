-- An app in use: its state, where the user is, and what touches and keys do to them. It does no
-- I/O and keeps no timers, so the compiler walks the same code that runs live.
local alerts = require "perilune.app.alerts"
local interface = require "perilune.app.interface"
local label = require "perilune.ui.widgets.label"
local layout = require "perilune.ui.layout"
local origin = require "perilune.util.origin"
local plain = require "perilune.util.plain"
local scenes = require "perilune.ui.scene"
local spelling = require "perilune.util.spelling"
local themes = require "perilune.ui.theme"
local widget = require "perilune.ui.widget"

local session = {}

local DEEPEST_NEW_FIELD = 8
local KEY_NAMES = {
  up = true, down = true, left = true, right = true, enter = true, top_left = true,
  bottom_left = true,
}

--- Where the user is. Plain data: with the state, it is all that a session knows.
---@class perilune.Place
---@field trail perilune.Visit[] the screens that led here, the current one last
---@field alerts perilune.Alert[] the first is showing

---@class perilune.Session
---@field definition perilune.AppDefinition
---@field model perilune.Model
---@field state table
---@field place perilune.Place
---@field app perilune.App
---@field host perilune.Host
---@field pressed? string the path of the widget under the finger
---@field on_alert? function told of each new one
---@field standalone? boolean set by the compiler
local Session = {}
Session.__index = Session

local function new_visit(screen) return { screen = screen, focus = {}, memory = {} } end

---@param program perilune.Program
---@param model perilune.Model
---@param host perilune.Host
---@return perilune.Session
function session.new(program, model, host)
  local self = setmetatable({ state = {}, place = { trail = {} } }, Session)
  self:set_model(model)
  self:adopt(program, host)
  return self
end

---@param model perilune.Model
function Session:set_model(model)
  self.model, self.theme, self.laid_out, self.last_good = model, themes.of(model), nil, nil
end

--- Whether a field is new, or is now of another type. False stands for "none yet", so it suits any.
local function starts_afresh(current, initial, old)
  if old == nil then return current == nil end
  return initial and type(initial) ~= type(old) and type(initial) ~= type(current)
end

--- Gives `state` the named fields, at any depth, that are in `declared` and were not so in `before`.
local function add_new_fields(state, declared, before, depth)
  local added = {}
  for field, value in next, declared do
    local old = before[field]
    if starts_afresh(state[field], value, old) and (depth == 1 or type(field) == "string") then
      state[field], added[field] = plain.copy(value), true
    elseif type(state[field]) == "table" and type(value) == "table" and type(old) == "table"
      and type(field) == "string" and depth < DEEPEST_NEW_FIELD then
      add_new_fields(state[field], value, old, depth + 1)
    end
  end
  return added
end

--- Takes on an app's code, keeping the state and as much of the trail as still has screens. Alerts
--- go with the code that could dismiss them.
---@param program perilune.Program
---@param host perilune.Host
---@return table<string, true> added the fields that are new to the state
function Session:adopt(program, host)
  self.definition, self.assets, self.host = program.definition, program.assets, host
  self.app, self.laid_out, self.last_good = interface.new(self, host), nil, nil
  local added = add_new_fields(self.state, self.definition.state, self.declared or {}, 1)
  self.declared, self.place.alerts = self.definition.state, {}

  local trail = self.place.trail
  for index = #trail, 1, -1 do
    if not self.definition.screens[trail[index].screen] then table.remove(trail, index) end
  end
  trail[1] = trail[1] or new_visit(self.definition.start)
  self.shown_at = self.shown_at or host:now()
  return added
end

--- Notes that the state may have changed.
function Session:invalidate() self.laid_out = nil end

---@return perilune.Visit
function Session:visit() return self.place.trail[#self.place.trail] end

--- Going to a screen that is already on the trail returns to it, so the trail cannot grow for ever.
---@param name string
function Session:go(name)
  local trail = self.place.trail
  if self:visit().screen == name then return end
  local depth = #trail + 1
  for index, visit in ipairs(trail) do
    if visit.screen == name then depth = index end
  end
  for index = #trail, depth + 1, -1 do trail[index] = nil end
  trail[depth] = trail[depth] or new_visit(name)
  self.shown_at, self.laid_out = self.host:now(), nil
end

function Session:back()
  local previous = self.place.trail[#self.place.trail - 1]
  if previous then self:go(previous.screen) end
end

--- Starts afresh at a screen, as for the next customer.
---@param name string
function Session:restart_at(name)
  self.place.trail = { new_visit(name) }
  self.shown_at, self.laid_out = self.host:now(), nil
end

local function check_key_names(self, screen, handlers)
  for name in pairs(handlers or {}) do
    if not (KEY_NAMES[name] or type(name) == "string" and name:find("^[A-Y]$")) then
      local known = plain.copy(KEY_NAMES)
      for _, mapped in pairs(self.definition.keymap) do known[mapped] = true end
      if not known[name] then
        origin.raise(screen.where, "ui.screen: there is no key '%s'%s", name,
          spelling.suggest(name, known))
      end
    end
  end
end

local function lay_out(self)
  local visit = self:visit()
  local view = self.definition.screens[visit.screen]
  local screen = view(self.state, self.app)
  if not (widget.is_element(screen) and screen.class.name == "screen") then
    local info = debug.getinfo(view, "S")
    origin.raise({ source = info.source, currentline = info.linedefined },
      "the view for '%s' must return ui.screen { ... }", visit.screen)
  end
  check_key_names(self, screen, screen.keys)
  check_key_names(self, screen, screen.long_keys)
  return scenes.new({
    model = self.model, theme = self.theme, assets = self.assets, app = self.app, visit = visit,
    elapsed = self.host:now() - self.shown_at, standalone = self.standalone, label = label,
  }, screen, alerts.dialog(self))
end

--- The screen as the state now has it. If its view fails, `failure` says why and the last one that
--- worked stands in, so that the user can still get away.
---@return perilune.Scene?
function Session:scene()
  if not self.laid_out then
    local ok, result = self.host:protect(lay_out, self)
    self.laid_out, self.failure = true, not ok and result or nil
    if ok then self.last_good = result end
  end
  return self.last_good
end

--- Names what is taking the input: the screen, or the dialog above it.
---@return string?
function Session:top_layer()
  local scene = self:scene()
  return scene and scene.visit.screen .. scene.layers[#scene.layers].path
end

---@param notice? perilune.Element
---@return perilune.Frame?
function Session:paint(notice)
  local scene = self:scene()
  if not scene then return nil end
  local ok, result = self.host:protect(scene.paint, scene, self.pressed, notice)
  if ok then return result end
  self.failure = result
end

--- Runs a handler as a task.
---@package
function Session:call(handler, ...)
  self.host:call(handler, ...)
  self.laid_out = nil
end

local function grabbed_node(self)
  local grab, scene = self.grab, self:scene()
  local node = grab and scene and grab.visit == scene.visit and scene:target_named(grab.path)
  return node and not (grab.node and scene:has_replaced(grab.node, node)) and node
end

--- The widget that a touch lands on gets the rest of the gesture, if it stays on the screen.
---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
function Session:touch(action, x, y)
  if action == "press" then
    self:cancel_touch()
    local scene = self:scene()
    local node = scene and scene:target_at(x, y)
    self.grab = node and { node = node, path = node.path, visit = scene.visit, repeats = 0 }
  end
  local grab, node = self.grab, grabbed_node(self)
  self.pressed = nil
  if action == "release" then self.grab = nil end
  if not node then return end

  grab.x, grab.y = x, y
  local on_it = layout.contains(node.visible, x, y)
  if action ~= "release" and on_it then self.pressed = node.path end
  if node.class.touch then
    self:call(node.class.touch, node, action, x - node.screen_x, y - node.screen_y)
  end
  if node.class.press and action == "release" and on_it and grab.repeats == 0 then
    self:call(node.class.press, node, 0)
  end
end

--- The finger is still down: a long press, or another repeat. Returns true if it wants more.
---@return boolean
function Session:hold_touch()
  local node = grabbed_node(self)
  if not (node and (node.on_long_press or node.class.repeats)) then return false end
  if self.pressed then
    self.grab.repeats = self.grab.repeats + 1
    if node.class.repeats then
      self:call(node.class.press, node, self.grab.repeats)
    else
      self:call(node.on_long_press)
    end
  end
  return node.class.repeats or false
end

--- Ends a gesture without pressing anything.
function Session:cancel_touch()
  if not (self.grab and self.grab.x) then return end
  self.grab.repeats = math.huge
  self:touch("release", self.grab.x, self.grab.y)
end

--- The name that a key goes by in this app.
---@param key string
---@return string
function Session:key_name(key) return self.definition.keymap[key] or key end

local function screen_handler(self, scene, field, key)
  local handlers = not scene:is_covered() and scene.screen[field]
  return handlers and (handlers[key] or handlers[self:key_name(key)])
end

local function offer_key(scene, name)
  local node = scene.focus
  if node.class.key and node.class.key(node, name) then return end
  if name == "enter" and node.class.press then return node.class.press(node, 0) end
  scene:move_focus(name)
end

--- A key goes to the screen's own `keys`, then to the focused widget, then moves the focus.
---@param key string
function Session:key(key)
  local scene = self:scene()
  local handler = scene and screen_handler(self, scene, "keys", key)
  if handler then
    self:call(handler)
  elseif scene and scene.focus then
    self:call(offer_key, scene, self:key_name(key))
  elseif scene then
    self:call(scene.move_focus, scene, self:key_name(key))
  end
end

--- What holding this key would run, if anything.
---@param key string
---@return function?
function Session:long_key_handler(key)
  local scene = self:scene()
  if not scene then return nil end
  return screen_handler(self, scene, "long_keys", key)
    or self:key_name(key) == "enter" and not screen_handler(self, scene, "keys", key)
    and scene.focus and scene.focus.on_long_press
    or nil
end

return session
