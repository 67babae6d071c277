-- A compiled app on emulators, beside the same app running live. The live one is loaded afresh, is not
-- traced, and only ever moves forward, so it shares no mistake with the search for states.
local boxes = require "perilune.standalone.boxes"
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local environment = require "perilune.standalone.compiler.explore.environment"
local planner = require "perilune.render.planner"
local refusal = require "perilune.standalone.refusal"
local rotation = require "perilune.render.rotation"
local scopes = require "perilune.app.scope"
local sessions = require "perilune.app.session"
local with_quirks = require "perilune.standalone.compiler.with_quirks"

local side_by_side = {}

---@class perilune.SideBySide
---@field private session perilune.Session
---@field private panels perilune.Emulator[] run the scripts, one for each reading of a release
---@field private live_outputs perilune.Emulator takes the live app's outputs and sounds
---@field private history string[] the input since power-up
---@field private expected { canvas: perilune.Canvas, status: perilune.emulator.Status } from the live app
local Pair = {}
Pair.__index = Pair

-- The search has run this code within its limits already, and its states are still in memory.
local LIMITS = { seconds = 60, of_processor = true, megabytes = 1024 }

local OUTPUTS = { "outputs", "leds", "backlight", "brightness", "color", "beeps", "buzzer" }
local MOST_NAMED_INPUTS, MINUTE_MS = 12, 60000

-- The values of the quirk `release_binding`. Only under the first can a finger slide off.
local BY_PLACE, LAST_READING = 0, 2

function Pair:fail(format, ...)
  local history = self.history
  local recent = table.concat(history, ", ", math.max(1, #history - MOST_NAMED_INPUTS + 1))
  refusal.raise(nil, "%s: the scripts differ from the live app after %s: %s. Does the app depend on "
    .. "something besides its state, such as an address or a weak table? If not, this is a fault in "
    .. "Perilune", self.path, recent, format:format(...))
end

local function spell(value)
  if type(value) ~= "table" then return tostring(value) end
  local words = {}
  for index, item in ipairs(value) do words[index] = tostring(item) end
  return table.concat(words, " ")
end

local function is_same(a, b)
  if type(a) ~= "table" then return a == b end
  for index, item in ipairs(a) do
    if item ~= b[index] then return false end
  end
  return true
end

--- Whether the backlight timer may have run out, during a long delay.
function Pair:may_be_dark()
  local timer = self.plan.timer
  return timer and self.clock:now() - self.woken_at >= timer.minutes * MINUTE_MS
end

--- Draws the live app.
---@param highlighted? string the path of a button to draw pressed
function Pair:look_at_live(highlighted)
  local session = self.session
  session:invalidate()
  local frame = session:paint()
  local failure = self.failure or session.failure
  if failure then self:fail("%s", failure.message) end
  self.live_outputs:write(self.planner:plan(frame:blank()))
  self.expected = { canvas = frame:canvas(), status = self.live_outputs:status() }
  if highlighted then self.expected.highlighted = session:scene():paint(highlighted):canvas() end
end

--- Compares each display with the live app as it was last drawn.
---@param frame perilune.CompiledFrame
---@param live? perilune.Canvas
function Pair:compare(frame, live)
  live = live or self.expected.canvas
  boxes.fill(live, frame.unchecked)
  local wanted = self.expected.status
  for _, panel in ipairs(self.panels) do
    local shown, got = rotation.upright_canvas(self.model, panel:canvas()), panel:status()
    boxes.fill(shown, frame.unchecked)
    if live ~= shown then self:fail("the pixels are not the same") end
    for _, name in ipairs(OUTPUTS) do
      if not is_same(wanted[name], got[name]) and not (name == "backlight" and self:may_be_dark()) then
        self:fail("%s should be %s, not %s", name, spell(wanted[name]), spell(got[name]))
      end
    end
  end
end

function Pair:compare_notices(edge)
  local said = self.said
  self.said = ""
  local with_codes = self.model.quirks.scripted_input_reports or edge.input and edge.input.key
  for _, panel in ipairs(self.panels) do
    local heard = panel:read()
    if heard ~= said and not (with_codes and heard:find(said, 1, true)) then
      self:fail("the host should hear %q, not %q", said, heard)
    end
  end
end

--- Compares at both ends of each delay, and when all is over.
---@param edge perilune.Edge
function Pair:follow(edge)
  self.clock:advance(0)
  for _, step in ipairs(edge.steps) do
    for _, ms in ipairs(step.pause and { step.pause - 1, 1 } or {}) do
      self:look_at_live()
      self:compare(step.frame)
      self.clock:advance(ms)
    end
  end
  self:look_at_live(edge.also and edge.also[1].highlights)
  self:compare(edge.to.frame, self.expected.highlighted)
  self:compare_notices(edge)
end

--- Regions are tried at each corner in turn, where a mistake of one pixel would show.
function Pair:point_in(area)
  local turn = #self.history
  local box = area[turn // 4 % #area + 1]
  return box.x + turn % 2 * (box.w - 1), box.y + turn // 2 % 2 * (box.h - 1)
end

function Pair:touch_panels(action, x, y)
  for _, panel in ipairs(self.panels) do panel:touch(action, rotation.display_point(self.model, x, y)) end
end

function Pair:play_key(edge)
  local name = rotation.display_key(self.model, edge.input.key)
  self.session:key(edge.input.key)
  for _, panel in ipairs(self.panels) do panel:key(name, true) end
  self:follow(edge)
  for _, panel in ipairs(self.panels) do panel:key(name, false) end
  self:compare(edge.to.frame)
end

function Pair:play_press(edge)
  local input, session = edge.input, self.session
  local x, y = self:point_in(input.boxes)
  self.pressed_at = { x, y }
  local reaches_live = not (input.is_background or edge.to.is_postponed)
  if reaches_live then session:touch("press", x, y) end
  if reaches_live and input.action == "tap" then session:touch("release", x, y) end
  -- A zone does nothing on release, so the live app is spared another layout.
  if input.is_zone then session:hold(nil) end
  self:touch_panels("press", x, y)
  self:follow(edge)
  if edge.to.held then return end
  -- A release is lost while a delay is running, so the finger has waited for the end of the press.
  self:touch_panels("release", x, y)
  if session:held() then
    session:touch("release", x, y)
    self:look_at_live()
  end
  self:compare(edge.to.frame)
end

--- Firmware that does not look at where the finger lifts cannot tell that it slid off. Those displays are
--- put in the right state by running the script that cancels.
function Pair:slide_off(edge, x, y)
  for _, panel in ipairs(self.panels) do
    local is_by_place = panel.model.quirks.release_binding == BY_PLACE
    if not is_by_place then panel:inject("lose_release") end
    panel:touch("release", rotation.display_point(self.model, x, y))
    if not is_by_place then panel:write(self.model:encode("run_script", self.plan.script_of[edge].id)) end
  end
end

function Pair:play_release(state, edge)
  local session = self.session
  local x, y = self:point_in(edge.input.boxes)
  if state.is_postponed then
    session:touch("press", table.unpack(self.pressed_at))
    session:touch("release", table.unpack(self.pressed_at))
  else
    session:touch("release", x, y)
  end
  local scripts = self.plan.script_of
  if scripts[edge] == scripts[state.edges[1]] then
    self:touch_panels("release", x, y)
  else
    self:slide_off(edge, x, y)
  end
  self:follow(edge)
end

--- Gives an edge's input to both apps, and raises a refusal at the first difference.
---@param state perilune.State
---@param edge perilune.Edge
function Pair:play(state, edge)
  table.insert(self.history, edge.input.name)
  for _, panel in ipairs(self.panels) do
    panel:read()
    if self:may_be_dark() then panel:write(self.plan.nothing.bytes) end
  end
  if self:may_be_dark() then self.woken_at = self.clock:now() end
  if edge.input.key then return self:play_key(edge) end
  if edge.input.action == "release" then return self:play_release(state, edge) end
  self:play_press(edge)
end

--- Waits for the backlight timer, if there is one. This ends the run.
function Pair:check_timer()
  if not self.plan.timer then return end
  self.clock:advance(self.plan.timer.minutes * MINUTE_MS)
  for _, panel in ipairs(self.panels) do
    if panel:status().backlight then self:fail("the backlight should go off when the app is idle") end
  end
end

local function start_live(self)
  local model = self.model
  local scope = scopes.new {
    clock = self.clock,
    limits = LIMITS,
    display = {
      model = model, buzz = function(_, hz, ms) self.live_outputs:write(model:encode("buzz", hz, ms)) end,
    },
    refresh = function() end,
    fail = function(_, failure) self.failure = failure end,
    notify = function(_, text) self.said = self.said .. text .. "\n" end,
  }
  local program = environment.program(self.path, function(what) error(what .. " was called", 0) end,
    function() end)
  local ok, failure = scope:protect(program.run, program)
  if not ok then self:fail("%s", failure.message) end
  self.session = sessions.new(program, model, scope)
  local on_start = program.definition.on_start
  if on_start then self.session:call(on_start, self.session.state, self.session.app) end
end

local function start_panel(self, reading, files)
  local model = with_quirks(self.model, { release_binding = reading })
  local panel = emulators.new(model, { clock = self.clock })
  for _, file in ipairs(files) do
    local stored, problem = panel:store(file.kind, file.id, file.bytes)
    if not stored then refusal.raise(nil, "%s: the app does not fit the display: %s", self.path, problem) end
  end
  panel:power(false)
  panel:read()
  panel:power(true)
  return panel
end

--- Switches both apps on, and compares them.
---@param path string the app's main file
---@param model perilune.Model
---@param plan perilune.Plan
---@param files perilune.CompiledFile[]
---@return perilune.SideBySide
function side_by_side.power_up(path, model, plan, files)
  local clock = clocks.virtual()
  local self = setmetatable({
    path = path, model = model, plan = plan, clock = clock, history = { "power-up" }, said = "", panels = {},
    live_outputs = emulators.new(model.unrotated or model, { clock = clock }), planner = planner.new(model),
    woken_at = clock:now(),
  }, Pair)
  start_live(self)
  for reading = BY_PLACE, LAST_READING do table.insert(self.panels, start_panel(self, reading, files)) end
  self:follow(plan.machine.start)
  return self
end

return side_by_side
