-- Plays every transition of a compiled app on the emulator, beside the same app running live. The
-- live one is loaded afresh and only ever moves forward, so it shares no mistake with the walk.
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local environment = require "perilune.standalone.compiler.explore.environment"
local planner = require "perilune.render.planner"
local refusal = require "perilune.standalone.refusal"
local scopes = require "perilune.app.scope"
local sessions = require "perilune.app.session"

local verify = {}

-- The walk has run this code within its limits already, and its states are still in memory.
local LIMITS = { seconds = 60, of_processor = true, megabytes = 1024 }

local SIGNALS = { "outputs", "leds", "backlight", "brightness", "color", "beeps", "buzzer" }
local MOST_NAMED_INPUTS = 12

--- The two apps side by side. The live one's outputs and sounds go to an emulator of their own.
---@class perilune.Pair
---@field session perilune.Session
---@field panel perilune.Emulator runs the scripts
---@field twin perilune.Emulator
---@field history string[] the input since power-up
local Pair = {}
Pair.__index = Pair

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

function Pair:compare(look)
  self.session:invalidate()
  local frame = self.session:paint()
  local failure = self.failure or self.session.failure
  if failure then self:fail("%s", failure.message) end
  local live, shown = frame:canvas(), self.panel:canvas()
  for _, box in ipairs(look.exempt) do
    live:fill(box.x, box.y, box.w, box.h)
    shown:fill(box.x, box.y, box.w, box.h)
  end
  if live ~= shown then self:fail("the pixels are not the same") end

  self.twin:write(self.planner:plan(frame:blank()))
  local wanted, got = self.twin:status(), self.panel:status()
  for _, name in ipairs(SIGNALS) do
    if spell(wanted[name]) ~= spell(got[name]) then
      self:fail("%s should be %s, not %s", name, spell(wanted[name]), spell(got[name]))
    end
  end
end

--- Compares at both ends of each pause, and when all is over.
function Pair:follow(edge)
  self.clock:advance(0)
  for _, step in ipairs(edge.steps) do
    if step.pause then
      self:compare(step.look)
      self.clock:advance(step.pause - 1)
      self:compare(step.look)
      self.clock:advance(1)
    end
  end
  self:compare(edge.to.look)
  local said, heard = self.said, self.panel:read()
  self.said = ""
  local with_codes = self.model.quirks.scripted_input_reports or edge.input and edge.input.key
  if heard ~= said and not (with_codes and heard:find(said, 1, true)) then
    self:fail("the host should hear %q, not %q", said, heard)
  end
end

--- Regions are tried at each corner in turn, where a mistake of one pixel would show.
function Pair:point_in(boxes)
  local turn = #self.history
  local box = boxes[turn // 4 % #boxes + 1]
  return box.x + turn % 2 * (box.w - 1), box.y + turn // 2 % 2 * (box.h - 1)
end

function Pair:play(edge)
  local input, session, panel = edge.input, self.session, self.panel
  table.insert(self.history, input.name)
  panel:read()
  if input.key then
    session:key(input.key)
    panel:key(input.key, true)
    self:follow(edge)
    panel:key(input.key, false)
  else
    local x, y = self:point_in(input.boxes)
    local action = input.action == "tap" and "press" or input.action
    -- A release is lost if a delay is still running, so the finger waits as long as a press takes.
    session:touch(action, x, y)
    if input.action == "tap" then session:touch("release", x, y) end
    panel:touch(action, x, y)
    self:follow(edge)
    if action == "release" or edge.to.held then return end
    session:touch("release", x, y)
    panel:touch("release", x, y)
  end
  self:compare(edge.to.look)
end

local function power_up(path, model, files)
  local clock = clocks.virtual()
  local self = setmetatable({
    path = path, model = model, clock = clock, history = { "power-up" }, said = "",
    panel = emulators.new(model, { clock = clock }), twin = emulators.new(model, { clock = clock }),
    planner = planner.new(model),
  }, Pair)
  local scope = scopes.new {
    clock = clock,
    limits = LIMITS,
    display = { model = model, buzz = function(_, hz, ms) self.twin:write(model:encode("buzz", hz, ms)) end },
    refresh = function() end,
    fail = function(_, failure) self.failure = failure end,
    notify = function(_, text) self.said = self.said .. text .. "\n" end,
  }
  local program = environment.program(path, function(what) error(what .. " was called", 0) end,
    function() end)
  local ok, failure = scope:protect(program.run, program)
  if not ok then self:fail("%s", failure.message) end
  self.session = sessions.new(program, model, scope)
  if program.definition.on_start then
    self.session:call(program.definition.on_start, self.session.state, self.session.app)
  end

  for _, file in ipairs(files) do
    local stored, problem = self.panel:store(file.kind, file.id, file.bytes)
    if not stored then refusal.raise(nil, "%s: the app does not fit the display: %s", path, problem) end
  end
  self.panel:power(false)
  self.panel:read()
  self.panel:power(true)
  return self
end

--- The shortest way from a state through an edge that has not been played, last edge first.
local function route_from(start, played)
  local queue, reached_by = { start }, { [start] = false }
  for _, state in ipairs(queue) do
    for _, edge in ipairs(state.edges) do
      if not played[edge] then
        local route, step = { edge }, reached_by[state]
        while step do
          route[#route + 1], step = step.edge, reached_by[step.from]
        end
        return route
      elseif reached_by[edge.to] == nil then
        reached_by[edge.to], queue[#queue + 1] = { edge = edge, from = state }, edge.to
      end
    end
  end
end

--- Raises a refusal at the first difference.
---@param path string the app's main file
---@param model perilune.Model
---@param machine perilune.Machine
---@param files perilune.CompiledFile[]
---@return integer transitions
function verify.run(path, model, machine, files)
  local played, count = {}, 0
  repeat
    local pair, state = power_up(path, model, files), machine.start.to
    pair:follow(machine.start)
    for route in function() return route_from(state, played) end do
      for index = #route, 1, -1 do pair:play(route[index]) end
      played[route[1]], state, count = true, route[1].to, count + 1
    end
  until not route_from(machine.start.to, played)
  return count
end

return verify
