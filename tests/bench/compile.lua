-- Control panels with independent controls: the scripts that they need, and the time to compile them.
local apps = require "support.apps"
local clock = require("perilune.clock").real()
local compiler = require "perilune.standalone.compiler"
local panels = require "support.panels"
local perilune = require "perilune"
local report = require "bench.report"
local scratch = require "support.scratch"

local RUNS, MOST_MS = 3, 2000

local function folder_of(source) return scratch.folder { ["main.lua"] = apps.HEADER .. source } end

--- The compilation, and the times that it took, with its check on the emulator.
local function measure(path, model, always_split)
  local options = { model = function() return perilune.model(model) end, always_split = always_split }
  local times, compiled = {}, nil
  for run = 1, RUNS do
    collectgarbage()
    local began = clock:now()
    compiled = assert(compiler.compile(path, options))
    times[run] = clock:now() - began
  end
  return compiled, times
end

local function panel(name, path, model, most_scripts)
  local compiled, times = measure(path, model)
  report.row { name, #compiled.plan.scripts, "scripts", at_most = most_scripts }
  report.times("  compiled and checked in", times, MOST_MS)
end

--- Three toggles are so few that they would be compiled whole, by another method.
local function growth()
  local medians = {}
  for index, count in ipairs { 3, 30 } do
    local compiled, times = measure(folder_of(panels.toggles(count)), apps.TOUCH, true)
    assert(compiled.plan.machine.is_split, "the toggles were not split")
    medians[index] = report.times(("Compiling %d independent toggles"):format(count), times)
  end
  report.row { "  ten times the controls takes", medians[2] / medians[1], "times", at_most = 12 }
end

return function()
  report.section("Compiling control panels")
  panel("apps/relays, by touch", "apps/relays", apps.TOUCH, 40)
  panel("Sixteen toggles and two presets", folder_of(panels.toggles(16)), apps.TOUCH, 100)
  panel("apps/fans: three sliders of eleven steps", "apps/fans", apps.TOUCH, 45)
  panel("Six relays, each on its own matrix key", folder_of(panels.KEYED_RELAYS), "GLK240128-25", 30)
  growth()
end
