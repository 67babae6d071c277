-- Finds every state that touches and keys can reach, by giving each to the app's own session.
local actions = require "perilune.standalone.compiler.explore.actions"
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local external_state = require "perilune.standalone.compiler.explore.external_state"
local frames = require "perilune.standalone.compiler.explore.frames"
local growth = require "perilune.standalone.compiler.explore.growth"
local refusal = require "perilune.standalone.refusal"
local sessions = require "perilune.app.session"
local snapshot = require "perilune.standalone.compiler.explore.snapshot"

local walk = {}

---@class perilune.State
---@field id integer
---@field look perilune.Look
---@field edges perilune.Edge[]
---@field snapshot perilune.Snapshot
---@field layout string equal for states that show the same controls in the same places
---@field held? string the path of a widget that waits for the finger to lift
---@field leds integer those set so far. Until then an LED keeps its power-up colour.
---@field pressed_button? boolean it is only there to give a button its pressed look

---@class perilune.Edge
---@field input? perilune.TriedInput none for the start
---@field steps perilune.Step[]
---@field effects string equal for equal steps
---@field to perilune.State

---@class perilune.Walk
---@field start perilune.Edge
---@field states perilune.State[]
---@field private session perilune.Session
---@field private host perilune.CompilerHost
---@field private outside perilune.Outside
---@field private snapshots perilune.Snapshots
---@field private looks perilune.Looks
local Walk = {}
Walk.__index = Walk

local NO_STEPS, MOST_MEGABYTES, MOST_LOOKS = {}, 150, 10000

--- Refuses the app for its size.
---@param format string what is too much
function Walk:refuse_growth(format, ...)
  refusal.raise(self.session.definition.where, "the app has too many states: %s; %s", format:format(...),
    growth.explain(self.states, self.snapshots))
end

--- Only the processor's time counts, so a busy machine accepts the same apps.
local function check_size(self)
  local highest = self.session.model.quirks.highest_script_id
  if self.look_count > highest then
    self:refuse_growth("it shows more than %d different screens, and each takes one of the display's scripts",
      highest)
  end
  if #self.looks.all > MOST_LOOKS then
    self:refuse_growth("it shows more than %d different screens while it waits", MOST_LOOKS)
  elseif collectgarbage("count") > self.most_kilobytes then
    self:refuse_growth("the first %d filled %d MB", #self.states, MOST_MEGABYTES)
  elseif os.clock() > self.deadline then
    self:refuse_growth("there was no end in sight after %d (if there is one, raise --time-limit)",
      #self.states)
  end
end

--- Names the session's whole situation, given its key.
local function name_for(session, key, leds, held)
  local name = ("%d %s"):format(leds, held or false)
  for layer, path in next, session:visit().focus do name = name .. " " .. layer .. path end
  return name .. "\n" .. key
end

--- Lays out and paints, which may tidy the widgets' memory. Returns the key that results, too.
local function show(self, key)
  local session = self.session
  local look, after = self.looks:current(), self.snapshots:key()
  if after == key then return look, key end
  session:invalidate()
  look = self.looks:current()
  if self.snapshots:key() ~= after then
    refusal.raise(refusal.place_of(session.definition.screens[session:visit().screen]),
      "this view changes state each time it is drawn; change state in handlers")
  end
  return look, after
end

local function look_meanwhile(self)
  check_size(self)
  self.outside:check()
  local session, key = self.session, self.snapshots:key()
  local name = name_for(session, key, 0, session.pressed)
  if self.paused_looks[name] then return self.paused_looks[name] end
  session:invalidate()
  local look, after = show(self, key)
  -- A layout that changes nothing may be skipped next time.
  if name_for(session, after, 0, session.pressed) == name then self.paused_looks[name] = look end
  return look
end

local function effects_of(steps)
  local parts = {}
  for index, step in ipairs(steps) do
    parts[index] = step.beep and ("b%d,%d"):format(step.beep.hz, step.beep.ms)
      or step.notice and ("n%q"):format(step.notice)
      or ("p%d,%d"):format(step.pause, step.look.id)
  end
  return table.concat(parts)
end

--- Where the session is now. It joins `queue` if that is new.
local function arrive(self, key, leds, held, queue)
  local name = name_for(self.session, key, leds, held)
  if not self.arrivals[name] then
    self.arrivals[name] = { snapshot = self.snapshots:take(), key = key, held = held, leds = leds }
    table.insert(queue, self.arrivals[name])
  end
  return self.arrivals[name]
end

--- Lets the session come to rest, and queues where it has arrived if that is new. `stage` is the
--- layout that the input went to. It serves again, and at once, if only the focus has moved.
local function finish_edge(self, input, leds, stage)
  local session = self.session
  local steps = self.host:settle(self.look_meanwhile)
  self.outside:check()
  check_size(self)
  local held, paused = session.grab and session.grab.visit == session:visit() and session.grab.path, false
  for _, step in ipairs(steps) do
    if step.pause then leds, paused = leds | step.look.leds, true end
  end
  local same = stage and stage.inside:holds(stage.focus)
  local key = same and stage.key or self.snapshots:key()
  local arrival = arrive(self, key, leds, held, same and stage.takes_any_focus and stage.queue or self.queue)
  if paused and held and actions.awaits_release(stage.scene:target_named(held)) then
    refusal.raise(self.host.waiting_at, "a wait while a finger is down cannot run on the display alone: the "
      .. "release would be lost in the delay; wait after the release instead")
  end
  if not steps[1] then return { input = input, steps = NO_STEPS, effects = "", to = arrival } end
  local effects = effects_of(steps)
  self.known_steps[effects] = self.known_steps[effects] or steps
  return { input = input, steps = self.known_steps[effects], effects = effects, to = arrival }
end

--- Most of a keypad's edges are these, and they leave nothing to check or undo.
local function move_focus(self, input, leds, stage)
  local scene, top = stage.scene, #stage.scene.layers
  local before = stage.focus[top]
  scene:move_focus(self.session:key_name(input.key))
  local arrival = arrive(self, stage.key, leds, nil, stage.queue)
  stage.focus[top] = before
  return { input = input, steps = NO_STEPS, effects = "", to = arrival }
end

local function give(session, input)
  if input.key then return session:key(input.key) end
  local box = input.boxes[1]
  if input.action ~= "release" then session:touch("press", box.x, box.y) end
  if input.action ~= "press" then session:touch("release", box.x, box.y) end
end

local function hold(session, path)
  session.grab = path and { path = path, visit = session:visit(), repeats = 0 }
  session.pressed = path
end

--- Puts the session back in a state that the stage's layout shows.
local function rewind(session, stage, state)
  local scene, top = stage.scene, #stage.scene.layers
  checkpoint.restore(stage.inside.slots)
  if stage.takes_any_focus then
    stage.focus[top] = state.snapshot.place.trail[#session.place.trail].focus[top]
    scene.focus = scene:target_named(stage.focus[top])
  end
  session.laid_out, session.last_good = true, scene
  hold(session, state.held)
end

local function releases_of(self, stage, state)
  local session, node = self.session, stage.scene:target_named(state.held)
  local on, off = actions.releases(session.model, node.visible)
  session:touch("drag", node.visible.x, node.visible.y)
  if self.host:settle(self.look_meanwhile)[1] or self.snapshots:key() ~= stage.key then
    refusal.raise(node.where, "this ui.%s follows drags, and a scripted button knows only press and release",
      node.class.name)
  end
  rewind(session, stage, state)
  return { on, off.boxes[1] and off or nil }
end

--- The same input in thousands of states is kept once.
local function shared(self, input)
  local name = input.key or ("%s %s %s"):format(input.path, input.name, #input.id) .. input.id
  self.known_inputs[name] = self.known_inputs[name] or input
  return self.known_inputs[name]
end

local function add_state(self, stage, arrival, held)
  local session, look = self.session, self.looks:current()
  local leds = arrival.leds | look.leds
  local name = name_for(session, stage.key, leds, held)
  arrival.state, arrival.key = self.by_name[name], nil
  if arrival.state then return end

  local state = { id = #self.states + 1, look = look, edges = {}, held = held, leds = leds }
  state.snapshot = self.arrivals[name] == arrival and arrival.snapshot or self.snapshots:take()
  self.states[state.id], self.by_name[name], arrival.state = state, state, state
  if not self.shown[look] then self.shown[look], self.look_count = true, self.look_count + 1 end
  stage.inside = stage.inside or self.outside:inside()
  local layout, disturbed = { session:visit().screen, #stage.scene.layers }, false
  for index, input in ipairs(held and releases_of(self, stage, state) or actions.of(session)) do
    if disturbed then rewind(session, stage, state) end
    disturbed = not (stage.takes_any_focus and input.key and actions.is_focus_move(session, input))
    if disturbed then give(session, input) end
    state.edges[index] = (disturbed and finish_edge or move_focus)(self, shared(self, input), leds, stage)
    if input.boxes then table.insert(layout, input.id) end
  end
  state.layout = table.concat(layout, " ")
end

local function still_held(session, path)
  local node = path and session:scene():target_named(path)
  return node and node.visible.w > 0 and node.visible.h > 0 and actions.awaits_release(node) and path or nil
end

local function visit(self, arrival)
  local session = self.session
  self.snapshots:restore(arrival.snapshot)
  local held = still_held(session, arrival.held)
  hold(session, held)
  local _, key = show(self, arrival.key)
  self.outside:check()
  local scene = session:scene()
  local stage = {
    scene = scene, key = key, focus = session:visit().focus, queue = {},
    takes_any_focus = scene.focus and scene.screen.content_height <= scene.screen.viewport.h,
  }
  add_state(self, stage, arrival, held)
  for _, neighbour in ipairs(stage.queue) do
    rewind(session, stage, neighbour)
    add_state(self, stage, neighbour)
  end
end

local function begin(self)
  self.arrivals, self.queue, self.by_name, self.states = {}, {}, {}, {}
  self.paused_looks, self.known_steps, self.known_inputs, self.shown, self.look_count = {}, {}, {}, {}, 0
end

local function explore(self, first, steps)
  begin(self)
  self.snapshots:restore(first)
  self.host.steps = steps
  self.start = finish_edge(self, nil, 0)
  for _, arrival in ipairs(self.queue) do visit(self, arrival) end
  self.outside:check(true)
  self.start.to = self.start.to.state
  for _, state in ipairs(self.states) do
    for _, edge in ipairs(state.edges) do edge.to = edge.to.state end
  end
  self.arrivals, self.queue, self.by_name = nil, nil, nil
end

local function fix_constants(self)
  self.outside = external_state.new(self.session, self.host)
  self.snapshots = snapshot.new(self.session, self.outside.constants)
  self.looks.constants = self.outside.constants
end

--- `on_start` runs once, so what it puts outside state is constant from then on.
local function run_on_start(self)
  local session = self.session
  if session.definition.on_start then
    session:call(session.definition.on_start, session.state, session.app)
  end
  return self.host:settle(function()
    session:invalidate()
    return self.looks:current()
  end)
end

--- How a state looks with a finger on one of its widgets.
---@param state perilune.State
---@param path string
---@return perilune.Look
function Walk:pressed_look(state, path)
  self.snapshots:restore(state.snapshot)
  self.session.pressed = path
  return self.looks:current()
end

---@param host perilune.CompilerHost with the app loaded
---@param model perilune.Model
---@param deadline number by `os.clock`, after which the app has too many states
---@return perilune.Walk
function walk.run(host, model, deadline)
  local session = sessions.new(host.program, model, host)
  session.standalone = true
  local self = setmetatable({
    session = session, host = host, looks = frames.new(session, host), deadline = deadline,
    most_kilobytes = collectgarbage("count") + MOST_MEGABYTES * 1024,
  }, Walk)
  function self.look_meanwhile() return look_meanwhile(self) end
  local steps = run_on_start(self)
  fix_constants(self)
  self.snapshots:key() -- refuses what could not be copied
  local first = self.snapshots:take()
  self.outside:guard(function() explore(self, first, steps) end)
  return self
end

return walk
