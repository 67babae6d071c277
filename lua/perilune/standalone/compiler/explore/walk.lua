-- Finds every state that touches and keys can reach, by giving each of them to the app's own session.
local actions = require "perilune.standalone.compiler.explore.actions"
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local origin = require "perilune.util.origin"
local refusal = require "perilune.standalone.refusal"
local trials = require "perilune.standalone.compiler.explore.trial"

local walk = {}

--- Where an input has led. It becomes a state when it is laid out, which may tidy the widgets' memory.
---@class perilune.Arrival
---@field saved perilune.SavedSession
---@field key? string the session's
---@field leds integer
---@field held? string
---@field dialogue? perilune.Dialogue
---@field state? perilune.State

--- A handler that waits for an answer cannot be saved. Its state is reached by giving the same inputs again.
---@class perilune.Dialogue
---@field from perilune.State the state before the first question
---@field inputs perilune.TriedInput[]
---@field name string equal for handlers that must be waiting in the same way

--- A layout that several inputs are tried on, and several places of the focus if it does not scroll.
---@class perilune.Stage
---@field scene perilune.Scene
---@field key string
---@field focus string[] the visit's
---@field takes_any_focus boolean
---@field queue perilune.Arrival[] those that differ from it only in their focus
---@field changeable? perilune.Checkpoint all that its handlers can change

local NO_STEPS, WHOLE_APP = {}, { id = 1 }

--- Names the session's whole situation, given its key.
local function name_for(session, key, leds, held, dialogue)
  local name = ("%d %s %s"):format(leds, held or false, dialogue and dialogue.name)
  for layer, path in next, session:visit().focus do name = name .. " " .. layer .. path end
  return name .. "\n" .. key
end

local function check_size(self) self.limits:check(self.states, self.frame_count, #self.trial.frames.all) end

--- Lays out and paints. Returns the frame, and the key that the session has afterwards.
local function show(self, key)
  local trial, session = self.trial, self.session
  local frame = trial.frames:current()
  local after = trial.snapshots:key()
  if after == key then return frame, key end
  session:invalidate()
  frame = trial.frames:current()
  if trial.snapshots:key() ~= after then
    refusal.raise(origin.of_function(session.definition.screens[session:visit().screen]),
      "this view changes state each time it is drawn; change state in handlers")
  end
  return frame, after
end

local function frame_during_pause(self)
  check_size(self)
  self.trial.external_state:check()
  local session, key = self.session, self.trial.snapshots:key()
  local name = name_for(session, key, 0, session.pressed)
  if self.paused_frames[name] then return self.paused_frames[name] end
  session:invalidate()
  local frame, after = show(self, key)
  -- A layout that changes nothing may be skipped next time.
  if name_for(session, after, 0, session.pressed) == name then self.paused_frames[name] = frame end
  return frame
end

local function settle(self) return self.trial.host:settle(self.frame_during_pause) end

--- Where the session is now. It joins `queue` if that is new.
local function arrive(self, key, leds, held, queue, dialogue)
  local name = name_for(self.session, key, leds, held, dialogue)
  if not self.arrivals[name] then
    self.arrivals[name] =
      { saved = self.trial:save(), key = key, held = held, leds = leds, dialogue = dialogue }
    table.insert(queue, self.arrivals[name])
  end
  return self.arrivals[name]
end

--- How to reach the session as it is now, if a question is open.
local function dialogue_after(self, state, input)
  if not self.trial:has_question() then return nil end
  local before = state.dialogue or { from = state, inputs = {}, name = "" }
  local inputs = { table.unpack(before.inputs) }
  table.insert(inputs, input)
  local name = before.name
  if self.trial.host.questions_asked ~= self.questions_asked then
    name = ("%d %s"):format(state.id, input.id)
  end
  return { from = before.from, inputs = inputs, name = name }
end

local function edge_to(self, arrival, input, steps)
  if not steps[1] then return { input = input, steps = NO_STEPS, effects = "", to = arrival } end
  local effects = trials.effects_of(steps)
  self.known_steps[effects] = self.known_steps[effects] or steps
  return { input = input, steps = self.known_steps[effects], effects = effects, to = arrival }
end

local function leds_after(steps, leds)
  for _, step in ipairs(steps) do
    if step.pause then leds = leds | step.frame.leds end
  end
  return leds
end

local function try_input(self, input, state, stage)
  local trial, session = self.trial, self.session
  self.questions_asked = trial.host.questions_asked
  trial:give(input)
  local steps = settle(self)
  trial.external_state:check()
  check_size(self)
  local held = session:held()
  if held and trials.has_pause(steps) and actions.awaits_release(stage.scene:target_named(held)) then
    refusal.raise(trial.host.waiting_at, "a wait while a finger is down cannot run on the display alone: the "
      .. "release would be lost in the delay; wait after the release instead")
  end
  local only_focus_moved = not state.dialogue and stage.changeable:holds(stage.focus)
  local key = only_focus_moved and stage.key or trial.snapshots:key()
  local queue = only_focus_moved and stage.takes_any_focus and stage.queue or self.queue
  local arrival =
    arrive(self, key, leds_after(steps, state.leds), held, queue, dialogue_after(self, state, input))
  return edge_to(self, arrival, input, steps)
end

--- Most of a keypad's edges only move the focus. They leave nothing to check or undo.
local function move_focus(self, input, state, stage)
  local top = #stage.scene.layers
  local before = stage.focus[top]
  stage.scene:move_focus(self.session:key_name(input.key))
  local arrival = arrive(self, stage.key, state.leds, nil, stage.queue)
  stage.focus[top] = before
  return edge_to(self, arrival, input, NO_STEPS)
end

local function replay(self, dialogue)
  self.trial:restore(dialogue.from.saved)
  self.session:hold(dialogue.from.held)
  for _, input in ipairs(dialogue.inputs) do
    self.trial:give(input)
    settle(self)
  end
end

--- Puts the session back in a state that the stage's layout shows.
local function rewind(self, stage, state)
  if state.dialogue then return replay(self, state.dialogue) end
  local session = self.session
  local scene = stage.scene
  local top = #stage.scene.layers
  checkpoint.restore(stage.changeable.slots)
  if stage.takes_any_focus then
    stage.focus[top] = state.saved.place.trail[#session.place.trail].focus[top]
    scene.focus = scene:target_named(stage.focus[top])
  end
  session:reuse_scene(scene)
  session:hold(state.held)
end

local function releases_of(self, stage, state)
  local session, node = self.session, stage.scene:target_named(state.held)
  local on, off = actions.releases(session.model, node.visible)
  session:touch("drag", node.visible.x, node.visible.y)
  if settle(self)[1] or self.trial.snapshots:key() ~= stage.key then
    refusal.raise(node.where, "this ui.%s follows drags, and a scripted button knows only press and release",
      node.class.name)
  end
  rewind(self, stage, state)
  return { on, off }
end

--- The same input in thousands of states is kept once.
local function shared(self, input)
  local name = input.key or ("%s %s %s"):format(input.path, input.name, #input.id) .. input.id
  self.known_inputs[name] = self.known_inputs[name] or input
  return self.known_inputs[name]
end

local function add_edges(self, stage, state)
  local session = self.session
  stage.changeable = stage.changeable or self.trial.external_state:changeable()
  local inputs = state.held and releases_of(self, stage, state) or actions.of(session, self.trial.host)
  local layout, needs_rewind = { session:visit().screen, #stage.scene.layers }, false
  for index, input in ipairs(inputs) do
    if needs_rewind then rewind(self, stage, state) end
    needs_rewind = not (stage.takes_any_focus and input.key and actions.is_focus_move(session, input))
    state.edges[index] = (needs_rewind and try_input or move_focus)(self, shared(self, input), state, stage)
    if input.boxes then table.insert(layout, input.id) end
  end
  state.layout = table.concat(layout, " ")
end

local function add_state(self, stage, arrival, held)
  local frame = self.trial.frames:current()
  local leds = arrival.leds | frame.leds
  local name = name_for(self.session, stage.key, leds, held, arrival.dialogue)
  arrival.key = nil
  arrival.state = self.by_name[name]
  if arrival.state then return end

  local state = {
    id = #self.states + 1, part = WHOLE_APP, frame = frame, edges = {}, held = held, leds = leds,
    dialogue = arrival.dialogue,
  }
  state.saved = self.arrivals[name] == arrival and arrival.saved or self.trial:save()
  self.states[state.id] = state
  self.by_name[name] = state
  arrival.state = state
  if not self.shown[frame] then self.frame_count = self.frame_count + 1 end
  self.shown[frame] = true
  add_edges(self, stage, state)
end

local function still_held(session, path)
  local node = path and session:scene():target_named(path)
  if node and node.visible.w > 0 and node.visible.h > 0 and actions.awaits_release(node) then return path end
end

local function visit(self, arrival)
  local session = self.session
  if arrival.dialogue then replay(self, arrival.dialogue) else self.trial:restore(arrival.saved) end
  local held = still_held(session, arrival.held)
  session:hold(held)
  local _, key = show(self, arrival.key)
  self.trial.external_state:check()
  local scene = session:scene()
  local stage = {
    scene = scene, key = key, focus = session:visit().focus, queue = {},
    takes_any_focus = not arrival.dialogue and actions.layout_ignores_focus(scene),
  }
  add_state(self, stage, arrival, held)
  for _, neighbour in ipairs(stage.queue) do
    rewind(self, stage, neighbour)
    add_state(self, stage, neighbour)
  end
end

local function explore(trial, first, limits)
  local self = {
    trial = trial, session = trial.session, limits = limits, states = {}, by_name = {}, arrivals = {},
    queue = {}, paused_frames = {}, known_steps = {}, known_inputs = {}, shown = {}, frame_count = 0,
  }
  function self.frame_during_pause() return frame_during_pause(self) end
  trial:restore(first)
  local steps = trial.start_steps
  local arrival = arrive(self, trial.snapshots:key(), leds_after(steps, 0), nil, self.queue)
  local start = edge_to(self, arrival, nil, steps)
  for _, queued in ipairs(self.queue) do visit(self, queued) end
  trial.external_state:check(true)

  start.to = start.to.state
  for _, state in ipairs(self.states) do
    for _, edge in ipairs(state.edges) do edge.to = edge.to.state end
  end
  return { start = start, states = self.states }
end

--- The whole app as one machine.
---@param trial perilune.Trial
---@param limits perilune.SearchLimits
---@return perilune.Machine
function walk.run(trial, limits)
  if trial:has_question() then
    refusal.raise(trial.host.waiting_at, "app:confirm in on_start cannot run on the display alone; "
      .. "show a ui.dialog on the first screen instead")
  end
  local first = trial:save()
  return trial.external_state:guard(function() return explore(trial, first, limits) end)
end

return walk
