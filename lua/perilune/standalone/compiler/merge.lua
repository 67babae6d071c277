-- Merges the states that look and behave alike, by refining a partition until it is stable.
local merge = {}

local function first_impression(state)
  local parts = { state.look.id, state.leds, state.held and "held" or "" }
  for _, edge in ipairs(state.edges) do
    parts[#parts + 1] = edge.input.id
    parts[#parts + 1] = edge.effects
  end
  return table.concat(parts, "\n")
end

--- Sorts states into lists by a key, in the order of first appearance.
local function group_by(states, key_of)
  local groups, by_key = {}, {}
  for _, state in ipairs(states) do
    local key = key_of(state)
    if not by_key[key] then
      by_key[key] = {}
      groups[#groups + 1] = by_key[key]
    end
    table.insert(by_key[key], state)
  end
  return groups
end

local function sources_of(states)
  local sources = {}
  for _, state in ipairs(states) do sources[state] = {} end
  for _, state in ipairs(states) do
    for _, edge in ipairs(state.edges) do
      local list = sources[edge.to]
      if list[#list] ~= state then list[#list + 1] = state end
    end
  end
  return sources
end

--- The groups that must leave a block. The states that nothing has disturbed keep it, or if there
--- are none the largest group does, so that little is looked at again.
local function leavers(block, disturbed, destinations)
  local groups = group_by(disturbed, destinations)
  if #disturbed < block.size then return groups end
  local largest = 1
  for index, group in ipairs(groups) do
    if #group > #groups[largest] then largest = index end
  end
  table.remove(groups, largest)
  return groups
end

local function refine(states)
  local block_of, count, sources = {}, 0, sources_of(states)
  local function found_block(group)
    count = count + 1
    local block = { id = count, size = #group }
    for _, state in ipairs(group) do block_of[state] = block end
  end
  local function destinations(state)
    local ids = {}
    for index, edge in ipairs(state.edges) do ids[index] = block_of[edge.to].id end
    return table.concat(ids, " ")
  end
  for _, group in ipairs(group_by(states, first_impression)) do found_block(group) end

  local disturbed = states
  while disturbed[1] do
    local leaving, listed = {}, {}
    for _, members in ipairs(group_by(disturbed, function(state) return block_of[state] end)) do
      local groups = leavers(block_of[members[1]], members, destinations)
      table.move(groups, 1, #groups, #leaving + 1, leaving)
    end
    disturbed = {}
    for _, group in ipairs(leaving) do
      block_of[group[1]].size = block_of[group[1]].size - #group
      found_block(group)
      for _, state in ipairs(group) do
        for _, source in ipairs(sources[state]) do
          if not listed[source] then listed[source], disturbed[#disturbed + 1] = true, source end
        end
      end
    end
  end
  return block_of
end

--- A state machine: how it starts, and its states, numbered from 1.
---@class perilune.Machine
---@field start perilune.Edge
---@field states perilune.State[]

local function shallow_copy(original)
  local copy = {}
  for key, value in pairs(original) do copy[key] = value end
  return copy
end

--- A machine like the one given, with the first of each kind of state standing for the rest.
---@param machine perilune.Machine
---@return perilune.Machine
function merge.alike(machine)
  local block_of, states, stand_ins = refine(machine.states), {}, {}
  for _, state in ipairs(machine.states) do
    if not stand_ins[block_of[state]] then
      local stand_in = shallow_copy(state)
      stand_in.id, stand_in.edges = #states + 1, table.move(state.edges, 1, #state.edges, 1, {})
      states[stand_in.id], stand_ins[block_of[state]] = stand_in, stand_in
    end
  end
  local function redirected(edge)
    local copy = shallow_copy(edge)
    copy.to = stand_ins[block_of[edge.to]]
    return copy
  end
  for _, state in ipairs(states) do
    for index, edge in ipairs(state.edges) do state.edges[index] = redirected(edge) end
  end
  return { start = redirected(machine.start), states = states }
end

return merge
