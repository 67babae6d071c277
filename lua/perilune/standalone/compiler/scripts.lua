-- Writes the scripts of a plan, and gathers the fonts, bitmaps and animations that they use.
local bindings = require "perilune.standalone.bindings"
local device_animation = require "perilune.standalone.compiler.explore.device_animation"
local frames = require "perilune.render.frame"
local planner = require "perilune.render.planner"

local scripts = {}

--- Gives a file's id. Each `copy` of the same bytes is a file of its own.
---@alias perilune.FileStore fun(kind: string, bytes: string, copy: integer?): integer

---@class perilune.CompiledFile
---@field kind "script"|"font"|"bitmap"|"animation"
---@field id integer
---@field bytes string

local LONGEST_DELAY_MS, REGION_MODE, PRESS_AND_RELEASE = 2000, 0, 3

-- The factory's files come before these.
local FIRST_IDS = { font = 3, bitmap = 2, animation = 0 }

local function new_store(files)
  local ids, counts = {}, {}
  return function(kind, bytes, copy)
    local key = kind .. (copy or 1) .. " " .. bytes
    if not ids[key] then
      ids[key], counts[kind] = FIRST_IDS[kind] + (counts[kind] or 0), (counts[kind] or 0) + 1
      table.insert(files, { kind = kind, id = ids[key], bytes = bytes })
    end
    return ids[key]
  end
end

local function looks_of(states)
  local list, seen = {}, {}
  for _, state in ipairs(states) do
    if not seen[state.look] then table.insert(list, state.look) end
    seen[state.look] = true
  end
  return list
end

--- From any of `befores`, or from an unknown screen, to `look`.
local function draw(model, befores, look, store)
  local undisturbed, known = befores ~= nil, befores and {}
  for _, before in ipairs(befores or {}) do undisturbed = undisturbed and before.motion == look.motion end
  for index, before in ipairs(befores or {}) do
    known[index] = undisturbed and before.frame or before.frame:blank()
  end
  local drawing = planner.script(model, known, look.frame, store)
  if undisturbed then return drawing end
  return (befores and device_animation.stop(model, befores, store) .. model:encode("clear_screen") or "")
    .. drawing .. device_animation.start(model, look.movers, store)
end

local function transition(model, script, store)
  local parts, befores = {}, script.sources and looks_of(script.sources)
  for _, step in ipairs(script.edge.steps) do
    if step.beep then
      table.insert(parts, model:encode("buzz", step.beep.hz, step.beep.ms))
    elseif step.notice then
      table.insert(parts, model:encode("echo", step.notice .. "\n"))
    else
      table.insert(parts, draw(model, befores, step.look, store))
      befores = { step.look }
      for left = step.pause, 1, -LONGEST_DELAY_MS do
        table.insert(parts, model:encode("delay", math.min(left, LONGEST_DELAY_MS)))
      end
    end
  end
  return table.concat(parts) .. draw(model, befores, script.edge.to.look, store)
end

--- With Remember on, every binding would be written to flash.
local function preamble(model)
  local bytes = model:encode("set_remember", 0)
  if not model.touch then return bytes end
  return bytes .. model:encode("set_touch_mode", REGION_MODE)
    .. model:encode("set_region_reporting", PRESS_AND_RELEASE)
end

--- Leaves a blank screen, the outputs at rest, and input on its way to the host.
local function stop(model, plan, store)
  local blank = { frame = frames.new(model), motion = "none", movers = {} }
  local parts = { draw(model, looks_of(plan.machine.states), blank, store) }
  if model.touch then table.insert(parts, model:encode("delete_all_touch_regions")) end
  for _, key in ipairs(plan.keys) do
    table.insert(parts, bindings.key(model, key.name, key.down.id, key.up.id))
  end
  return table.concat(parts)
end

--- Fills in each script's `bytes`, and returns all the files.
---@param plan perilune.Plan
---@param model perilune.Model
---@return perilune.CompiledFile[]
function scripts.write(plan, model)
  local files = {}
  local store, rebind = new_store(files), bindings.changer(model, plan)
  for _, key in ipairs(plan.keys) do
    local down, up = bindings.codes(key.name)
    key.down.bytes, key.up.bytes = model:encode("echo", down), model:encode("echo", up)
  end
  -- A file cannot be empty, and text goes to the whole screen already.
  plan.nothing.bytes = model:encode("set_text_window", 0)
  for _, script in ipairs(plan.scripts) do
    if script.edge then
      local bytes = (script.sources and "" or preamble(model)) .. transition(model, script, store)
        .. rebind(script.sources, script.edge.to)
      script.bytes = bytes ~= "" and bytes or plan.nothing.bytes
    end
  end
  plan.stop.bytes = stop(model, plan, store)
  for _, script in ipairs(plan.scripts) do
    table.insert(files, { kind = "script", id = script.id, bytes = script.bytes })
  end
  return files
end

return scripts
