-- Compiles an app to scripts that run on the display with no host. docs/standalone.md says how.
local buttons = require "perilune.standalone.compiler.buttons"
local file = require "perilune.util.file"
local hosts = require "perilune.standalone.compiler.explore.host"
local merge = require "perilune.standalone.compiler.merge"
local plans = require "perilune.standalone.compiler.plan"
local programs = require "perilune.app.program"
local refusal = require "perilune.standalone.refusal"
local scripts = require "perilune.standalone.compiler.scripts"
local store = require "perilune.display.storage.store"
local uv = require "perilune.util.loop"
local verify = require "perilune.standalone.compiler.verify"
local walks = require "perilune.standalone.compiler.explore.walk"

local compiler = {}

---@class perilune.CompileOptions
---@field model fun(preferred: string?): perilune.Model given the app's own choice
---@field buttons? "press"|"release" when a button acts; by default on release, if that is cheap
---@field seconds? number of processor time for finding the states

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
---@field notes table<string, true>

local WALK_SECONDS = 8

-- Pressed looks come unasked while they at most quadruple the scripts, or those stay few.
local PRESSED_LOOK_GROWTH, FEW_SCRIPTS = 4, 32

-- What the directory, the files from the factory and the manifest take.
local RESERVED_BYTES = 24 * 1024

--- The flash that files take, and the most that an app may.
---@param files perilune.CompiledFile[]
---@param model perilune.Model
---@return integer, integer
function compiler.storage(files, model)
  local total = 0
  for _, item in ipairs(files) do total = total + store.footprint(model, #item.bytes) end
  return total, model.storage - RESERVED_BYTES
end

local function check_definition(host)
  local app = host.program.definition
  if app.idle then
    refusal.raise(app.where, "idle cannot run on the display alone: it has no timer that input could "
      .. "restart; take idle out")
  elseif app.persist[1] then
    refusal.raise(app.where, "persist cannot run on the display alone: it starts from the initial state at "
      .. "every power-up; take persist out")
  elseif app.on_stop then
    host:note(refusal.place_of(app.on_stop), "on_stop never runs")
  end
end

--- The plans worth trying, the best for the user first.
local function candidates(walk, machine, model, when)
  local brisk, list = plans.new(machine, model, true), {}
  local taps, highest = buttons.count(machine), model.quirks.highest_script_id
  local affordable = when == "release" and math.huge
    or math.max(FEW_SCRIPTS, PRESSED_LOOK_GROWTH * #brisk.scripts)
  if taps > highest and when == "release" then
    walk:refuse_growth("pressed looks would take %d scripts, and the display has %d, so try --buttons press",
      taps, highest + 1)
  elseif taps > 0 and taps <= math.min(highest, affordable) and when ~= "press" then
    local patient = buttons.acting_on_release(machine, model, function(...) return walk:pressed_look(...) end)
    local plan = plans.new(patient, model, true)
    if when == "release" then return { plan, plans.new(patient, model, false) } end
    list[1] = #plan.scripts <= affordable and plan or nil
  end
  table.insert(list, brisk)
  table.insert(list, plans.new(machine, model, false))
  return list
end

local function fit(walk, machine, model, when)
  local most, shortage = model.quirks.highest_script_id + 1, nil
  for _, plan in ipairs(candidates(walk, machine, model, when)) do
    shortage = ("it needs %d scripts, and the display has %d"):format(#plan.scripts, most)
    if #plan.scripts <= most then
      local files = scripts.write(plan, model)
      local bytes, room = compiler.storage(files, model)
      if bytes <= room then return plan, files end
      shortage = ("its scripts, fonts and pictures need %d bytes, and the display has %d"):format(bytes, room)
    end
  end
  walk:refuse_growth("%s", shortage)
end

--- The same however the path to it is written.
local function name_of(path)
  local name = path:match("[^/]*$"):gsub("%.lua$", "")
  return name == "main" and uv.fs_realpath(file.folder(path)):match("[^/]+$") or name
end

local function compile(path, options)
  local seconds = options.seconds or WALK_SECONDS
  local deadline = os.clock() + seconds
  local host = hosts.new(path, seconds)
  local model = options.model(host.program.definition.model)
  if refusal.unfit(model) then refusal.raise(nil, "%s", refusal.unfit(model)) end
  check_definition(host)
  local walk = walks.run(host, model, deadline)
  local machine = merge.alike(walk)
  local plan, files = fit(walk, machine, model, options.buttons)

  local result = {
    name = name_of(path), path = path, model = model, files = files, stop = plan.stop.id, keys = {},
    plan = plan, found = #walk.states, merged = #machine.states, notes = host.notes,
    transitions = verify.run(path, model, plan.machine, files),
  }
  for index, key in ipairs(plan.keys) do result.keys[index] = key.name end
  return result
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
