-- Decides which scripts a machine needs. Transitions that end alike share one.
local machines = require "perilune.standalone.compiler.machines"
local rotation = require "perilune.render.rotation"

local plan = {}

---@class perilune.Script
---@field id integer
---@field purpose string
---@field edge? perilune.Edge one of those that it carries out
---@field sources? perilune.State[] those that it may start from; none for the boot script
---@field bytes? string

---@class perilune.BoundKey
---@field name string the app's name for it
---@field display_name string which differs for the arrows of a rotated app
---@field part? perilune.Part the one that binds it
---@field down perilune.Script for a host
---@field up perilune.Script

---@class perilune.Plan
---@field machine perilune.Machine
---@field timer? perilune.BacklightTimer
---@field scripts perilune.Script[] the boot script, whose id is 0, then the rest in order
---@field script_of table<perilune.Edge, perilune.Script> except for the edges that do nothing
---@field nothing perilune.Script for input that does nothing, since a binding must name a script
---@field lift perilune.Script for the release of a touch that has acted already
---@field stop perilune.Script hands the display to a host
---@field keys perilune.BoundKey[]

local function add(self, purpose)
  local script = { id = #self.scripts, purpose = purpose }
  self.scripts[#self.scripts + 1] = script
  return script
end

local function add_source(script, state)
  script.sources = script.sources or {}
  if not script.sources[state] then table.insert(script.sources, state) end
  script.sources[state] = true
end

local function target_ids(edge)
  local ids = {}
  for index, target in ipairs(machines.targets(edge)) do ids[index] = target.id end
  return (ids[2] and "to states " or "to state ") .. table.concat(ids, ", ")
end

local function add_transitions(self, redraw_little)
  local by_key, machine = {}, self.machine
  machines.each_edge(machine, function(state, edge)
    if machines.does_nothing(state, edge) then return end
    local purpose = target_ids(edge)
    local is_same_screen = redraw_little and state.layout == edge.to.layout
    local key = ("%s %s "):format(purpose, is_same_screen) .. edge.effects
    by_key[key] = by_key[key] or add(self, purpose)
    by_key[key].edge = by_key[key].edge or edge
    self.script_of[edge] = by_key[key]
    add_source(by_key[key], state)
  end)
  machines.each_edge(machine, function(state, edge)
    if not edge.to.held then return end
    -- A release may come without its press, from a finger that slid onto the region.
    add_source(self.script_of[edge.to.edges[1]], state)
    -- A part keeps its regions while it is pressed, so any of them may follow a release that was lost.
    for _, other in ipairs(machine.is_split and state.edges or {}) do
      if self.script_of[other] then add_source(self.script_of[other], edge.to) end
      if other.to.held then add_source(self.script_of[other.to.edges[1]], edge.to) end
    end
  end)
end

--- No command unbinds a key, so while a host runs, each key is bound to scripts that send its codes.
local function add_keys(self, model)
  local part_of = {}
  machines.each_edge(self.machine, function(state, edge)
    if edge.input.key and self.script_of[edge] then part_of[edge.input.key] = state.part end
  end)
  local all_wake = self.timer and not self.timer.by_keypad
  for _, name in ipairs(model.keys) do
    if part_of[name] or all_wake then
      local key = { name = name, display_name = rotation.display_key(model, name), part = part_of[name] }
      if model.quirks.scripted_input_reports then
        key.down = self.nothing
        key.up = self.nothing
      else
        key.down = add(self, ("tells a host that %s is down"):format(key.display_name))
        key.up = add(self, ("tells a host that %s is up"):format(key.display_name))
      end
      table.insert(self.keys, key)
    end
  end
end

local function add_lift(self)
  local unpressed = self.machine.unpressed
  if not unpressed then return self.nothing end
  local script = add(self, "draws the buttons unpressed")
  script.edge = machines.plain_edge(nil, unpressed)
  script.sources = select(2, machines.parts(self.machine))[unpressed.part]
  return script
end

---@param machine perilune.Machine
---@param model perilune.Model
---@param timer? perilune.BacklightTimer
---@param redraw_little boolean a change within a screen gets a script of its own, which draws only that
---@return perilune.Plan
function plan.new(machine, model, timer, redraw_little)
  local self = { machine = machine, timer = timer, scripts = {}, script_of = {}, keys = {} }
  add(self, "starts the app, and goes " .. target_ids(machine.start)).edge = machine.start
  self.nothing = add(self, timer and "lights the display" or "does nothing")
  self.stop = add(self, "hands the display to a host")
  self.lift = add_lift(self)
  add_transitions(self, redraw_little)
  add_keys(self, model)
  return self
end

return plan
