-- An app in use: its state, where the user is, and what touches and keys do to them. It does no
-- I/O and keeps no timers, so the compiler runs the same code that runs live.
local alerts = require "perilune.app.alerts"
local emitter = require "perilune.util.emitter"
local finger = require "perilune.app.finger"
local interface = require "perilune.app.interface"
local key_routing = require "perilune.app.key_routing"
local keymap = require "perilune.app.keymap"
local label = require "perilune.ui.widgets.label"
local plain = require "perilune.util.plain"
local scenes = require "perilune.ui.scene"
local state_fields = require "perilune.app.state_fields"
local themes = require "perilune.ui.theme"
local views = require "perilune.app.view"

local session = {}

--- Where the user is. Plain data: with the state, it is all that a session knows.
---@class perilune.Place
---@field trail perilune.Visit[] the screens that led here, the current one last
---@field alerts perilune.Alert[] the first is showing

---@class perilune.SavedSession
---@field state table
---@field place perilune.Place

--- Other modules read the public fields, and change a session only through its methods.
---@class perilune.Session
---@field definition perilune.AppDefinition
---@field model perilune.Model
---@field theme perilune.Theme
---@field assets perilune.Assets
---@field state table always the same table, since the app may keep it
---@field place perilune.Place
---@field app perilune.App
---@field pressed? string the path of the widget under the finger
---@field failure? perilune.AppFailure why the current screen could not be laid out or painted
---@field private host perilune.Host
---@field private alerts perilune.Alerts
---@field private events perilune.Emitter
---@field private standalone? boolean
---@field private declared table the initial state of the code that the state was last fitted to
---@field private shown_at number when the current screen appeared
---@field private laid_out? boolean whether `last_good` is up to date
---@field private last_good? perilune.Scene
---@field private available_keys table<string, true>
---@field private finger perilune.Finger
local Session = {}
Session.__index = Session

local function new_visit(screen) return { screen = screen, focus = {}, memory = {} } end

local function discard_scene(self)
  self.laid_out = nil
  self.last_good = nil
  self.available_keys = keymap.available_names(self.definition.key_layout, self.model)
end

---@param program perilune.Program
---@param model perilune.Model
---@param host perilune.Host
---@param options? { standalone: boolean? } whether the display will run the app with no host
---@return perilune.Session
function session.new(program, model, host, options)
  local self = setmetatable({
    state = {},
    declared = {},
    place = { trail = {} },
    events = emitter.new { "alert", "alert_dropped" },
    model = model,
    theme = themes.of(model),
    standalone = options and options.standalone,
    shown_at = host:now(),
  }, Session)
  self.finger = finger.new(self)
  self:adopt(program, host)
  return self
end

--- Listens for a new alert, or for one that was dropped from a full queue.
---@param event "alert"|"alert_dropped"
---@param fn fun(dropped?: perilune.Alert)
---@return function cancel
function Session:on(event, fn) return self.events:on(event, fn) end

---@param model perilune.Model
function Session:set_model(model)
  self.model = model
  self.theme = themes.of(model)
  discard_scene(self)
end

--- Switches to an app's code. The state stays, and so does each screen of the trail that still exists.
---@param program perilune.Program
---@param host perilune.Host
---@param waiting_alerts? perilune.Alert[] to keep. By default, alerts go with the code that raised them.
---@return table<string, true> added the fields that are new to the state
function Session:adopt(program, host, waiting_alerts)
  self.definition = program.definition
  self.assets = program.assets
  self.host = host
  self.alerts = alerts.new(self, host, self.events)
  self.app = interface.new(self, host, self.alerts)
  discard_scene(self)

  local added = state_fields.add_new(self.state, self.definition.state, self.declared)
  self.declared = self.definition.state

  local trail = self.place.trail
  for index = #trail, 1, -1 do
    if not self.definition.screens[trail[index].screen] then table.remove(trail, index) end
  end
  trail[1] = trail[1] or new_visit(self.definition.start)

  self.place.alerts = {}
  for _, alert in ipairs(waiting_alerts or {}) do self.alerts:raise(alert) end
  return added
end

--- Notes that the state may have changed.
function Session:invalidate() self.laid_out = nil end

-- Saving and restoring

--- Copies `from.state` into `state`, and returns a copy of `from.place` that refers to it.
local function copy_into(state, from, constants)
  local copies = { [from.state] = state }
  if constants then
    setmetatable(copies, { __index = function(_, value) return constants[value] and value end })
  end
  for key, value in next, from.state do rawset(state, key, plain.copy(value, copies)) end
  debug.setmetatable(state, debug.getmetatable(from.state))
  return plain.copy(from.place, copies)
end

--- A copy of the state and the place.
---@param constants? table<table, any> its keys are tables to share rather than copy
---@return perilune.SavedSession
function Session:save(constants)
  local state = {}
  return { state = state, place = copy_into(state, self, constants) }
end

--- Returns to what `save` gave, with no finger on the screen. It can be done again and again.
---@param saved perilune.SavedSession
---@param constants? table<table, any> as given to `save`
function Session:restore(saved, constants)
  for key in next, self.state do rawset(self.state, key, nil) end
  self.place = copy_into(self.state, saved, constants)
  self:hold(nil)
  self:invalidate()
end

--- Returns a function that undoes all later changes to the state and the trail. Unlike `restore`, it
--- refills the same tables, which running code may be holding.
---@return function undo
function Session:bookmark()
  local undo = plain.bookmark { self.state, self.place.trail }
  local trail, declared = self.place.trail, self.declared
  return function()
    undo()
    self.place.trail = trail
    self.declared = declared
    self:invalidate()
  end
end

-- Moving between screens

---@return perilune.Visit
function Session:visit() return self.place.trail[#self.place.trail] end

local function screen_changed(self)
  self.shown_at = self.host:now()
  self:invalidate()
end

--- Going to a screen that is already on the trail returns to it, so the trail cannot grow for ever.
---@param name string
---@param value? any for the screen's view
function Session:go(name, value)
  local trail = self.place.trail
  if self:visit().screen ~= name then
    local depth = #trail + 1
    for index, visit in ipairs(trail) do
      if visit.screen == name then depth = index end
    end
    for index = #trail, depth + 1, -1 do trail[index] = nil end
    trail[depth] = trail[depth] or new_visit(name)
    screen_changed(self)
  end
  self:visit().value = value
  self:invalidate()
end

function Session:back()
  local previous = self.place.trail[#self.place.trail - 1]
  if previous then self:go(previous.screen, previous.value) end
end

--- Starts again at a screen, as for the next customer, who must not answer the last one's questions.
---@param name string
function Session:restart_at(name)
  self.alerts:decline_questions()
  self.place.trail = { new_visit(name) }
  screen_changed(self)
end

-- Drawing

local function lay_out(self)
  local visit = self:visit()
  local screen = views.screen(self.definition, visit, self.state, self.app)
  return scenes.new({
    model = self.model,
    theme = self.theme,
    assets = self.assets,
    app = self.app,
    visit = visit,
    elapsed = self.host:now() - self.shown_at,
    standalone = self.standalone,
    label = label,
    app_font = self.definition.font,
    key_names = self.available_keys,
  }, screen, self.alerts:dialog())
end

--- The screen for the current state. If its view fails, `failure` says why and this is the last
--- scene that worked, so that the user can still leave the screen.
---@return perilune.Scene?
function Session:scene()
  if self.laid_out then return self.last_good end
  local ok, result = self.host:protect(lay_out, self)
  self.laid_out = true
  if ok then
    self.last_good = result
    self.failure = nil
  else
    self.failure = result
  end
  return self.last_good
end

--- Saves a layout: the caller knows that `scene`, which this session made, fits the current state.
---@param scene perilune.Scene
function Session:reuse_scene(scene)
  self.last_good = scene
  self.laid_out = true
end

--- Names what is taking the input: the screen, or the dialog above it.
---@return string?
function Session:top_layer()
  local scene = self:scene()
  return scene and scene.visit.screen .. scene.layers[#scene.layers].path
end

---@param notice? perilune.Element drawn above everything
---@return perilune.Frame? frame none if nothing could be painted; `failure` then says why
function Session:paint(notice)
  local scene = self:scene()
  if not scene then return nil end
  local ok, result = self.host:protect(scene.paint, scene, self.pressed, notice)
  if ok then return result end
  self.failure = self.failure or result
end

--- Lays out and paints the current screen, and keeps nothing of the result.
---@return perilune.AppFailure?
function Session:try_view()
  local ok, failure = self.host:protect(function() lay_out(self):paint() end)
  if not ok then return failure end
end

--- Runs a handler as a task.
---@param handler function
function Session:call(handler, ...)
  self.host:call(handler, ...)
  self:invalidate()
end

-- Input. The rules are in finger.lua and key_routing.lua. A key is given by the model's name for it.

---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
function Session:touch(action, x, y) self.finger:touch(action, x, y) end

---@return boolean repeats whether to call this again while the finger stays down
function Session:hold_touch() return self.finger:stay() end

function Session:cancel_touch() self.finger:cancel() end

---@return string? path of the widget that is waiting for the finger to lift
function Session:held() return self.finger:held() end

---@param path? string the widget to put a finger on, without running any handler
function Session:hold(path) self.finger:hold(path) end

---@param path? string the widget to draw as pressed
function Session:show_pressed(path) self.pressed = path end

---@param key string
---@return string
function Session:key_name(key) return key_routing.name(self.definition.key_layout, key) end

---@param key string
---@return string[]
function Session:key_names(key) return key_routing.names(self.definition.key_layout, key) end

---@param key string
function Session:key(key)
  local scene = self:scene()
  if scene then self:call(key_routing.handler(self.definition.key_layout, scene, key)) end
end

---@param key string
---@return function?
function Session:long_key_handler(key)
  local scene = self:scene()
  return scene and key_routing.long_handler(self.definition.key_layout, scene, key)
end

return session
