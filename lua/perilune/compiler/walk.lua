-- Finds every state that touches and keys can reach, by giving each to the app's own session.
local growth = require "perilune.compiler.growth"
local inputs = require "perilune.compiler.inputs"
local looks = require "perilune.compiler.looks"
local outside = require "perilune.compiler.outside"
local refusal = require "perilune.compiler.refusal"
local sessions = require "perilune.app.session"
local snapshot = require "perilune.compiler.snapshot"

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
---@field input? perilune.Input none for the start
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

local NO_STEPS = {}
local MOST_MEGABYTES = 250

--- Refuses the app for its size.
---@param format string what is too much
function Walk:refuse_growth(format, ...)
  refusal.raise(self.session.definition.where, "the app has too many states: %s; %s", format:format(...),
    growth.explain(self.states, self.snapshots))
end

local function check_size(self)
  local highest = self.session.model.quirks.highest_script_id
  if self.look_count > highest then
    self:refuse_growth("it shows more than %d different screens, and each takes one of the display's scripts",
      highest)
  elseif os.clock() > self.deadline or collectgarbage("count") > self.most_kilobytes then
    self:refuse_growth("there was no end in sight after %d", #self.states)
  end
end

--- Lays out and paints, which may tidy the focus and the widgets' memory. Returns the key too.
local function show(self, key)
  local session = self.session
  session:invalidate()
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
  self.outside:check()
  local key = self.snapshots:key()
  if self.paused_looks[key] then return self.paused_looks[key] end
  local look, after = show(self, key)
  if after == key and not self.session.pressed then self.paused_looks[key] = look end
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

--- Lets the session come to rest, and queues where it has arrived if that is new.
local function finish_edge(self, input, leds)
  local session = self.session
  local steps = self.host:settle(self.look_meanwhile)
  self.outside:check()
  for _, step in ipairs(steps) do leds = leds | (step.look and step.look.leds or 0) end
  local held = session.grab and session.grab.visit == session:visit() and session.grab.path
  local key = self.snapshots:key()
  local name = ("%d %s "):format(leds, held) .. key
  local arrival = self.arrivals[name]
  if not arrival then
    arrival = { snapshot = self.snapshots:take(), key = key, held = held, leds = leds }
    self.arrivals[name], self.queue[#self.queue + 1] = arrival, arrival
  end
  if not steps[1] then return { input = input, steps = NO_STEPS, effects = "", to = arrival } end
  local effects = effects_of(steps)
  self.known_steps[effects] = self.known_steps[effects] or steps
  return { input = input, steps = self.known_steps[effects], effects = effects, to = arrival }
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

local function releases_of(self, state, node, rewind)
  local on, off = inputs.releases(self.session.model, node.visible)
  local key = self.snapshots:key()
  self.session:touch("drag", node.visible.x, node.visible.y)
  if self.host:settle(self.look_meanwhile)[1] or self.snapshots:key() ~= key then
    refusal.raise(node.where, "this ui.%s follows drags, and a scripted button knows only press and release",
      node.class.name)
  end
  rewind(state)
  return { on, off.boxes[1] and off or nil }
end

local function add_edges(self, state)
  local session, inside = self.session, self.outside:inside()
  local scene = session:scene()
  local function rewind()
    inside:restore()
    session.laid_out, session.last_good = true, scene
    hold(session, state.held)
  end
  local list = state.held and releases_of(self, state, scene:target_named(state.held), rewind)
    or inputs.of(session)
  local layout = { session:visit().screen, #scene.layers }
  for index, input in ipairs(list) do
    if index > 1 then rewind() end
    give(session, input)
    self.known_inputs[input.id] = self.known_inputs[input.id] or input
    local known = self.known_inputs[input.id]
    state.edges[index] = finish_edge(self, known.path == input.path and known.name == input.name and known or input,
      state.leds)
    layout[index + 2] = input.boxes and input.id
  end
  state.layout = table.concat(layout, " ", 1, list[1] and list[1].boxes and #list + 2 or 2)
end

local function still_held(session, path)
  local node = path and session:scene():target_named(path)
  return node and node.visible.w > 0 and node.visible.h > 0 and inputs.awaits_release(node) and path or nil
end

local function visit(self, arrival)
  local session = self.session
  self.snapshots:restore(arrival.snapshot)
  local held = still_held(session, arrival.held)
  hold(session, held)
  local look, key = show(self, arrival.key)
  self.outside:check()
  local leds = arrival.leds | look.leds
  local name = ("%d %s "):format(leds, held) .. key
  local state = self.by_name[name]
  if state then return state end

  state = { id = #self.states + 1, look = look, edges = {}, held = held, leds = leds }
  state.snapshot = key == arrival.key and arrival.snapshot or self.snapshots:take()
  self.states[state.id], self.by_name[name] = state, state
  if not self.shown[look] then self.shown[look], self.look_count = true, self.look_count + 1 end
  add_edges(self, state)
  return state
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
  for _, arrival in ipairs(self.queue) do
    arrival.state = visit(self, arrival)
    arrival.snapshot, arrival.key = nil, nil
    check_size(self)
  end
  self.outside:check(true)
  self.start.to = self.start.to.state
  for _, state in ipairs(self.states) do
    for _, edge in ipairs(state.edges) do edge.to = edge.to.state end
  end
  self.arrivals, self.queue, self.by_name = nil, nil, nil
end

local function fix_constants(self)
  self.outside = outside.new(self.session, self.host)
  self.snapshots = snapshot.new(self.session, self.outside.constants)
end

--- `on_start` runs once, so what it puts outside state is constant from then on.
local function run_on_start(self)
  local session = self.session
  if session.definition.on_start then session:call(session.definition.on_start, session.state, session.app) end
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
---@param seconds number of processor time, after which the app has too many states
---@return perilune.Walk
function walk.run(host, model, seconds)
  local session = sessions.new(host.program, model, host)
  session.standalone = true
  local self = setmetatable({
    session = session, host = host, looks = looks.new(session, host), deadline = os.clock() + seconds,
    most_kilobytes = collectgarbage("count") + MOST_MEGABYTES * 1024,
  }, Walk)
  function self.look_meanwhile() return look_meanwhile(self) end
  local steps = run_on_start(self)
  fix_constants(self)
  local first = self.snapshots:take()
  self.outside:guard(function() explore(self, first, steps) end)
  return self
end

return walk
