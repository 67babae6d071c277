-- Copies and reads machines, for the steps that change one into another.
local machines = {}

local function shallow_copy(original)
  local copy = {}
  for key, value in pairs(original) do copy[key] = value end
  return copy
end

--- A copy of a machine, whose states and edges may be changed.
---@param machine perilune.Machine
---@param class_of? table<perilune.State, any> the first state of each class stands for the others
---@return perilune.Machine
function machines.copy(machine, class_of)
  local states, copies = {}, {}
  local function class(state) return class_of and class_of[state] or state end
  for _, state in ipairs(machine.states) do
    if not copies[class(state)] then
      local copy = shallow_copy(state)
      copy.id = #states + 1
      states[copy.id] = copy
      copies[class(state)] = copy
    end
  end
  local function copy_edge(edge)
    local copy = shallow_copy(edge)
    copy.to = copies[class(edge.to)]
    copy.also = edge.also and {}
    for index, state in ipairs(edge.also or {}) do copy.also[index] = copies[class(state)] end
    return copy
  end
  for _, state in ipairs(states) do
    local edges = {}
    for index, edge in ipairs(state.edges) do edges[index] = copy_edge(edge) end
    state.edges = edges
  end
  return { start = copy_edge(machine.start), states = states, is_split = machine.is_split }
end

--- Adds a state that is like another, except in the given fields.
---@param machine perilune.Machine
---@param like perilune.State
---@param fields table
---@return perilune.State
function machines.add_state(machine, like, fields)
  local state = shallow_copy(like)
  for key, value in pairs(fields) do state[key] = value end
  state.id = #machine.states + 1
  machine.states[state.id] = state
  return state
end

--- An edge with no delays, sounds or notices.
---@param input perilune.TriedInput
---@param to perilune.State
---@return perilune.Edge
function machines.plain_edge(input, to) return { input = input, steps = {}, effects = "", to = to } end

--- Whether an edge needs no script.
---@param state perilune.State
---@param edge perilune.Edge
---@return boolean
function machines.does_nothing(state, edge)
  return edge.to == state and edge.effects == "" and not edge.also
end

--- Every state that an edge leads to, one for each part that it sets.
---@param edge perilune.Edge
---@return perilune.State[]
function machines.targets(edge) return { edge.to, table.unpack(edge.also or {}) } end

--- The parts in order, and the states of each.
---@param machine perilune.Machine
---@return perilune.Part[], table<perilune.Part, perilune.State[]>
function machines.parts(machine)
  local parts, states = {}, {}
  for _, state in ipairs(machine.states) do
    if not states[state.part] then table.insert(parts, state.part) end
    states[state.part] = states[state.part] or {}
    table.insert(states[state.part], state)
  end
  return parts, states
end

local function after_edge(combination, edge)
  local following = { table.unpack(combination) }
  for _, target in ipairs(machines.targets(edge)) do
    for index, state in ipairs(following) do
      if state.part == target.part then following[index] = target end
    end
  end
  return following
end

--- Iterates over the combinations of its parts' states that a machine can reach. There may be millions.
---@param machine perilune.Machine
---@return fun(): perilune.State[]?
function machines.combinations(machine)
  local queue = {}
  local seen = {}
  local taken = 0
  local function add(combination)
    local ids = {}
    for index, state in ipairs(combination) do ids[index] = state.id end
    local key = table.concat(ids, " ")
    if not seen[key] then table.insert(queue, combination) end
    seen[key] = true
  end
  add(machines.targets(machine.start))
  return function()
    taken = taken + 1
    local combination = queue[taken]
    for _, state in ipairs(combination or {}) do
      for _, edge in ipairs(state.edges) do add(after_edge(combination, edge)) end
    end
    return combination
  end
end

--- Calls `fn` with each state and each of its edges. States that `fn` adds are left out.
---@param machine perilune.Machine
---@param fn fun(state: perilune.State, edge: perilune.Edge)
function machines.each_edge(machine, fn)
  for index = 1, #machine.states do
    local state = machine.states[index]
    for _, edge in ipairs(state.edges) do fn(state, edge) end
  end
end

return machines
