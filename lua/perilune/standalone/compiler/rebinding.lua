-- The commands that tie a state's keys and touch regions to scripts. They are the display's only memory.
local actions = require "perilune.standalone.compiler.explore.actions"
local bindings = require "perilune.standalone.bindings"
local regions = require "perilune.standalone.compiler.regions"
local rotation = require "perilune.render.rotation"

local rebinding = {}

local BUTTON = 1

local function script_id(plan, edge) return (plan.script_of[edge] or plan.nothing).id end

--- A key acts when it goes down, and its release does nothing, whichever binding that runs.
local function key_commands(model, plan, state)
  local edges, commands = {}, {}
  for _, edge in ipairs(state.edges) do edges[edge.input.key] = edge end
  for index, key in ipairs(plan.keys) do
    if (key.part or plan.machine.start.to.part) == state.part then
      local down = script_id(plan, edges[key.name])
      commands[index] = bindings.key(model, key.display_name, down, plan.nothing.id)
    end
  end
  return commands
end

--- The scripts for a press and for a release. While a finger is down, another press means that the
--- release was lost. It does nothing, and its own release takes the place of the lost one.
local function scripts_for(plan, edge)
  if edge.input.action == "release" then return plan.nothing.id, script_id(plan, edge) end
  if edge.to.held then return script_id(plan, edge), script_id(plan, edge.to.edges[1]) end
  return script_id(plan, edge), plan.lift.id
end

local function region_commands(model, plan, numbered)
  local commands = {}
  for id, region in pairs(numbered) do
    local box = rotation.display_box(model, region.box)
    commands[id] = model:encode("set_scripted_button", id, box.x, box.y, box.w, box.h, BUTTON,
      scripts_for(plan, region.edge))
  end
  return commands
end

--- The commands that change any of the `befores` into `wanted`. Each is a table of commands by id.
local function changes(model, befores, wanted)
  local removals, additions = {}, {}
  for id = 0, actions.MOST_REGIONS - 1 do
    local differs = not befores[1] and wanted[id]
    for _, before in ipairs(befores) do differs = differs or before[id] ~= wanted[id] end
    if differs and wanted[id] then
      table.insert(additions, wanted[id])
    elseif differs then
      table.insert(removals, model:encode("delete_touch_region", id))
    end
  end
  return table.concat(removals) .. table.concat(additions)
end

--- A function that gives the commands to change from any of some states' bindings to another's. With no
--- states to come from, it expects that the target's part has no regions.
---@param model perilune.Model
---@param plan perilune.Plan
---@return fun(sources: perilune.State[]?, target: perilune.State): string
function rebinding.new(model, plan)
  local machine, commands = plan.machine, {}
  local numbered = model.touch and regions.number(machine)
  for _, state in ipairs(machine.states) do
    if model.touch then
      commands[state] = region_commands(model, plan, numbered[state])
    else
      commands[state] = key_commands(model, plan, state)
    end
  end
  return function(sources, target)
    local befores = {}
    for index, source in ipairs(sources or {}) do befores[index] = commands[source] end
    local gradual = changes(model, befores, commands[target])
    if not (sources and model.touch) or machine.is_split then return gradual end
    local afresh = model:encode("delete_all_touch_regions") .. changes(model, {}, commands[target])
    return #gradual <= #afresh and gradual or afresh
  end
end

return rebinding
