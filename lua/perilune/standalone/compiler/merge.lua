-- Merges the states that look and behave alike, by refining a partition until it is stable.
local machines = require "perilune.standalone.compiler.machines"

local merge = {}

local NONE = {}

--- All that tells a state from others, except where its edges lead.
local function signature(state)
  local parts = { state.part.id, state.frame.id, state.leds, state.held and "held" or "" }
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
      for _, target in ipairs(machines.targets(edge)) do
        local list = sources[target]
        if list[#list] ~= state then list[#list + 1] = state end
      end
    end
  end
  return sources
end

--- The groups that must leave a block, given its states whose targets have changed. The other states
--- keep the block. If there are none the largest group keeps it, so that few states are compared again.
local function leaving_groups(block, affected, destinations)
  local groups = group_by(affected, destinations)
  if #affected < block.size then return groups end
  local largest = 1
  for index, group in ipairs(groups) do
    if #group > #groups[largest] then largest = index end
  end
  table.remove(groups, largest)
  return groups
end

local function refine(states)
  local block_of = {}
  local count = 0
  local sources = sources_of(states)
  local function add_block(group)
    count = count + 1
    local block = { id = count, size = #group }
    for _, state in ipairs(group) do block_of[state] = block end
  end
  local function destinations(state)
    local ids = {}
    for index, edge in ipairs(state.edges) do
      ids[index] = block_of[edge.to].id
      for _, other in ipairs(edge.also or NONE) do ids[index] = ids[index] .. "+" .. block_of[other].id end
    end
    return table.concat(ids, " ")
  end
  for _, group in ipairs(group_by(states, signature)) do add_block(group) end

  local affected = states
  while affected[1] do
    local leaving, listed = {}, {}
    for _, members in ipairs(group_by(affected, function(state) return block_of[state] end)) do
      local groups = leaving_groups(block_of[members[1]], members, destinations)
      table.move(groups, 1, #groups, #leaving + 1, leaving)
    end
    affected = {}
    for _, group in ipairs(leaving) do
      block_of[group[1]].size = block_of[group[1]].size - #group
      add_block(group)
      for _, state in ipairs(group) do
        for _, source in ipairs(sources[state]) do
          if not listed[source] then table.insert(affected, source) end
          listed[source] = true
        end
      end
    end
  end
  return block_of
end

--- A machine like the one given, in which the first of each kind of state stands for the rest.
---@param machine perilune.Machine
---@return perilune.Machine
function merge.alike(machine) return machines.copy(machine, refine(machine.states)) end

return merge
