-- Checks a compiled app against the live one: every transition of each part, and for a split app, long
-- walks that mix the parts' states.
local machines = require "perilune.standalone.compiler.machines"
local side_by_side = require "perilune.standalone.compiler.side_by_side"

local verify = {}

local WALK_SEEDS, WALK_INPUTS = { 1, 2 }, 200

--- The two apps, and the state of each part.
local Run = {}
Run.__index = Run

local function power_up(path, model, plan, files)
  local pair = side_by_side.power_up(path, model, plan, files)
  local self = setmetatable({ pair = pair, current = {}, index_of = {} }, Run)
  for index, state in ipairs(machines.targets(plan.machine.start)) do
    self.current[index] = state
    self.index_of[state.part] = index
  end
  return self
end

function Run:play(state, edge)
  self.pair:play(state, edge)
  for _, target in ipairs(machines.targets(edge)) do
    local index = self.index_of[target.part]
    if index then self.current[index] = target end
  end
  self.held = edge.to.held and edge.to
end

--- The states whose edges can be played next. While a finger is down, it must lift first.
function Run:ready_states() return self.held and { self.held } or self.current end

--- The shortest way from some states through an edge that has not been played, last step first.
local function route_from(states, played)
  local queue, reached_by = { table.unpack(states) }, {}
  for _, state in ipairs(states) do reached_by[state] = false end
  for _, state in ipairs(queue) do
    for _, edge in ipairs(state.edges) do
      if not played[edge] then
        local route = { { state = state, edge = edge } }
        while reached_by[route[#route].state] do table.insert(route, reached_by[route[#route].state]) end
        return route
      end
    end
    for _, edge in ipairs(state.edges) do
      for _, target in ipairs(machines.targets(edge)) do
        if reached_by[target] == nil then
          reached_by[target] = { state = state, edge = edge }
          table.insert(queue, target)
        end
      end
    end
  end
end

--- Plays all the edges that this run can still reach, and returns how many were new.
local function play_unplayed(run, played)
  local count = 0
  while true do
    local route = route_from(run:ready_states(), played)
    if not route and run.held then
      run:play(run.held, run.held.edges[1])
      route = route_from(run:ready_states(), played)
    end
    if not route then return count end
    for index = #route, 1, -1 do run:play(route[index].state, route[index].edge) end
    played[route[1].edge] = true
    count = count + 1
  end
end

local function random_numbers(seed)
  return function(count)
    seed = seed * 6364136223846793005 + 1442695040888963407
    return (seed >> 33) % count + 1
  end
end

--- Each input goes to a part chosen at random. One that sets many parts is taken less often, or the walk
--- would never get far from the states that it sets.
local function walk(run, seed, length)
  local choose, count = random_numbers(seed), 0
  for _ = 1, 10 * length do
    local states = run:ready_states()
    local state = states[choose(#states)]
    local edge = state.edges[1] and state.edges[choose(#state.edges)]
    local action = edge and (edge.to.before_press and edge.to.edges[1] or edge)
    if edge and (run.held or choose(#(action.also or {}) + 1) == 1) then
      run:play(state, edge)
      count = count + 1
    end
    if count == length then break end
  end
  return count
end

--- Raises a refusal at the first difference.
---@param path string the app's main file
---@param model perilune.Model
---@param plan perilune.Plan
---@param files perilune.CompiledFile[]
---@param walk_inputs? integer the length of each random walk
---@return integer transitions
---@return integer walked inputs in the random walks
function verify.run(path, model, plan, files, walk_inputs)
  local machine = plan.machine
  local played = {}
  local transitions = 0
  local walked = 0
  repeat
    local run = power_up(path, model, plan, files)
    transitions = transitions + play_unplayed(run, played)
    run.pair:check_timer()
  until not route_from(machines.targets(machine.start), played)
  for _, seed in ipairs(machine.is_split and WALK_SEEDS or {}) do
    walked = walked + walk(power_up(path, model, plan, files), seed, walk_inputs or WALK_INPUTS)
  end
  return transitions, walked
end

return verify
