-- Gives buttons their live manners: a pressed look, acting as the finger lifts, and sliding off to
-- cancel. That takes a state, and so a script, for each button of each state.
local actions = require "perilune.standalone.compiler.explore.actions"

local buttons = {}

local function plain_edge(input, to) return { input = input, steps = {}, effects = "", to = to } end

--- A machine in which each tap is a press, which leads to a state of its own, and then a release.
---@param machine perilune.Machine
---@param model perilune.Model
---@param pressed_look fun(state: perilune.State, path: string): perilune.Look
---@return perilune.Machine
function buttons.acting_on_release(machine, model, pressed_look)
  local states = {}
  for id, state in ipairs(machine.states) do
    states[id] = setmetatable({ edges = {} }, { __index = state })
  end
  local function redirected(edge, input)
    return { input = input, steps = edge.steps, effects = edge.effects, to = states[edge.to.id] }
  end
  local function press(state, edge)
    local tap = edge.input
    local on, off = actions.releases(model, tap.within)
    local held = {
      id = #states + 1, look = pressed_look(state, tap.path), held = tap.path, pressed_button = true,
      layout = state.layout,
      edges = { redirected(edge, on), off.boxes[1] and plain_edge(off, state) or nil },
    }
    states[held.id] = held
    return plain_edge(actions.touch("press", tap.name, tap.boxes), held)
  end
  for id, original in ipairs(machine.states) do
    for index, edge in ipairs(original.edges) do
      states[id].edges[index] = edge.input.action == "tap" and press(states[id], edge)
        or redirected(edge, edge.input)
    end
  end
  return { start = redirected(machine.start), states = states }
end

--- How many states `acting_on_release` would add.
---@param machine perilune.Machine
---@return integer
function buttons.count(machine)
  local count = 0
  for _, state in ipairs(machine.states) do
    for _, edge in ipairs(state.edges) do
      if edge.input.action == "tap" then count = count + 1 end
    end
  end
  return count
end

return buttons
