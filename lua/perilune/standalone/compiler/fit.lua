-- Chooses the best way to make scripts of a machine that fits the display.
local buttons = require "perilune.standalone.compiler.buttons"
local machines = require "perilune.standalone.compiler.machines"
local plans = require "perilune.standalone.compiler.plan"
local regions = require "perilune.standalone.compiler.regions"
local scripts = require "perilune.standalone.compiler.scripts"
local store = require "perilune.display.storage.store"

local fit = {}

---@class perilune.FitOptions
---@field model perilune.Model
---@field buttons? "press"|"release"
---@field timer? perilune.BacklightTimer
---@field pressed_frame perilune.PressedFrame

-- By default, draw buttons pressed if that needs at most four times the scripts, or at most 32.
local PRESSED_LOOK_GROWTH, FEW_SCRIPTS = 4, 32

-- What the directory, the files from the factory and the manifest take.
local RESERVED_BYTES = 24 * 1024

--- The flash that files take, and the most that an app may take.
---@param files perilune.CompiledFile[]
---@param model perilune.Model
---@return integer, integer
function fit.storage(files, model)
  local total = 0
  for _, item in ipairs(files) do total = total + store.footprint(model, #item.bytes) end
  return total, model.storage - RESERVED_BYTES
end

--- A plan for one style of button, or nil if the machine cannot have it.
---@param how { change: function?, guards_sliding: boolean?, shares_more: boolean? }
local function plan_for(original, options, how)
  local model, machine = options.model, machines.copy(original)
  if model.touch then
    if how.change then how.change(machine) end
    if how.guards_sliding or options.timer then regions.cover_background(machine, model) end
    if not buttons.guard_releases(machine, model, how.guards_sliding) then return nil end
  end
  return plans.new(machine, model, options.timer, not how.shares_more)
end

--- Adds the plans for one style of button to a list, the best for the user first.
local function add_plans(list, machine, options, change, plain_plan)
  -- Guarding against a finger that slides onto a button takes one more script for each state.
  if not machine.is_split and buttons.any_held(plain_plan.machine) then
    table.insert(list, plan_for(machine, options, { change = change, guards_sliding = true }))
  end
  table.insert(list, plain_plan)
end

--- The plans that are worth trying, or else why there are none.
local function candidates(machine, options)
  local model, list = options.model, {}
  local taps, most = buttons.count(machine), model.quirks.highest_script_id + 1
  local function act_on_release(copy) buttons.act_on_release(copy, model, options.pressed_frame) end
  local function highlight(copy) buttons.highlight(copy, options.pressed_frame) end

  if options.buttons == "release" and taps > 0 then
    if taps >= most then
      return nil, ("pressed looks would take %d scripts, and the display has %d, so try --buttons press")
        :format(taps, most)
    end
    local plan = plan_for(machine, options, { change = act_on_release })
    if not plan then return nil, "a press brings a button under the finger, so try --buttons press" end
    add_plans(list, machine, options, act_on_release, plan)
    table.insert(list, plan_for(machine, options, { change = act_on_release, shares_more = true }))
    return list
  end

  local act_on_press = plan_for(machine, options, {})
  local affordable = math.max(FEW_SCRIPTS, PRESSED_LOOK_GROWTH * #act_on_press.scripts)
  if not options.buttons and taps > 0 and taps <= math.min(most - 1, affordable) then
    local change = machine.is_split and highlight or act_on_release
    local plan = plan_for(machine, options, { change = change })
    if #plan.scripts <= affordable then add_plans(list, machine, options, change, plan) end
  end
  add_plans(list, machine, options, nil, act_on_press)
  table.insert(list, plan_for(machine, options, { shares_more = true }))
  return list
end

--- The best plan that fits and its files, or else nil and what there is too little of.
---@param machine perilune.Machine
---@param options perilune.FitOptions
---@return perilune.Plan?
---@return perilune.CompiledFile[]|string
function fit.best(machine, options)
  local model = options.model
  if model.touch then regions.economize(machine) end
  local most = model.quirks.highest_script_id + 1
  local list, shortage = candidates(machine, options)
  for _, plan in ipairs(list or {}) do
    shortage = ("it needs %d scripts, and the display has %d"):format(#plan.scripts, most)
    if #plan.scripts <= most then
      local files = scripts.write(plan, model)
      local bytes, room = fit.storage(files, model)
      if bytes <= room then return plan, files end
      shortage = ("its scripts, fonts and pictures need %d bytes, and the display has %d"):format(bytes, room)
    end
  end
  return nil, shortage
end

return fit
