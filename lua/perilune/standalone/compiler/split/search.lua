-- Finds the states of each part of a screen, with the other parts left as they start. The app's code
-- is traced meanwhile. Whenever that shows a new field or dependency, the search is made again.
local actions = require "perilune.standalone.compiler.explore.actions"
local boxes = require "perilune.standalone.boxes"
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local geometry = require "perilune.standalone.compiler.split.geometry"
local resizing = require "perilune.standalone.compiler.split.resizing"
local trials = require "perilune.standalone.compiler.explore.trial"

local search = {}

---@class perilune.SearchedPart: perilune.Part
---@field set integer its fields. One part has none: it holds the inputs that depend on nothing.
---@field states perilune.State[]
---@field by_key table<string, perilune.State>
---@field arrangements perilune.Arrangement[] of its states, and of the delays between them
---@field sample? perilune.PlacedWidget one of its widgets

---@class perilune.PartSearch
---@field app perilune.TracedApp
---@field limits perilune.SearchLimits
---@field owners table<string, integer> the fields that each input depends on, by its path or key
---@field revision integer goes up whenever an input moves to another part
---@field parts perilune.SearchedPart[]
---@field queue perilune.State[]

local MOST_PASSES = 100

local function name_of(input) return input.key or input.path end

--- Records that an input depends on some fields.
local function depend(self, input, set, subject, where)
  local groups, before = self.app.groups, self.owners[name_of(input)] or 0
  if set & ~before == 0 then return end
  self.owners[name_of(input)] = before | set
  if groups:around(before) ~= groups:around(before | set) then self.revision = self.revision + 1 end
  groups:join(before | set, "handler", subject, where)
end

local function belongs_to(self, input, part)
  local set = self.owners[name_of(input)] or 0
  return set & part.set ~= 0 or set == part.set
end

--- The state that a part is in now.
local function state_of(self, part)
  local values, key = self.app.fields:read(part.set)
  if not part.by_key[key] then
    local state = { id = #self.queue + 1, part = part, values = values, edges = {}, leds = 0, layout = "" }
    part.by_key[key] = state
    table.insert(self.queue, state)
  end
  return part.by_key[key]
end

local function observe(self, part)
  local arrangement = self.app:arrangement()
  arrangement.values = self.app.fields:read(part.set)
  table.insert(part.arrangements, arrangement)
  if not self.shown[arrangement.frame] then self.frame_count = self.frame_count + 1 end
  self.shown[arrangement.frame] = true
  return arrangement
end

--- The parts besides its own that a handler has set. One that it sets only in part keeps some of its old
--- state, so the input depends on that.
local function other_parts_set(self, own, outcome)
  local others, needed = {}, outcome.read
  for _, part in ipairs(self.parts) do
    if part ~= own and part.set & outcome.written ~= 0 then
      if part.set & ~outcome.written == 0 and not trials.has_pause(outcome.steps) then
        table.insert(others, part)
      else
        needed = needed | part.set
      end
    end
  end
  return others, needed
end

local function try_input(self, state, input, subject, where)
  local part, revision = state.part, self.app.fields.revision
  local outcome = self.app:try(input, subject, where, function() return observe(self, part).frame end)
  -- A field that has just been found is in no part yet, and the next pass will try the input again.
  if self.app.fields.revision ~= revision then return end
  local others, needed = other_parts_set(self, part, outcome)
  depend(self, input, needed, subject, where)
  if not belongs_to(self, input, part) then return end
  local edge = { input = input, steps = outcome.steps, effects = trials.effects_of(outcome.steps) }
  edge.to = state_of(self, part)
  for index, other in ipairs(others) do
    edge.also = edge.also or {}
    edge.also[index] = state_of(self, other)
  end
  table.insert(state.edges, edge)
end

--- For each widget or key, all the places where it takes input.
local function places_of(inputs)
  local places = {}
  for _, input in ipairs(inputs) do places[name_of(input)] = (places[name_of(input)] or "") .. input.id end
  return places
end

--- An input also depends on a part that moves it, covers it or takes it away.
local function note_dependencies(self, part, inputs, arrangement)
  local places = places_of(inputs)
  self.first_inputs = self.first_inputs or inputs
  self.first_places = self.first_places or places
  for _, list in ipairs { inputs, self.first_inputs } do
    for _, input in ipairs(list) do
      local set, subject, where = self.app:describe(input, arrangement)
      if places[name_of(input)] ~= self.first_places[name_of(input)] then set = set | part.set end
      depend(self, input, set, subject, where)
    end
  end
end

local function visit(self, state)
  local app, part = self.app, state.part
  app:load { state }
  local arrangement = observe(self, part)
  self.first = self.first or arrangement
  state.frame = arrangement.frame
  state.saved = app:keep_layout(part.set)
  table.insert(part.states, state)
  self.limits:check(part.states, self.frame_count, #app.trial.frames.all)

  local inputs = actions.of(app.trial.session, app.trial.host)
  note_dependencies(self, part, inputs, arrangement)
  for _, input in ipairs(inputs) do
    if belongs_to(self, input, part) then
      app:rewind()
      try_input(self, state, input, select(2, app:describe(input, arrangement)))
    end
  end
end

local function make_parts(app)
  local parts = {}
  for index, set in ipairs(app.groups:of(app.fields.list)) do
    parts[index] = { set = set, fields = app.fields:names(set) }
  end
  table.sort(parts, function(a, b)
    if a.fields[1] == b.fields[1] then return a.set & -a.set < b.set & -b.set end
    return checkpoint.name_precedes(a.fields[1], b.fields[1])
  end)
  table.insert(parts, 1, { set = 0, fields = {} })
  for id, part in ipairs(parts) do
    part.id = id
    part.states = {}
    part.by_key = {}
    part.arrangements = {}
  end
  return parts
end

--- A button is drawn pressed, so it belongs to any part that draws in the same place.
local function assign_buttons(self, owners)
  for _, state in ipairs(self.queue) do
    for _, edge in ipairs(state.edges) do
      local input = edge.input
      input.is_plain_button = input.action == "tap" and not owners[input.path]
      for _, part in ipairs(input.is_plain_button and self.parts or {}) do
        if boxes.any_overlap({ input.within }, part.area) then
          input.is_plain_button = false
          depend(self, input, part.set, "the button", input.where)
          if not boxes.is_covered(input.within, part.area) then table.insert(part.area, input.within) end
        end
      end
    end
  end
end

local function check_layouts(self)
  local app, groups = self.app, self.app.groups
  local revision = groups.revision
  local owners = geometry.assign_areas(self.parts, self.first, groups)
  if groups.revision ~= revision then return end
  assign_buttons(self, owners)
  resizing.join_parts(self.parts, self.first, owners, groups, function(choices)
    local states = {}
    for index, choice in ipairs(choices) do
      states[index] = { part = choice.part, values = choice.arrangement.values }
    end
    app:load(states)
    return app:arrangement()
  end)
end

local function revision_of(self)
  local app = self.app
  return self.revision + app.groups.revision + app.fields.revision + app.tracer.heap.revision
end

--- Returns true if it found nothing new, so that its states are the right ones.
local function run_pass(self)
  local app, before = self.app, revision_of(self)
  local function structure() return app.groups.revision + app.fields.revision end
  local structure_before = structure()
  self.queue = {}
  self.shown = {}
  self.frame_count = 0
  self.first = nil
  app:load {}
  for _, part in ipairs(self.parts) do state_of(self, part) end
  for index, state in ipairs(self.queue) do
    visit(self, state)
    -- The first state shows most dependencies, and there is no use in going on with the wrong parts.
    if structure() ~= structure_before or index == 1 and revision_of(self) ~= before then return false end
  end
  check_layouts(self)
  return revision_of(self) == before
end

local function machine_of(self)
  local start = { steps = self.app.trial.start_steps, effects = "", to = self.queue[1], also = {} }
  for index = 2, #self.parts do
    local part = self.parts[index]
    if not geometry.keeps_to_area(part, self.first) then
      self.app:give_up(("a widget that %s changes outside its own box"):format(part.fields[1]))
    end
    table.insert(start.also, self.queue[index])
  end
  return { start = start, states = self.queue, is_split = true }
end

--- The app as a machine of several parts, or nil if its fields all depend on each other.
---@param app perilune.TracedApp
---@param limits perilune.SearchLimits
---@return perilune.Machine?
function search.run(app, limits)
  local self = { app = app, limits = limits, owners = {}, revision = 0 }
  for pass = 1, MOST_PASSES do
    self.parts = make_parts(app)
    if pass > 1 and #self.parts <= 2 then return nil end
    if run_pass(self) then return self.parts[3] and machine_of(self) end
  end
  app:give_up("dependencies that never settle")
end

return search
