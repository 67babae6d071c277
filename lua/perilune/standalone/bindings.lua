-- The commands that tie a state's keys and touches to scripts.
local bindings = {}

local SEVEN_KEY_PLACES = {
  top_left = 0, up = 1, right = 2, left = 3, enter = 4, bottom_left = 6, down = 7,
}
local BUTTON = 1

--- A key's place in the keypad's grid, counted from 0 along the rows, and the grid's width.
local function place_of(name)
  if SEVEN_KEY_PLACES[name] then return SEVEN_KEY_PLACES[name], 3 end
  return name:byte() - ("A"):byte(), 5
end

--- The command that binds a key.
---@param model perilune.Model
---@param name string
---@param down integer
---@param up integer
---@return string
function bindings.key(model, name, down, up)
  local place, width = place_of(name)
  local first = model.quirks.scripted_key_origin and 1 or 0
  return model:encode("set_scripted_key", place, first + place // width, first + place % width, down, up)
end

--- What a key sends when it is not bound.
---@param name string
---@return string down, string up
function bindings.codes(name)
  local place = place_of(name)
  return string.char(("A"):byte() + place), string.char(("a"):byte() + place)
end

local function script_id(plan, edge) return (plan.script_of[edge] or plan.nothing).id end

local function keys_of(model, plan, state)
  local edges, commands = {}, {}
  for _, edge in ipairs(state.edges) do edges[edge.input.key] = edge end
  for index, key in ipairs(plan.keys) do
    commands[index] = bindings.key(model, key.name, script_id(plan, edges[key.name]), plan.nothing.id)
  end
  return commands
end

--- After a press, the release falls on the next state's regions; those of a state that is not
--- waiting for one ignore it. In one that is, a press means that the release was lost: elsewhere it
--- cancels, and on the same widget it carries on.
local function regions_of(model, plan, state)
  local commands, nothing = {}, plan.nothing.id
  for index, edge in ipairs(state.edges) do
    local down, up = script_id(plan, edge), nothing
    if state.held then down, up = index == 1 and nothing or down, down end
    for _, box in ipairs(edge.input.boxes) do
      table.insert(commands,
        model:encode("set_scripted_button", #commands, box.x, box.y, box.w, box.h, BUTTON, down, up))
    end
  end
  return commands
end

--- A function that gives the commands to change from any of some states' bindings to another's.
--- With no states to come from, it assumes nothing.
---@param model perilune.Model
---@param plan perilune.Plan
---@return fun(sources: perilune.State[]?, target: perilune.State): string
function bindings.changer(model, plan)
  local of = {}
  for _, state in ipairs(plan.machine.states) do
    of[state] = (model.touch and regions_of or keys_of)(model, plan, state)
  end
  return function(sources, target)
    local wanted, changes, most = of[target], {}, 0
    for index, command in ipairs(wanted) do
      local differs = not sources
      for _, source in ipairs(sources or {}) do differs = differs or of[source][index] ~= command end
      if differs then table.insert(changes, command) end
    end
    if not model.touch then return table.concat(changes) end

    for _, source in ipairs(sources or {}) do most = math.max(most, #of[source]) end
    for id = #wanted, most - 1 do table.insert(changes, 1, model:encode("delete_touch_region", id)) end
    local afresh = model:encode("delete_all_touch_regions") .. table.concat(wanted)
    local gradual = table.concat(changes)
    return sources and #gradual <= #afresh and gradual or afresh
  end
end

return bindings
