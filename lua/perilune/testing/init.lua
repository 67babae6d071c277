-- Drives an app on the emulator from a test, on a virtual clock, as its user would.
--
--   local panel = testing.launch("apps/thermostat", { model = "VK204-25" })
--   panel:press("up")
--   assert.matches("21°C", panel:text())
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local golden = require "perilune.testing.golden"
local perilune = require "perilune"
local picture = require "perilune.emulator.picture"
local plain = require "perilune.util.plain"
local properties = require "perilune.ui.properties"
local runners = require "perilune.app.runner"
local sandbox = require "perilune.app.sandbox"
local spelling = require "perilune.util.spelling"
local state_file = require "perilune.app.state_file"

local testing = {}

-- Virtual milliseconds to allow for drawing, which may include uploading every asset.
local SETTLE_LIMIT = 600000
local TAP_MS, HOLD_MS, DRAG_STEPS, PATIENCE_MS = 20, 700, 8, 10000

---@class perilune.LaunchOptions
---@field model? string the app's own by default
---@field firmware? string
---@field quirks? table
---@field state? table fields to start with, over the app's own
---@field screen? string where to start
---@field state_file? string for `persist` fields; by default nothing is saved
---@field baud? integer paces the wire at this rate; by default bytes take no time
---@field allow_errors? boolean collect the app's errors in `panel.errors` instead of raising them
local OPTIONS = {
  model = "string|userdata", firmware = "string", quirks = "table", state = "table",
  screen = "string", state_file = "string", baud = "size", allow_errors = "boolean",
}

---@class perilune.Panel
---@field state table the app's own
---@field model perilune.Model
---@field emulator perilune.Emulator
---@field errors string[]
---@field notices string[] what `app:notify` has said
---@field log string[]
---@field package runner perilune.Runner
local Panel = {}
Panel.__index = Panel

--- Lets the display catch up, and raises any error of the app's.
local function settle(self)
  local runner, clock = self.runner, self.clock
  clock:advance(0)
  clock:run_until(function() return runner:idle() end, SETTLE_LIMIT)
  clock:advance(0)
  if self.strict and self.errors[1] then
    local message = self.errors[1]
    self.errors = {}
    error(message, 0)
  end
  return self
end

local function prepare_session(options)
  return function(session)
    for field, value in pairs(options.state or {}) do session.state[field] = plain.copy(value) end
    if options.screen then session.app:go(options.screen) end
  end
end

--- Starts an app.
---@param app string|perilune.AppDefinition a Lua file, a folder with main.lua, or what `ui.app` returned
---@param options? perilune.LaunchOptions
---@return perilune.Panel
function testing.launch(app, options)
  options = options or {}
  local problem = properties.problem(options, OPTIONS)
  if problem then error("testing.launch: " .. problem, 2) end
  local self = setmetatable({
    clock = clocks.virtual(), errors = {}, notices = {}, log = {}, strict = not options.allow_errors,
  }, Panel)
  local function log(line) table.insert(self.log, line) end
  local runner, message = runners.new(app, {
    clock = self.clock,
    -- A busy machine must not fail a test.
    limits = { seconds = sandbox.LIMITS.seconds, megabytes = sandbox.LIMITS.megabytes, of_processor = true },
    store_at_once = options.baud == nil,
    log = log,
    print = print,
    notify = function(text) table.insert(self.notices, text) end,
    open_store = options.state_file and function() return state_file.open(options.state_file, log) end,
  })
  if not runner then error(message, 0) end
  runner:on("failure", function(failure) table.insert(self.errors, failure.message .. failure.traceback) end)

  self.model = perilune.model(options.model or runner.program.definition.model or "GLT240128",
    options.firmware, options.quirks)
  self.emulator = emulators.new(self.model,
    { clock = self.clock, baud = options.baud, paced = options.baud ~= nil })
  local display = assert(perilune.open(self.emulator,
    { model = self.model, baud = options.baud, quirks = options.quirks }))
  runner:start(display, prepare_session(options))
  self.runner, self.state = runner, runner.session.state
  return settle(self)
end

--- Moves the clock on.
---@param ms number
---@return perilune.Panel
function Panel:advance(ms)
  self.runner:refresh()
  self.clock:advance(ms)
  return settle(self)
end

--- What a person would read, line by line.
---@return string
function Panel:text()
  self:advance(0)
  local scene, lines = self.runner.session.last_good, {}
  lines[1] = self.runner.frame:text_shown():gsub("\n+$", "")
  for _, run in ipairs(scene and scene.texts or {}) do
    if not run.drawn and run.node.layer == #scene.layers then table.insert(lines, run.text) end
  end
  return table.concat(lines, "\n")
end

--- The name of the current screen.
---@return string
function Panel:screen() return self.runner.session:visit().screen end

--- Jumps to a screen.
---@param name string
---@return perilune.Panel
function Panel:go(name)
  self.runner.session.app:go(name)
  return self:advance(0)
end

--- Outputs, LEDs, backlight and buzzer, as the emulator has them.
---@return table
function Panel:status() return self:advance(0).emulator:status() end

--- The middle of the widget that shows `text`, preferring one that can be tapped and an exact match.
---@param text string
---@return integer x
---@return integer y
function Panel:find(text)
  local scene = self:advance(0).runner.session.last_good
  local best, most = nil, 0
  for _, run in ipairs(scene and scene.texts or {}) do
    local x, y = run.box.x + run.box.w // 2, run.box.y + run.box.h // 2
    if run.node.layer == #scene.layers and run.text:find(text, 1, true) then
      local score = 1 + (run.text == text and 1 or 0) + (scene:target_at(x, y) and 2 or 0)
      if score > most then best, most = { x, y }, score end
    end
  end
  if not best then error(('"%s" is not on the screen, which reads:\n%s'):format(text, self:text()), 2) end
  return table.unpack(best)
end

--- One step of a gesture.
---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
---@return perilune.Panel
function Panel:touch(action, x, y)
  if not self.model.touch then
    error(("the %s has no touch screen; use press"):format(self.model.name), 2)
  end
  self.emulator:touch(action, x, y)
  return self:advance(TAP_MS)
end

--- Taps a text, or a place.
---@param x string|integer
---@param y? integer
---@return perilune.Panel
function Panel:tap(x, y)
  if not y then x, y = self:find(tostring(x)) end
  return self:touch("press", x, y):touch("release", x, y)
end

--- Drags a finger from one place to another.
---@param x1 integer
---@param y1 integer
---@param x2 integer
---@param y2 integer
---@return perilune.Panel
function Panel:drag(x1, y1, x2, y2)
  self:touch("press", x1, y1)
  for step = 1, DRAG_STEPS do
    self:touch("drag", x1 + (x2 - x1) * step // DRAG_STEPS, y1 + (y2 - y1) * step // DRAG_STEPS)
  end
  return self:touch("release", x2, y2)
end

--- The model's own name for a key that the app may know by another.
local function physical_key(self, name)
  local known = {}
  for _, key in ipairs(self.model.keys) do
    known[key] = key
    local mapped = self.runner.session:key_name(key)
    known[mapped] = known[mapped] or key
  end
  if not next(known) then error(("the %s has no keys"):format(self.model.name), 3) end
  return known[name] or error(("there is no key '%s'%s"):format(name, spelling.suggest(name, known)), 3)
end

local function push(self, key, ms)
  self.emulator:key(key, true)
  self:advance(ms)
  self.emulator:key(key, false)
  return self:advance(TAP_MS)
end

--- Presses and releases each key in turn.
---@param ... string
---@return perilune.Panel
function Panel:press(...)
  for _, name in ipairs { ... } do push(self, physical_key(self, name), TAP_MS) end
  return self
end

--- Holds a key down or, on a touch screen, a text.
---@param what string
---@param ms? number long enough for a long press by default
---@return perilune.Panel
function Panel:hold(what, ms)
  if not self.model.touch then return push(self, physical_key(self, what), ms or HOLD_MS) end
  local x, y = self:find(what)
  return self:touch("press", x, y):advance(ms or HOLD_MS):touch("release", x, y)
end

--- Runs the real loop until the screen shows `wanted`, or the function returns true. This is for
--- what an app does with luv, which knows nothing of the virtual clock.
---@param wanted string|fun(): any
---@param limit? number real milliseconds
---@return perilune.Panel
function Panel:wait_for(wanted, limit)
  local function done()
    if type(wanted) == "function" then return wanted() end
    return self:text():find(wanted, 1, true)
  end
  local real = clocks.real()
  local deadline = real:now() + (limit or PATIENCE_MS)
  while not done() do
    if real:now() > deadline then
      error(("gave up waiting for %s; the screen reads:\n%s"):format(wanted, self:text()), 2)
    end
    real:run_until(function() return not self.runner:idle() end, 5)
    settle(self)
  end
  return self
end

--- The glass, or a part of it, as rows of "#" and ".".
---@param x? integer
---@param y? integer
---@param w? integer
---@param h? integer
---@return string
function Panel:art(x, y, w, h)
  local canvas = self:advance(0).emulator:canvas()
  return (x and canvas:crop(x, y, w, h) or canvas):art()
end

--- Saves the screen as .png (like the panel), .pbm (exact pixels) or .txt.
---@param path string
---@return true? ok
---@return string? message
function Panel:save(path)
  local text = self:text()
  return picture.save(path, {
    canvas = self.emulator:canvas(), text = text, model = self.model, status = self:status(),
  })
end

--- Raises unless the screen matches a saved picture. With PERILUNE_UPDATE=1 it saves it instead.
---@param path string
---@return perilune.Panel
function Panel:assert_picture(path)
  local problem = golden.picture_problem(self, path)
  return problem and error(problem, 2) or self
end

--- Raises unless the glass, from a corner on, matches rows of "#" and ".".
---@param art string
---@param x? integer
---@param y? integer
---@return perilune.Panel
function Panel:assert_art(art, x, y)
  local problem = golden.art_problem(self, art, x or 0, y or 0)
  return problem and error(problem, 2) or self
end

--- Stops the app as a signal would.
function Panel:close()
  self.runner:stop()
  self.runner.display:close()
end

Panel.__close = Panel.close

return testing
