-- Writes the scripts of a plan, and gathers the fonts, bitmaps and animations that they use.
local bindings = require "perilune.standalone.bindings"
local device_animation = require "perilune.standalone.compiler.explore.device_animation"
local frames = require "perilune.render.frame"
local idle = require "perilune.standalone.compiler.idle"
local machines = require "perilune.standalone.compiler.machines"
local part_drawing = require "perilune.standalone.compiler.part_drawing"
local planner = require "perilune.render.planner"
local rebinding = require "perilune.standalone.compiler.rebinding"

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
      local count = counts[kind] or 0
      ids[key] = FIRST_IDS[kind] + count
      counts[kind] = count + 1
      table.insert(files, { kind = kind, id = ids[key], bytes = bytes })
    end
    return ids[key]
  end
end

local function frames_of(states)
  local list, seen = {}, {}
  for _, state in ipairs(states) do
    if not seen[state.frame] then table.insert(list, state.frame) end
    seen[state.frame] = true
  end
  return list
end

--- Draws the whole of `frame` over any of `befores`, or over an unknown screen.
local function draw_screen(self, befores, frame)
  local model, store = self.model, self.store
  if not befores then
    return planner.script(model, nil, frame.painted, store)
      .. device_animation.start(model, frame.animations, store)
  end
  local keeps_animations, known = true, {}
  for _, before in ipairs(befores) do
    if before.animations_key ~= frame.animations_key then keeps_animations = false end
  end
  for index, before in ipairs(befores) do
    known[index] = keeps_animations and before.painted or before.painted:blank()
  end
  local drawing = planner.script(model, known, frame.painted, store)
  if keeps_animations then return drawing end
  return device_animation.stop(model, befores, store) .. model:encode("clear_screen") .. drawing
    .. device_animation.start(model, frame.animations, store)
end

--- An edge's sounds, notices and delays, and then its last frame.
local function play(self, edge, befores, draw)
  local model, commands = self.model, {}
  for _, step in ipairs(edge.steps) do
    if step.beep then
      table.insert(commands, model:encode("buzz", step.beep.hz, step.beep.ms))
    elseif step.notice then
      table.insert(commands, model:encode("echo", step.notice .. "\n"))
    else
      table.insert(commands, draw(self, befores, step.frame))
      befores = { step.frame }
      for left = step.pause, 1, -LONGEST_DELAY_MS do
        table.insert(commands, model:encode("delay", math.min(left, LONGEST_DELAY_MS)))
      end
    end
  end
  return table.concat(commands) .. draw(self, befores, edge.to.frame)
end

--- Puts another part in a state, whichever it was in.
local function set_part(self, state)
  if not self.settings[state] then
    local all = self.states_of[state.part]
    self.settings[state] = self.draw_part(state.part, frames_of(all), state.frame) .. self.rebind(all, state)
  end
  return self.settings[state]
end

local function transition(self, script)
  local edge, commands = script.edge, {}
  local function draw_own_part(_, befores, frame) return self.draw_part(edge.to.part, befores, frame) end
  for index, state in ipairs(edge.also or {}) do commands[index] = set_part(self, state) end
  local draw = self.draw_part and draw_own_part or draw_screen
  table.insert(commands, play(self, edge, frames_of(script.sources), draw))
  table.insert(commands, self.rebind(script.sources, edge.to))
  return table.concat(commands)
end

local function boot(self, start)
  local model, timer = self.model, self.plan.timer
  -- With Remember on, every binding would be written to flash. This one write at power-up prevents that.
  local commands = { model:encode("set_remember", 0), timer and idle.start(timer, model) or "" }
  if model.touch then
    table.insert(commands, model:encode("set_touch_mode", REGION_MODE))
    table.insert(commands, model:encode("set_region_reporting", PRESS_AND_RELEASE))
  end
  table.insert(commands, play(self, start, nil, draw_screen))
  if model.touch then table.insert(commands, model:encode("delete_all_touch_regions")) end
  for _, state in ipairs(machines.targets(start)) do table.insert(commands, self.rebind(nil, state)) end
  return table.concat(commands)
end

--- Leaves a blank screen, the outputs at rest, and input on its way to the host.
local function stop(self)
  local model, plan = self.model, self.plan
  local blank = { painted = frames.new(model), animations_key = "none", animations = {} }
  local commands = { draw_screen(self, frames_of(plan.machine.states), blank) }
  if plan.timer then table.insert(commands, idle.stop(plan.timer, model)) end
  if model.touch then table.insert(commands, model:encode("delete_all_touch_regions")) end
  for _, key in ipairs(plan.keys) do
    table.insert(commands, bindings.key(model, key.display_name, key.down.id, key.up.id))
  end
  return table.concat(commands)
end

local function finished(self, bytes)
  if self.plan.timer then return idle.restarting(self.plan.timer, self.model, bytes) end
  -- A file cannot be empty. This command does nothing, since text goes to the whole screen already.
  if bytes == "" then return self.model:encode("set_text_window", 0) end
  return bytes
end

--- Fills in each script's `bytes`, and returns all the files.
---@param plan perilune.Plan
---@param model perilune.Model
---@return perilune.CompiledFile[]
function scripts.write(plan, model)
  local files, machine = {}, plan.machine
  local self = {
    plan = plan, model = model, store = new_store(files), rebind = rebinding.new(model, plan), settings = {},
    states_of = select(2, machines.parts(machine)),
  }
  self.draw_part = machine.is_split and part_drawing.new(model, machine, self.store)
  for _, key in ipairs(plan.keys) do
    local down, up = bindings.codes(key.display_name)
    key.down.bytes = model:encode("echo", down)
    key.up.bytes = model:encode("echo", up)
  end
  plan.nothing.bytes = finished(self, "")
  for _, script in ipairs(plan.scripts) do
    if script.edge then
      script.bytes = finished(self, script.sources and transition(self, script) or boot(self, script.edge))
    end
  end
  plan.stop.bytes = stop(self)
  for _, script in ipairs(plan.scripts) do
    table.insert(files, { kind = "script", id = script.id, bytes = script.bytes })
  end
  return files
end

return scripts
