-- Decides which touch regions each state has, and their ids.
--
-- No manual says which script a release runs once its press has changed the bindings. It may be the one
-- now bound at that place, the one that the pressed id now holds, or the one that was bound at the press.
-- So the state after a press keeps the pressed ids on the pressed widget, and all three are the same.
local actions = require "perilune.standalone.compiler.explore.actions"
local boxes = require "perilune.standalone.boxes"
local machines = require "perilune.standalone.compiler.machines"

local regions = {}

---@alias perilune.Regions table<integer, { box: perilune.Box, edge: perilune.Edge }> by id

local MOST = actions.MOST_REGIONS

local function count_in(state)
  local count = 0
  for _, edge in ipairs(state.edges) do count = count + (edge.is_unbound and 0 or #edge.input.boxes) end
  return count
end

--- Each part has ids of its own, as many as its fullest state needs. Returns the first of each, the total,
--- and those states.
local function share_ids(machine)
  local parts, states = machines.parts(machine)
  local first_ids = {}
  local total = 0
  local fullest = {}
  for index, part in ipairs(parts) do
    local most = -1
    for _, state in ipairs(states[part]) do
      local count = state.held and 0 or count_in(state)
      if count > most then most, fullest[index] = count, state end
    end
    first_ids[part] = total
    total = total + most
  end
  return first_ids, total, fullest
end

--- The most regions that are in use at one time, with no finger down.
---@param machine perilune.Machine
---@return integer
function regions.count(machine) return (select(2, share_ids(machine))) end

--- If there are too many regions, it takes away those of zones that do nothing, such as a slider's step
--- for the value that it has. If there are still too many, it refuses the app.
---@param machine perilune.Machine is changed
function regions.economize(machine)
  if regions.count(machine) <= MOST then return end
  machines.each_edge(machine, function(state, edge)
    edge.is_unbound = edge.input.is_zone and machines.does_nothing(state, edge)
  end)
  local _, total, fullest = share_ids(machine)
  if total <= MOST then return end
  local inputs = {}
  for _, state in ipairs(fullest) do
    for _, edge in ipairs(state.edges) do table.insert(inputs, edge.input) end
  end
  actions.refuse_regions(inputs, total)
end

local function add_background(model, state, taken, room)
  local free = boxes.without(boxes.screen(model), taken)
  for index, box in ipairs(free) do box.order = index end
  table.sort(free, function(a, b)
    if a.w * a.h ~= b.w * b.h then return a.w * a.h > b.w * b.h end
    return a.order < b.order
  end)
  if room <= 0 or not free[1] then return end
  local input = actions.touch("press", "background", { table.unpack(free, 1, math.min(room, #free)) })
  input.is_background = true
  table.insert(state.edges, machines.plain_edge(input, state))
end

local function add_boxes(list, state)
  for _, edge in ipairs(state.edges) do
    for _, box in ipairs(edge.input.boxes) do table.insert(list, box) end
  end
  return list
end

--- Gives the spare regions to the largest gaps between controls, so that a touch there runs a script.
---@param machine perilune.Machine is changed
---@param model perilune.Model
function regions.cover_background(machine, model)
  if machine.is_split then
    local taken = {}
    for _, state in ipairs(machine.states) do add_boxes(taken, state) end
    return add_background(model, machine.start.to, taken, MOST - regions.count(machine))
  end
  for _, state in ipairs(machine.states) do
    if not state.held then add_background(model, state, add_boxes({}, state), MOST - count_in(state)) end
  end
end

local function number_at_rest(state, first_id)
  local numbered, id = {}, first_id
  for _, edge in ipairs(state.edges) do
    for _, box in ipairs(edge.is_unbound and {} or edge.input.boxes) do
      numbered[id] = { box = box, edge = edge }
      id = id + 1
    end
  end
  return numbered
end

--- The pressed ids go to the first edge, which is the release on the widget.
local function number_held(state, pressed_ids)
  local numbered, ids = {}, {}
  for id = 0, MOST - 1 do
    if pressed_ids[id] then table.insert(ids, id) end
  end
  local pressed_count = #ids
  for id = 0, MOST - 1 do
    if not pressed_ids[id] then table.insert(ids, id) end
  end
  local count = 0
  for index, edge in ipairs(state.edges) do
    for _, box in ipairs(boxes.divided(edge.input.boxes, index == 1 and pressed_count or 0)) do
      count = count + 1
      if ids[count] then numbered[ids[count]] = { box = box, edge = edge } end
    end
  end
  return numbered
end

--- The regions of every state.
---@param machine perilune.Machine
---@return table<perilune.State, perilune.Regions>
function regions.number(machine)
  local first_ids = share_ids(machine)
  local of = {}
  local pressed_ids = {}
  for _, state in ipairs(machine.states) do
    if state.held then
      pressed_ids[state] = {}
    else
      of[state] = number_at_rest(state, first_ids[state.part])
    end
  end
  for _, numbered in pairs(of) do
    for id, region in pairs(numbered) do
      if region.edge.to.held then pressed_ids[region.edge.to][id] = true end
    end
  end
  for state, ids in pairs(pressed_ids) do
    -- A part cannot take over the other parts' regions, so its own stay as they were before the press.
    of[state] = machine.is_split and of[state.before_press] or number_held(state, ids)
  end
  return of
end

return regions
