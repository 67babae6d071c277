-- Drives an app on the emulator from a test, on a virtual clock, as its user would.
--
--   local panel = testing.launch("apps/thermostat", { model = "VK204-25" })
--   panel:press("up")
--   assert.matches("21°C", panel:text())
local clocks = require "perilune.clock"
local definition = require "perilune.app.definition"
local emulators = require "perilune.emulator"
local models = require "perilune.core.model"
local panels = require "perilune.testing.panel"
local perilune = require "perilune"
local plain = require "perilune.util.plain"
local properties = require "perilune.ui.properties"
local rotation = require "perilune.render.rotation"
local runners = require "perilune.app.runner"
local sandbox = require "perilune.app.sandbox"
local stand_ins = require "perilune.testing.stand_ins"

local testing = {}

---@class perilune.LaunchOptions
---@field model? string the app's own by default
---@field firmware? string such as "8.6"
---@field quirks? table by name, as `perilune.model` takes them
---@field rotate? 0|90|180|270 instead of the app's own
---@field state? table fields to start with, over the app's own
---@field screen? string where to start
---@field state_file? string for `persist` fields; by default nothing is saved
---@field baud? integer paces the wire at this rate; by default bytes take no time
---@field allow_errors? boolean collect the app's errors in `panel.errors` instead of raising them
---@field http? fun(request: perilune.TestRequest): perilune.TestReply?, string? answers `http.request`
---@field process? fun(program: perilune.TestProgram): perilune.TestResult?, string? answers `process.run`
---@field mqtt? perilune.TestBroker what every `mqtt.connect` reaches
local OPTIONS = {
  model = "string|userdata", firmware = "string", quirks = "table", rotate = "any", state = "table",
  screen = "string", state_file = "string", baud = "size", allow_errors = "boolean",
  http = "function", process = "function", mqtt = "table",
}

local function prepare_session(options)
  return function(session)
    for field, value in pairs(options.state or {}) do session.state[field] = plain.copy(value) end
    if not options.screen then return end
    local problem = definition.missing_screen(session.definition, options.screen)
    if problem then error(problem, 0) end
    session:go(options.screen)
  end
end

--- Only processor time counts, so that a busy machine does not fail a test.
local function limits()
  return { seconds = sandbox.LIMITS.seconds, megabytes = sandbox.LIMITS.megabytes, of_processor = true }
end

local function load_app(app, options, panel)
  local function log(line) table.insert(panel.log, line) end
  local runner, message = runners.new(app, {
    clock = panel.clock,
    limits = limits(),
    stand_ins = stand_ins.new(options, panel.clock),
    rotate = options.rotate,
    store_at_once = options.baud == nil,
    log = log,
    print = print,
    notify = function(text) table.insert(panel.notices, text) end,
    open_store = options.state_file and function()
      return require("perilune.app.state_file").open(options.state_file, log)
    end,
  })
  if not runner then error(message, 0) end
  runner:on("failure", function(failure) table.insert(panel.errors, failure.message .. failure.traceback) end)
  return runner
end

--- Starts an app on the emulator, and waits for its first screen.
---@param app string|perilune.AppDefinition a Lua file, a folder with main.lua, or what `ui.app` returned
---@param options? perilune.LaunchOptions
---@return perilune.Panel
function testing.launch(app, options)
  if type(app) ~= "string" and not definition.is_app(app) then
    error("testing.launch: give the app's path, or what ui.app returned", 2)
  end
  options = options or {}
  local problem = properties.problem(options, OPTIONS) or options.rotate and rotation.problem(options.rotate)
  if problem then error("testing.launch: " .. problem, 2) end

  local panel = panels.new(clocks.virtual(), options.allow_errors)
  local runner = load_app(app, options, panel)
  local name = options.model or runner.program.definition.model or models.DEFAULT
  local model = perilune.model(name, options.firmware, options.quirks)
  local is_paced = options.baud ~= nil
  local emulator = emulators.new(model, { clock = panel.clock, baud = options.baud, paced = is_paced })
  local display = assert(perilune.open(emulator, {
    model = model, baud = options.baud, quirks = options.quirks,
  }))
  runner:start(display, prepare_session(options))
  return panels.attach(panel, runner, emulator, is_paced)
end

--- A broker in memory, for the `mqtt` option of `launch`.
---@return perilune.TestBroker
function testing.broker() return require("perilune.testing.stand_in_broker").new() end

return testing
