-- An app on the emulator, as a test sees it and operates it.
local clocks = require "perilune.clock"
local golden = require "perilune.testing.golden"
local picture = require "perilune.emulator.picture"
local plain = require "perilune.util.plain"
local properties = require "perilune.ui.properties"
local reader = require "perilune.testing.reader"
local rotation = require "perilune.render.rotation"
local spelling = require "perilune.util.spelling"

local panel = {}

-- Virtual milliseconds to allow for drawing, which may include uploading every asset.
local DRAWING_LIMIT_MS = 600000
local TAP_MS = 20
local HOLD_MS = 700
local DRAG_STEPS = 8
local POLL_MS = 5
local WAIT_LIMIT_MS = 10000

-- On a paced wire the display reports a key about 52 ms late.
local DEBOUNCE_MS = 55

--- A running app under test. Its methods that act return the panel, so calls can be chained.
---@class perilune.Panel
---@field state table the app's own. A change that the test makes is drawn by the next method.
---@field model perilune.Model the display's model
---@field emulator perilune.Emulator the display
---@field errors string[] the app's errors, under `allow_errors`
---@field notices string[] what `app:notify` has said
---@field log string[] what Perilune has logged
---@field package runner perilune.Runner
---@field package clock perilune.VirtualClock
---@field private is_paced boolean
---@field private allow_errors? boolean
---@field private state_has_changed? fun(): boolean since the last method, once the test has used `state`
local Panel = {}

local metatable = {}

--- Checks a method's receiver and arguments, given as name, type and value in turn.
local function check(self, method, ...)
  if getmetatable(self) ~= metatable then error(("write panel:%s(...), with a colon"):format(method), 3) end
  for index = 1, select("#", ...), 3 do
    local problem = properties.mismatch(select(index, ...))
    if problem then error(("panel:%s: %s"):format(method, problem), 3) end
  end
end

local function watch_state(self) self.state_has_changed = plain.change_detector(self.runner.session.state) end

--- Watching a large state is slow, so it begins only when a test asks for the state.
function metatable:__index(name)
  if name ~= "state" then return Panel[name] end
  if not self.state_has_changed then watch_state(self) end
  return self.runner.session.state
end

function metatable:__newindex(name, value)
  if name == "state" then error("panel.state cannot be replaced; set its fields instead", 2) end
  rawset(self, name, value)
end

local function raise_app_error(self)
  if self.allow_errors or not self.errors[1] then return end
  local message = self.errors[1]
  self.errors = {}
  error(message, 0)
end

--- Only the test's own changes cause a redraw here. Any other must come from the runner, so that a
--- redraw that is missing in real use is missing in a test too.
local function draw_changes_by_test(self)
  if self.state_has_changed and self.state_has_changed() then self.runner:refresh() end
end

--- Lets the display catch up, and raises any error of the app's.
local function settle(self)
  local runner, clock = self.runner, self.clock
  clock:advance(0)
  clock:run_until(function() return runner:idle() end, DRAWING_LIMIT_MS)
  clock:advance(0)
  if self.state_has_changed and self.state_has_changed() then watch_state(self) end
  raise_app_error(self)
  return self
end

--- Input during a transfer may reach the app only after it.
local function wait_for_input(self, ms)
  self.clock:run_until(function() return not self.runner:is_transferring() end, DRAWING_LIMIT_MS)
  return self:advance(ms)
end

--- The model as the app sees it, which `rotate` may have turned.
local function app_model(self) return self.runner.session.model end

local function upright_pixels(self)
  return rotation.upright_canvas(app_model(self), self.emulator:canvas())
end

local function read(self)
  self:advance(0)
  return reader.read(self.runner, upright_pixels(self))
end

--- Moves the clock on, running the app's timers as they fall due.
---@param ms number
---@return perilune.Panel
function Panel:advance(ms)
  check(self, "advance", "ms", "size", ms)
  draw_changes_by_test(self)
  self.clock:advance(ms)
  return settle(self)
end

--- What a person would read, line by line. Text that the emulator is not showing is left out.
---@return string
function Panel:text() return read(self).text end

--- The name of the current screen.
---@return string
function Panel:screen() return self.runner.session:visit().screen end

--- Jumps to a screen, as `app:go` does.
---@param name string
---@param value? any for the screen's view
---@return perilune.Panel
function Panel:go(name, value)
  check(self, "go")
  self.runner.session.app:go(name, value)
  self.runner:refresh()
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
  check(self, "find", "text", "string|number", text)
  local reading = read(self)
  local best, best_score = nil, 0
  for _, run in ipairs(reading.runs) do
    if run.text:find(text, 1, true) then
      local x, y = run.box.x + run.box.w // 2, run.box.y + run.box.h // 2
      local score = 1
      if run.text == text then score = score + 1 end
      if reading.scene:target_at(x, y) then score = score + 2 end
      if score > best_score then best, best_score = { x, y }, score end
    end
  end
  if not best then error(('"%s" is not on the screen, which reads:\n%s'):format(text, reading.text), 2) end
  return table.unpack(best)
end

--- One step of a gesture.
---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
---@return perilune.Panel
function Panel:touch(action, x, y)
  check(self, "touch", "action", { "press", "drag", "release" }, action, "x", "number", x, "y", "number", y)
  if not self.model.touch then
    error(("the %s has no touch screen; use press"):format(self.model.name), 2)
  end
  self:advance(0)
  self.emulator:touch(action, rotation.display_point(app_model(self), x, y))
  return wait_for_input(self, TAP_MS)
end

--- Taps a text, or a place.
---@param x string|integer
---@param y? integer
---@return perilune.Panel
function Panel:tap(x, y)
  check(self, "tap", "the text or x", "string|number", x)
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
  check(self, "drag", "x1", "number", x1, "y1", "number", y1, "x2", "number", x2, "y2", "number", y2)
  self:touch("press", x1, y1)
  for step = 1, DRAG_STEPS do
    self:touch("drag", x1 + (x2 - x1) * step // DRAG_STEPS, y1 + (y2 - y1) * step // DRAG_STEPS)
  end
  return self:touch("release", x2, y2)
end

--- The model's own name for a key that the app may know by another.
local function physical_key(self, name)
  local keys, known = self.model.keys, {}
  if #keys == 0 then error(("the %s has no keys"):format(self.model.name), 3) end
  -- A key's first names win over another key's last, so "up" is the real arrow if there is one.
  for rank = 1, 4 do
    for _, key in ipairs(keys) do
      local known_as = self.runner.session:key_names(key)[rank]
      if known_as and not known[known_as] then known[known_as] = key end
    end
  end
  local key = known[tostring(name)]
  if not key then error(("there is no key '%s'%s"):format(name, spelling.suggest(name, known)), 3) end
  return rotation.display_key(app_model(self), key)
end

local function push(self, key, ms)
  self:advance(0)
  self.emulator:key(key, true)
  wait_for_input(self, ms)
  self.emulator:key(key, false)
  return wait_for_input(self, TAP_MS + (self.is_paced and DEBOUNCE_MS or 0))
end

--- Presses and releases each key in turn.
---@param ... string
---@return perilune.Panel
function Panel:press(...)
  check(self, "press")
  for index = 1, select("#", ...) do
    local name = select(index, ...)
    check(self, "press", "a key", "string|number", name)
    push(self, physical_key(self, name), TAP_MS)
  end
  return self
end

--- Holds a key down or, on a touch screen, a text.
---@param what string
---@param ms? number long enough for a long press by default
---@return perilune.Panel
function Panel:hold(what, ms)
  ms = ms or HOLD_MS
  check(self, "hold", "the key or text", "string|number", what, "ms", "size", ms)
  if not self.model.touch then return push(self, physical_key(self, what), ms) end
  local x, y = self:find(what)
  return self:touch("press", x, y):advance(ms):touch("release", x, y)
end

local function run_real_loop(self, wanted, limit, moves_clock)
  local function is_done()
    if type(wanted) == "function" then return wanted() end
    return self:text():find(wanted, 1, true)
  end
  local real = clocks.real()
  local deadline = real:now() + (limit or WAIT_LIMIT_MS)
  while not is_done() do
    local before = real:now()
    if before > deadline then
      error(("gave up waiting for %s; the screen reads:\n%s"):format(wanted, self:text()), 3)
    end
    real:run_until(function() return not self.runner:idle() end, POLL_MS)
    self:advance(moves_clock and real:now() - before or 0)
  end
end

--- Runs the real loop until the screen shows `wanted`, or the function returns true. This is for
--- what an app does with luv, which knows nothing of the virtual clock. That clock stands still.
---@param wanted string|fun(): any
---@param limit? number real milliseconds; 10,000 by default
---@return perilune.Panel
function Panel:wait_for(wanted, limit)
  check(self, "wait_for", "wanted", "string|number|function", wanted)
  run_real_loop(self, wanted, limit, false)
  return self
end

--- Like `wait_for`, but the virtual clock keeps up with the real one, so the app's timers run too.
---@package
---@param wanted string
---@return perilune.Panel
function Panel:wait_in_real_time(wanted)
  run_real_loop(self, wanted, nil, true)
  return self
end

--- The screen, or a part of it, as rows of "#" and ".".
---@param x? integer
---@param y? integer
---@param w? integer
---@param h? integer
---@return string
function Panel:art(x, y, w, h)
  if x then check(self, "art", "x", "number", x, "y", "number", y, "w", "number", w, "h", "number", h) end
  local canvas = upright_pixels(self:advance(0))
  if x then canvas = canvas:crop(x, y, w, h) end
  return canvas:art()
end

--- Saves the screen as .png (like the panel), .pbm (exact pixels) or .txt.
---@param path string
---@return true? ok
---@return string? message
function Panel:save(path)
  local text = self:text()
  return picture.save(path, {
    canvas = upright_pixels(self), text = text, model = app_model(self), status = self:status(),
  })
end

--- Raises unless the screen matches a saved picture. With PERILUNE_UPDATE=1 it saves it instead.
---@param path string
---@return perilune.Panel
function Panel:assert_picture(path)
  check(self, "assert_picture", "path", "string", path)
  local problem = golden.picture_problem(self, path)
  if problem then error(problem, 2) end
  return self
end

--- Raises unless the screen, from a corner on, matches rows of "#" and ".".
---@param art string
---@param x? integer
---@param y? integer
---@return perilune.Panel
function Panel:assert_art(art, x, y)
  local problem = golden.art_problem(self, art, x or 0, y or 0)
  if problem then error(problem, 2) end
  return self
end

local function stop(self)
  self.runner:stop()
  self.runner.display:close()
end

--- Stops the app as a signal would. An error in its `on_stop` is raised like any other.
function Panel:close()
  stop(self)
  raise_app_error(self)
end

--- An error that is already leaving the block matters more than one in `on_stop`.
function metatable:__close(earlier_error)
  stop(self)
  if earlier_error == nil then raise_app_error(self) end
end

--- A panel that can collect messages while its app loads.
---@package
---@param clock perilune.VirtualClock
---@param allow_errors? boolean
---@return perilune.Panel
function panel.new(clock, allow_errors)
  local self = { clock = clock, allow_errors = allow_errors, errors = {}, notices = {}, log = {} }
  return setmetatable(self, metatable)
end

--- Gives a panel its app, which has started, and waits for the first screen.
---@package
---@param self perilune.Panel
---@param runner perilune.Runner
---@param emulator perilune.Emulator
---@param is_paced boolean
---@return perilune.Panel
function panel.attach(self, runner, emulator, is_paced)
  self.is_paced = is_paced
  self.runner = runner
  self.emulator = emulator
  self.model = emulator.model
  return settle(self)
end

return panel
