-- Compiles an app to scripts that run on the display with no host. docs/standalone.md says how.
local buttons = require "perilune.standalone.compiler.buttons"
local file = require "perilune.util.file"
local fit = require "perilune.standalone.compiler.fit"
local growth = require "perilune.standalone.compiler.explore.growth"
local hosts = require "perilune.standalone.compiler.explore.host"
local idle = require "perilune.standalone.compiler.idle"
local limits = require "perilune.standalone.compiler.explore.limits"
local machines = require "perilune.standalone.compiler.machines"
local merge = require "perilune.standalone.compiler.merge"
local origin = require "perilune.util.origin"
local programs = require "perilune.app.program"
local refusal = require "perilune.standalone.refusal"
local rotation = require "perilune.render.rotation"
local split = require "perilune.standalone.compiler.split"
local trials = require "perilune.standalone.compiler.explore.trial"
local uv = require "perilune.util.loop"
local verify = require "perilune.standalone.compiler.verify"
local walk = require "perilune.standalone.compiler.explore.walk"
local with_quirks = require "perilune.standalone.compiler.with_quirks"

local compiler = {}

---@class perilune.CompileOptions
---@field model fun(preferred: string?): perilune.Model given the app's own choice
---@field buttons? "press"|"release" when a button acts; by default on release, if that is cheap
---@field seconds? number of processor time for finding the states
---@field rotate? perilune.Degrees in place of the app's own
---@field always_split? boolean for tests: an app that can be split is never compiled whole
---@field walk_inputs? integer for tests that try the combinations themselves: shorter random walks

--- An app as `perilune deploy` takes it.
---@class perilune.Compiled
---@field name string
---@field model perilune.Model
---@field files perilune.CompiledFile[]
---@field stop integer the script that hands the display to a host
---@field keys string[] those that it binds

---@class perilune.Compilation: perilune.Compiled
---@field path string
---@field plan perilune.Plan
---@field found integer states before merging
---@field merged integer states after it
---@field transitions integer how many were verified
---@field walked integer how many random inputs were verified after them
---@field notes table<string, true>

local SEARCH_SECONDS = 8

local function check_definition(app)
  if app.persist[1] then
    refusal.raise(app.where, "persist cannot run on the display alone: it starts from the initial state at "
      .. "every power-up; take persist out")
  end
end

local function note_definition(job, host)
  local app = host.program.definition
  if app.on_stop then host:note(origin.of_function(app.on_stop), "on_stop never runs") end
  if app.expose then host:note(app.where, "expose publishes nothing without a host") end
  if job.timer and app.idle.swallow ~= false and not job.timer.by_keypad then
    host:note(app.where, "the touch or key that lights the display acts too, as with swallow = false")
  end
end

local function refuse_growth(trial, states, what, join)
  refusal.raise(trial.host.program.definition.where, "the app has too many states: %s\n  %s", what,
    growth.explain(states, trial.snapshots, join))
end

--- The same however the path to it is written.
local function name_of(path)
  local name = path:match("[^/]*$"):gsub("%.lua$", "")
  if name ~= "main" then return name end
  return uv.fs_realpath(file.folder(path)):match("[^/]+$") or name
end

--- Makes scripts of the states that were found. `too_large` must raise.
local function make_scripts(job, trial, found, too_large)
  local machine, model = merge.alike(found), job.model
  if job.timer then idle.check_backlight(trial.host.program.definition, machine) end
  local plan, files = fit.best(machine, {
    model = model, buttons = job.options.buttons, timer = job.timer,
    pressed_frame = function(state, path) return trial:pressed_frame(state, path) end,
  })
  if not plan then too_large(files) end
  note_definition(job, trial.host)
  local result = {
    name = name_of(job.path), path = job.path, model = job.display_model, files = files,
    stop = plan.stop.id, keys = {}, plan = plan, found = #found.states, merged = #machine.states,
    notes = trial.host.notes,
  }
  for index, key in ipairs(plan.keys) do result.keys[index] = key.display_name end
  return result
end

local function checked(job, result)
  result.transitions, result.walked =
    verify.run(job.path, job.model, result.plan, result.files, job.options.walk_inputs)
  return result
end

local function compile_whole(job, parts)
  local trial = trials.start(hosts.new(job.path, job.seconds), job.model)
  local function too_large(states, what)
    local crowded = parts.crowded
    if crowded then refuse_growth(parts.trial, crowded, what, parts.join_of(crowded[1].part)) end
    refuse_growth(trial, states, what, parts.join_of())
  end
  local found = walk.run(trial, limits.new(job.model, job.seconds, too_large))
  return make_scripts(job, trial, found, function(what) too_large(found.states, what) end)
end

local function compile_parts(job, parts)
  return make_scripts(job, parts.trial, parts.machine, function(what)
    local list, states = machines.parts(parts.machine)
    local largest = list[1]
    for _, part in ipairs(list) do
      if #states[part] > #states[largest] then largest = part end
    end
    refuse_growth(parts.trial, states[largest], what, parts.join_of(largest))
  end)
end

--- Only an app that is compiled whole can cancel a press when the finger slides off. So one that could be
--- split is still compiled whole, if its buttons then act as the finger lifts.
local function compile_with_live_buttons(job, parts)
  if job.options.buttons == "press" then return nil end
  local most = job.model.quirks.highest_script_id
  local taps = buttons.count_when_whole(merge.alike(parts.machine), most)
  if taps == 0 or taps > most then return nil end
  local result = compile_whole(job, parts)
  return buttons.any_held(result.plan.machine) and checked(job, result)
end

local function compile(path, options)
  local job = { path = path, options = options, seconds = options.seconds or SEARCH_SECONDS }
  local host = hosts.new(path, job.seconds)
  local app = host.program.definition
  job.display_model = options.model(app.model)
  refusal.check_model(job.display_model)
  -- Setting the metrics after each change of font is right for any firmware, and costs a script little.
  local cautious = with_quirks(job.display_model, { font_resets_metrics = true })
  job.model = rotation.model(cautious, options.rotate or app.rotate)
  check_definition(app)
  job.timer = idle.read(app, job.model)

  local parts = split.find(host, job.model, job.seconds)
  local function whole() return checked(job, compile_whole(job, parts)) end
  local function in_parts() return checked(job, compile_parts(job, parts)) end
  if not parts.machine then return whole() end
  if options.always_split then return in_parts() end
  local result = refusal.catch(compile_with_live_buttons, job, parts)
  if result then return result end
  -- If the split is refused, or fails its check, the whole app may still work.
  local parted, message = refusal.catch(in_parts)
  return parted or refusal.catch(whole) or refusal.raise(nil, "%s", message)
end

--- Compiles an app and checks the result on the emulator.
---@param app string a Lua file, or a folder with main.lua
---@param options perilune.CompileOptions
---@return perilune.Compilation?
---@return string? message
function compiler.compile(app, options)
  local path, message = programs.locate(app)
  if not path then return nil, message end
  return refusal.catch(compile, path, options)
end

return compiler
