-- An app on one screen, with its code traced. It shows which fields each view and handler depends on,
-- and gives up on an app that cannot be split.
local actions = require "perilune.standalone.compiler.explore.actions"
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local fields = require "perilune.standalone.compiler.split.fields"
local geometry = require "perilune.standalone.compiler.split.geometry"
local groups = require "perilune.standalone.compiler.split.groups"
local trace = require "perilune.standalone.compiler.trace"
local trials = require "perilune.standalone.compiler.explore.trial"
local view_taints = require "perilune.standalone.compiler.split.view_taints"

local traced_app = {}

--- What rules out any split.
---@class perilune.Obstacle
---@field kind "focus"|"screen"|"dialog"|"held"|"untraceable"
---@field subject string the widget or key to blame, or else what the code does
---@field where? perilune.Origin

---@class perilune.TracedApp
---@field trial perilune.Trial
---@field tracer perilune.Tracer
---@field fields perilune.Fields
---@field groups perilune.Groups
---@field obstacle? perilune.Obstacle
---@field private first perilune.SavedSession as the app starts
---@field private views perilune.TracedViews the latest
---@field private combined { taint: integer, where: perilune.Origin }[] by the views since the last layout
local TracedApp = {}
TracedApp.__index = TracedApp

local function stop(self, kind, subject, where)
  self.obstacle = self.obstacle or { kind = kind, subject = subject, where = where }
  error("the app cannot be split", 0)
end

--- Ends the search with an error.
---@param what string what the app has that rules out a split
function TracedApp:give_up(what) stop(self, "untraceable", what) end

--- A view that is traced once the tracer is there. `on_start` draws before that.
local function traced_view(self, view, record)
  local traced
  return function(...)
    if not self.tracer then return view(...) end
    traced = traced or self.tracer:view(view)
    self.fields:taint(self.tracer.heap)
    local read = self.tracer.read
    local result, taint = traced(...)
    self.tracer.read = read
    record(result, taint)
    return result
  end
end

local function traced_program(self, program)
  local original = program.definition
  local definition = setmetatable({ screens = {} }, { __index = original })
  for name, view in pairs(original.screens) do
    definition.screens[name] = traced_view(self, view, function(screen, taint)
      self.views = { screen = screen, screen_taint = taint }
    end)
  end
  definition.defaults = original.defaults and traced_view(self, original.defaults, function(given, taint)
    self.views.defaults = given
    self.views.defaults_taint = taint
  end)
  return { definition = definition, assets = program.assets }
end

---@param host perilune.CompilerHost with the app loaded
---@param model perilune.Model
---@return perilune.TracedApp
function traced_app.new(host, model)
  local self = setmetatable({ groups = groups.new(), combined = {} }, TracedApp)
  self.trial = trials.start(host, model, traced_program(self, host.program))
  self.trial.frames:paint_every_scene()
  self.fields = fields.new(self.trial, function(what) self:give_up(what) end)
  self.first_frame = self.trial.frames:current()
  self.first = self.trial:save()
  self.tracer = trace.new {
    library = host.program.library,
    constants = self.trial.constants,
    unusable = host.coordinate,
    is_drawing = function() return host.drawing end,
    on_dependency = function(taint, where)
      local has_several = taint & (taint - 1) ~= 0
      if has_several then table.insert(self.combined, { taint = taint, where = where }) end
    end,
  }
  return self
end

--- Puts the app as it starts, except for the parts of some states.
---@param states { part: perilune.SearchedPart, values: perilune.FieldValues }[]
function TracedApp:load(states)
  if self.trial.external_state.keeps_state then self:give_up("a variable outside state that refers to it") end
  self.trial:restore(self.first)
  for _, state in ipairs(states) do self.fields:write(state.part.set, state.values) end
  self.loaded = self.trial:save()
end

--- Where the user is cannot be a part of its own, since it decides what every input does.
local function check_place(self, subject, where)
  local place, first = self.trial.session.place, self.first.place
  local visit, first_visit = place.trail[#place.trail], first.trail[#first.trail]
  local function is_same(a, b) return self.trial.snapshots:key_of(a) == self.trial.snapshots:key_of(b) end
  local is_same_screen = #place.trail == #first.trail and visit.screen == first_visit.screen
  if not (is_same_screen and is_same(visit.value, first_visit.value)) then
    stop(self, "screen", subject, where)
  end
  if place.alerts[1] then stop(self, "dialog", subject, where) end
  if visit.focus[1] ~= first_visit.focus[1] then
    local focus = self.trial.session:scene().focus
    if focus then stop(self, "focus", "the ui." .. focus.class.name, focus.where) end
    stop(self, "focus", subject, where)
  end
end

--- Lays out and paints the app as it is now, and joins the fields that its view combines.
---@return perilune.Arrangement
function TracedApp:arrangement()
  local session = self.trial.session
  session:invalidate()
  local scene = session:scene()
  local top = scene.layers[#scene.layers]
  if scene:is_covered() then stop(self, "dialog", "the ui." .. top.class.name, top.where) end
  check_place(self, "the view", scene.screen.where)
  local frame, first = self.trial.frames:current(), self.first_frame
  if frame.animations_key ~= first.animations_key or #frame.unchecked ~= #first.unchecked then
    self:give_up("an animation or a scrolling text that changes with the state")
  end
  local taints = view_taints.read(self.views, self.tracer, self.groups, session.model)
  if taints.led_presence ~= 0 then self:give_up("leds that are set in some states only") end
  -- The widgets have come first, since they make the clearer explanation.
  for _, found in ipairs(self.combined) do self.groups:join(found.taint, "code", "the code", found.where) end
  self.combined = {}
  local arrangement = geometry.arrangement(scene, function(node)
    local taint = node == scene.screen and taints.screen or taints.elements[getmetatable(node)] or 0
    return taint | self.fields:memory_of(node.path)
  end, taints.title)
  arrangement.frame = frame
  arrangement.keys = taints.keys
  arrangement.focus = scene.focus and scene.focus.path
  arrangement.handled = {}
  for _, key in ipairs(session.model.keys) do arrangement.handled[key] = actions.has_handler(session, key) end
  return arrangement
end

local function keep(self, saved)
  local trial = self.trial
  self.kept = { saved = saved, scene = trial.session:scene(), changeable = trial.external_state:changeable() }
end

--- Keeps the current layout for `rewind`, and returns the session that it shows.
---@param set integer the fields of the part whose state was loaded
---@return perilune.SavedSession
function TracedApp:keep_layout(set)
  local scene = self.trial.session:scene()
  -- Widgets tidy their memory as they are laid out.
  local tidied = self.fields:changed_since(self.loaded)
  self.groups:join(set | tidied, "layout", "the ui.screen", scene.screen.where)
  keep(self, self.trial:save())
  return self.kept.saved
end

--- Undoes the last input.
function TracedApp:rewind()
  local session, kept = self.trial.session, self.kept
  if self.tracer.view_changed then
    self.trial:restore(kept.saved)
    keep(self, kept.saved)
  else
    checkpoint.restore(kept.changeable.slots)
    session:reuse_scene(kept.scene)
    session:hold(nil)
  end
  self.fields:taint(self.tracer.heap)
  self.tracer:begin_input()
end

--- The fields that decide the widget or key that an input goes to, and how to name it.
---@param input perilune.TriedInput
---@param arrangement perilune.Arrangement
---@return integer set, string subject, perilune.Origin? where
function TracedApp:describe(input, arrangement)
  if not input.key then
    local placed = arrangement.widgets[input.path]
    if not placed then return 0, "the widget", input.where end
    return placed.taint, placed.subject, placed.where
  end
  local set, names = 0, self.trial.session:key_names(input.key)
  for _, name in ipairs(names) do set = set | (arrangement.keys[name] or 0) end
  local focus = arrangement.widgets[arrangement.focus]
  -- A key with several names may go to the focused widget before it goes to a handler.
  if focus and (not arrangement.handled[input.key] or names[3]) then
    set = set | focus.taint
  end
  return set, "key " .. input.key, arrangement.order[1].where
end

---@class perilune.InputOutcome
---@field steps perilune.Step[]
---@field read integer the fields that it may depend on
---@field written integer those that it has assigned

--- Gives the app an input, and runs its handlers to their end.
---@param input perilune.TriedInput
---@param subject string
---@param where? perilune.Origin
---@param frame_during_pause fun(): perilune.CompiledFrame
---@return perilune.InputOutcome
function TracedApp:try(input, subject, where, frame_during_pause)
  local trial, tracer, kept = self.trial, self.tracer, self.kept
  if input.action == "press" and actions.awaits_release(kept.scene:target_named(input.path)) then
    stop(self, "held", subject, where)
  end
  local changed = 0
  local function note_changes()
    check_place(self, subject, where)
    self.fields:taint(tracer.heap)
    changed = changed | self.fields:changed_since(kept.saved)
  end
  trial:give(input)
  local steps = trial.host:settle(function()
    note_changes()
    local read = tracer.read
    local frame = frame_during_pause()
    tracer.read = read
    return frame
  end)
  trial.external_state:check()
  note_changes()
  -- A change that the trace did not see, such as a widget's to its memory, may depend on the old value.
  local read = tracer.read | changed & ~tracer.written
  return { steps = steps, read = read, written = tracer.written }
end

return traced_app
