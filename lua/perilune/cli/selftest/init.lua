-- Checks a display against the emulator, and settles its quirks by experiment.
local closing = require "perilune.util.closing"
local modes = require "perilune.cli.selftest.modes"
local patterns = require "perilune.cli.selftest.patterns"
local rigs = require "perilune.cli.selftest.rig"

local selftest = {}

---@class perilune.Experiment
---@field quirk string
---@field needs string|fun(model: perilune.Model): boolean a command, or a test of the model
---@field run fun(rig: perilune.Rig): boolean|integer starts from a blank screen in the plain modes

---@type perilune.Experiment[]
selftest.experiments = {}
for _, area in ipairs { "drawing", "storage", "touch_and_keys", "outputs" } do
  for _, experiment in ipairs((require("perilune.cli.selftest." .. area))) do
    table.insert(selftest.experiments, experiment)
  end
end

---@class perilune.SelftestOptions
---@field open fun(quirks: table): perilune.Display?, string?
---@field person? perilune.Person
---@field interrupted fun(): boolean
---@field on_step? fun(name: string)

---@class perilune.Finding
---@field name string
---@field value? boolean|integer|string a quirk's value, or how a pattern differs
---@field reason? string why there is no result
---@field guessed? boolean

---@class perilune.Findings
---@field model perilune.Model
---@field patterns perilune.Finding[]
---@field quirks perilune.Finding[]
---@field restarted boolean so that the saved modes are back in force
---@field problem? string why the display could not be put back as it was

local function applies(needs, model)
  if type(needs) == "string" then return model:has(needs) end
  return needs(model)
end

--- The reason why `fn` gave up, if it did.
local function attempt(fn, ...)
  local ok, problem = xpcall(fn, function(raised)
    if type(raised) == "table" then return raised end
    return { bug = debug.traceback(raised, 2) }
  end, ...)
  if ok then return nil end
  if problem.bug then error(problem.bug, 0) end
  return problem.reason
end

local function investigate(rig, options, finding, fn, ...)
  finding.reason = attempt(function(...)
    rigs.need(not options.interrupted(), "interrupted")
    if options.on_step then options.on_step(finding.name) end
    rig:send(modes.plain(rig.model))
    finding.value = fn(rig, ...)
  end, ...)
  return finding
end

local function investigate_all(rig, options, findings)
  for _, pattern in ipairs(patterns.all) do
    if applies(pattern.needs, rig.model) and (rig:can_read_screen() or not pattern.guessed) then
      local finding = { name = pattern.name, guessed = pattern.guessed }
      table.insert(findings.patterns, investigate(rig, options, finding, patterns.compare, pattern))
    end
  end
  for _, experiment in ipairs(selftest.experiments) do
    if applies(experiment.needs, rig.model) then
      local finding = investigate(rig, options, { name = experiment.quirk }, experiment.run)
      rig.settled[finding.name] = finding.value
      table.insert(findings.quirks, finding)
    end
  end
end

local function put_back(rig, found)
  local files_problem = attempt(rig.take_back, rig)
  local modes_problem = attempt(modes.restore, rig, found)
  local left = {}
  for index, loan in ipairs(rig.loans) do left[index] = loan.kind .. " " .. loan.id end
  if not left[1] then return modes_problem end
  return ("%s; remove what is left of these with perilune fs rm: %s"):format(
    files_problem or "the display kept some files", table.concat(left, ", "))
end

--- Runs the clock until all is done. However it ends, the display is put back as it was found.
---@param options perilune.SelftestOptions
---@return perilune.Findings? findings
---@return string? message
function selftest.run(options)
  local rig = rigs.new(options)
  local found = {}
  local problem = attempt(rig.connect, rig, {})
  if problem then return nil, problem end
  local findings = { model = rig.model, patterns = {}, quirks = {} }
  local _ <close> = closing(function()
    findings.problem = put_back(rig, found)
    findings.restarted = found.restarts or false
    rig.display:close()
  end)
  problem = attempt(modes.take_over, rig, found)
  if problem then return nil, problem end
  investigate_all(rig, options, findings)
  return findings
end

return selftest
