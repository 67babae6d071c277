-- Decides what happens between a press and its release. Each function changes the machine that it is given.
local actions = require "perilune.standalone.compiler.explore.actions"
local boxes = require "perilune.standalone.boxes"
local machines = require "perilune.standalone.compiler.machines"
local regions = require "perilune.standalone.compiler.regions"
local trials = require "perilune.standalone.compiler.explore.trial"

local buttons = {}

---@alias perilune.PressedFrame fun(state: perilune.State, path: string): perilune.CompiledFrame

--- A state that the compiler adds between a press and its release.
---@class perilune.PressedState: perilune.State
---@field before_press? perilune.State if the press has done nothing yet
---@field button_box? perilune.Box where it draws the pressed button
---@field is_postponed? boolean the live app acts at the press, but the scripts act at the release
---@field is_lifting? boolean the press has acted, and the release must do nothing

--- Moves what an edge does to the release, which leaves from a new state.
local function move_to_release(machine, state, edge, on, fields)
  fields.held = edge.input.path
  fields.before_press = state
  fields.edges = {
    { input = on, steps = edge.steps, effects = edge.effects, to = edge.to, also = edge.also },
  }
  edge.input = actions.touch("press", edge.input.name, edge.input.boxes)
  edge.steps = {}
  edge.effects = ""
  edge.also = nil
  edge.to = machines.add_state(machine, state, fields)
  return edge.to
end

--- Makes buttons behave as they do live: they look pressed, and act when the finger lifts. That takes
--- a state, and so a script, for each button of each state.
---@param machine perilune.Machine
---@param model perilune.Model
---@param pressed_frame perilune.PressedFrame
function buttons.act_on_release(machine, model, pressed_frame)
  machines.each_edge(machine, function(state, edge)
    local tap = edge.input
    if tap.action ~= "tap" then return end
    local on, off = actions.releases(model, tap.within)
    if machine.is_split then on = actions.touch("release", "release", tap.boxes) end
    local pressed = move_to_release(machine, state, edge, on, { frame = pressed_frame(state, tap.path) })
    pressed.button_box = tap.within
    if off and not machine.is_split then pressed.edges[2] = machines.plain_edge(off, state) end
  end)
end

--- How many states `act_on_release` would add.
---@param machine { states: perilune.State[] }
---@return integer
function buttons.count(machine)
  local count = 0
  machines.each_edge(machine, function(_, edge)
    if edge.input.action == "tap" then count = count + 1 end
  end)
  return count
end

--- What `count` would give if a split app were compiled whole.
---@param machine perilune.Machine
---@param most integer
---@return number count infinite if it, or the number of states, is over `most`
function buttons.count_when_whole(machine, most)
  if buttons.count(machine) == 0 then return 0 end
  local count, states = 0, 0
  for combination in machines.combinations(machine) do
    count = count + buttons.count { states = combination }
    states = states + 1
    if count > most or states > most then return math.huge end
  end
  return count
end

--- In a split app, draws a button pressed from the touch that it acts on until the finger lifts. That is
--- one more part, whose state is the pressed button. Any release clears it, so it cannot be a button whose
--- look depends on another part's state. Such a button shows the touch by changing.
---@param machine perilune.Machine
---@param pressed_frame perilune.PressedFrame
function buttons.highlight(machine, pressed_frame)
  local start = machine.start.to
  local part = { id = 0, area = {} }
  local by_path = {}
  machines.each_edge(machine, function(_, edge)
    local tap = edge.input
    -- The release would be lost in a delay, and the button would stay pressed.
    if not tap.is_plain_button or trials.has_pause(edge.steps) then return end
    if not machine.unpressed then
      machine.unpressed = machines.add_state(machine, start, { part = part, edges = {} })
    end
    if not by_path[tap.path] then
      local fields = { frame = pressed_frame(start, tap.path), highlights = tap.path }
      by_path[tap.path] = machines.add_state(machine, machine.unpressed, fields)
      table.insert(part.area, tap.within)
    end
    edge.also = { by_path[tap.path], table.unpack(edge.also or {}) }
  end)
end

--- Whether the release after an edge could run a script that is meant for another press. With
--- `may_slide`, the finger may lift anywhere.
local function meets_another_release(numbered, state, edge, may_slide)
  for id, region in pairs(numbered[edge.to]) do
    if region.edge.to.held then
      local pressed = numbered[state][id]
      if may_slide or pressed and pressed.edge == edge then return true end
      if boxes.any_overlap({ region.box }, edge.input.boxes) then return true end
    end
  end
  return false
end

--- A region that acts on release is bound to do so before it is pressed. So a press that acts at once must
--- not leave such a region under the finger. It leads to a state that only waits for the release.
---@param machine perilune.Machine
---@param model perilune.Model
---@param may_slide boolean guard against a finger that slides onto such a region, too
---@return boolean ok false if a split app needs such a state, which it cannot have
function buttons.guard_releases(machine, model, may_slide)
  local numbered = regions.number(machine)
  local lifting = {}
  local ok = true
  local anywhere = actions.releases(model, boxes.screen(model))
  machines.each_edge(machine, function(state, edge)
    local to, has_pause = edge.to, trials.has_pause(edge.steps)
    if state.held or to.held or edge.is_unbound then return end
    if not meets_another_release(numbered, state, edge, may_slide and not has_pause) then return end
    if machine.is_split then
      ok = false
    elseif has_pause then
      -- The release may or may not be lost in the delay, so nothing can wait for it afterwards.
      move_to_release(machine, state, edge, anywhere, { is_postponed = true })
    else
      lifting[to] = lifting[to] or machines.add_state(machine, to,
        { held = "", is_lifting = true, edges = { machines.plain_edge(anywhere, to) } })
      edge.to = lifting[to]
    end
  end)
  return ok
end

--- Whether any region acts on release.
---@param machine perilune.Machine
---@return boolean
function buttons.any_held(machine)
  for _, state in ipairs(machine.states) do
    if state.held then return true end
  end
  return false
end

return buttons
