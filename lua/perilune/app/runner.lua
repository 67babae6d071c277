-- Runs an app on a display: joins its session to the input, the painter and its state file.
local autosave = require "perilune.app.autosave"
local closing = require "perilune.util.closing"
local drawing = require "perilune.app.drawing"
local emitter = require "perilune.util.emitter"
local failure_log = require "perilune.app.failure_log"
local gestures = require "perilune.app.gestures"
local painters = require "perilune.render.painter"
local printable = require "perilune.util.printable"
local programs = require "perilune.app.program"
local rotation = require "perilune.render.rotation"
local sandbox = require "perilune.app.sandbox"
local scopes = require "perilune.app.scope"
local sessions = require "perilune.app.session"
local standard_library = require "perilune.app.standard_library"
local task = require "perilune.util.task"

local runner = {}

local ON_STOP_MS = 250

---@class perilune.RunnerOptions
---@field clock perilune.Clock
---@field log fun(line: string)
---@field print fun(text: string) for the app's `print`
---@field notify? fun(text: string) for `app:notify`; by default it is printed as one line
---@field on_progress? fun(sent: integer, total: integer)
---@field trace? fun(bytes: integer, wire_ms: number)
---@field store_at_once? boolean store fonts and images before drawing, not in the background
---@field one_picture? boolean the app draws once and ends. It may be run every few seconds, so Remember is
--- left alone, since turning it off is a write to flash.
---@field rotate? perilune.Degrees instead of the app's own
---@field limits? perilune.Limits
---@field stand_ins? perilune.StandIns in place of real requests, programs and brokers
---@field open_store? fun(main: string): perilune.StateFile?, string? for an app that has `persist` fields

---@alias perilune.RunnerEvent
---| "change" the state may have changed; at most once in each turn of the loop
---| "frame" a frame was made; given the frame and its scene
---| "failure" given every perilune.AppFailure, even one that was logged before
---| "reload" the app's files were loaded again, or that failed
---| "log" given each line
---| "print" given each text that the app prints
local EVENTS = { "change", "frame", "failure", "reload", "log", "print" }

--- Other modules read the public fields, and change a runner only through its methods.
---@class perilune.Runner: perilune.ScopeOwner
---@field program perilune.Program
---@field scope perilune.Scope
---@field session? perilune.Session once it has started
---@field painter? perilune.Painter once it has started
---@field frame? perilune.Frame the newest
---@field scene? perilune.Scene that of the newest frame
---@field quitting boolean
---@field exit_status? integer
---@field private options perilune.RunnerOptions
---@field private events perilune.Emitter
---@field private failures perilune.FailureLog
---@field private input perilune.Gestures
---@field private autosave perilune.Autosave
---@field private broken_save? string why the app's files cannot be loaded as they are now
---@field private last_failure? perilune.AppFailure of the code that is running
---@field private timers table<"draw"|"animate", function> each cancels one
local Runner = {}
Runner.__index = Runner

-- Events and messages

---@param event perilune.RunnerEvent
---@param fn function an error in it is logged
---@return function cancel
function Runner:on(event, fn)
  local reports_errors = event == "log" or event == "failure"
  return self.events:on(event, reports_errors and fn or self:protect(fn))
end

---@param line string
function Runner:log(line)
  self.events:emit("log", line)
  self.options.log(line)
end

---@param text string
function Runner:print(text)
  self.events:emit("print", text)
  self.options.print(text)
end

--- Whatever reads the output takes each line as a message, so the text may not start another.
---@param text string
function Runner:notify(text)
  if self.options.notify then return self.options.notify(text) end
  self:print(printable.line(text))
end

-- Failures

--- An app that keeps all the memory it may have could not even draw. It gets a little more. If it
--- uses that up too it is ended, so that whatever runs it can start it again.
local function allow_more_memory(self)
  local limits = sandbox.with_room(self.limits)
  if limits then
    self.limits = limits
  elseif not self.quitting then
    self:log("the app keeps more memory than its limit, so it is stopping")
    self:quit(1)
  end
end

local function report(self, failure)
  self.events:emit("failure", failure)
  self.failures:add(failure)
  if failure.out_of_memory then allow_more_memory(self) end
end

---@param failure perilune.AppFailure
function Runner:fail(failure)
  self.last_failure = failure
  report(self, failure)
end

--- For a finalizer's failure, which may come in the middle of anything and from code long replaced.
--- The next refresh logs it, and it does not count against a reload.
---@param failure perilune.AppFailure
function Runner:fail_later(failure) self.unlogged = failure end

local function internal_failure(problem)
  return { message = "an error in Perilune: " .. tostring(problem), traceback = debug.traceback("", 2) }
end

--- Wraps one of Perilune's own callbacks, so that an error in it is logged and the app keeps running.
---@param fn function
---@return function protected returns true and the first result, or else false
function Runner:protect(fn)
  return function(...)
    local ok, result = xpcall(fn, internal_failure, ...)
    if ok then return true, result end
    if type(result) == "string" then result = internal_failure(result) end -- no memory for the handler
    self:fail(result)
    return false
  end
end

---@class perilune.AppProblem
---@field message string
---@field source "save"|"view"|"handler" the first two are on the screen; a handler's is only the latest

--- What is wrong with the app, if anything.
---@return perilune.AppProblem?
function Runner:problem()
  local view_failure = self.session and self.session.failure
  if self.broken_save then return { message = self.broken_save, source = "save" } end
  if view_failure then return { message = view_failure.message, source = "view" } end
  return self.last_failure and { message = self.last_failure.message, source = "handler" }
end

-- Timers

local function cancel_timer(self, name)
  if self.timers[name] then self.timers[name]() end
  self.timers[name] = nil
end

--- Does nothing if the timer of that name is already running.
local function start_timer(self, name, ms, fn)
  if self.timers[name] or self.stopped then return end
  self.timers[name] = self.clock:after(ms, function()
    self.timers[name] = nil
    self:protect(fn)(self)
  end)
end

-- Drawing

--- The display's model, turned as the app is.
local function model_for_app(self)
  local degrees = self.options.rotate or self.program.definition.rotate or 0
  local model = rotation.model(self.display.model, degrees)
  if degrees ~= 0 and not model.rotate and not self.logged_rotation then
    self.logged_rotation = true
    self:log(("the %s shows only upright characters, so rotate is ignored"):format(model.name))
  end
  return model
end

--- The display may have been exchanged, or a reload may have changed `rotate`.
local function follow_model(self)
  local model = model_for_app(self)
  if self.session.model == model then return end
  self.input:cancel()
  self.session:set_model(model)
end

--- A new frame for the current state, which is not sent to the display.
---@return perilune.Frame, perilune.Scene
function Runner:preview() return drawing.frame(self.session, self.broken_save, self.input.is_idle) end

local function make_frame(self)
  local session = self.session
  follow_model(self)
  local frame, scene = self:preview()
  if session.failure then self:fail(session.failure) end
  cancel_timer(self, "animate")
  if scene.wake then start_timer(self, "animate", scene.wake.ms, self.refresh) end
  self.frame = frame
  self.scene = scene
  self.events:emit("frame", frame, scene)
  return frame
end

local function draw(self)
  self.painter:request(function()
    local ok, frame = self:protect(make_frame)(self)
    if ok then return frame end
    -- With no frame for the current state, no output can be known to be right.
    self.frame = drawing.empty_frame(self.display.model)
    self.scene = nil
    return self.frame
  end)
  self.events:emit("change")
end

--- Draws and saves soon, since the state may have changed. One turn of the loop makes one frame.
function Runner:refresh()
  if not self.painter or self.stopped then return end
  local failure = self.unlogged
  self.unlogged = nil
  if failure then report(self, failure) end
  self.session:invalidate()
  start_timer(self, "draw", 0, draw)
  self.autosave:save_soon()
end

--- Changes the state from outside the app. `fn` runs as one of the app's handlers does.
---@param fn fun(state: table, app: perilune.App)
function Runner:update(fn) self.scope:call(fn, self.session.state, self.session.app) end

--- Whether the newest state has been handed to the display.
---@return boolean
function Runner:idle() return not self.timers.draw and self.painter:idle() end

--- The fonts and images of the newest frame that the display holds.
---@return { kind: "font"|"bitmap", id: integer, bytes: string }[]
function Runner:stored_assets() return self.painter:stored_files() end

function Runner:display_used() self.painter:forget_modes() end

-- Loading and switching code

--- Runs the app's files in a scope of their own. The program is returned even on failure, since it
--- knows which files were read.
---@param path string
---@param earlier? perilune.Program takes the files as this one read them
---@return perilune.Program, perilune.Scope, perilune.AppFailure?
function Runner:load(path, earlier)
  local scope = scopes.new(self)
  local program = programs.new(path, { luv = scope.luv }, earlier)
  standard_library.install(program, self)
  local ok, failure = scope:protect(program.run, program)
  program.opens_handles = scope:has_open_handles()
  if ok then return program, scope end
  scope:stop()
  return program, scope, failure
end

--- Runs `on_start` or `on_stop`, and then `done`.
local function run_hook(self, name, done)
  local hook = self.session.definition[name]
  self:update(function(state, app)
    local _ <close> = done and closing(done)
    if hook then hook(state, app) end
  end)
end

--- Puts loaded code in charge, without running its `on_start`.
---@param program perilune.Program
---@param scope perilune.Scope
---@param waiting_alerts? perilune.Alert[] to keep
function Runner:switch_code(program, scope, waiting_alerts)
  self.program = program
  self.scope = scope
  self.last_failure = nil
  self.autosave:restore(self.session:adopt(program, scope, waiting_alerts))
  follow_model(self)
  self.input:cancel()
  self.input:wake()
end

--- Puts loaded code in charge, runs its `on_start` and tries its view.
---@param program perilune.Program
---@param scope perilune.Scope
---@return perilune.AppFailure? failure of either
function Runner:start_code(program, scope)
  self:switch_code(program, scope)
  run_hook(self, "on_start")
  self.session:paint()
  return self.last_failure or self.session.failure
end

--- Runs `on_stop` up to its first wait, and then stops all that the code started.
function Runner:stop_code()
  run_hook(self, "on_stop")
  self.scope:stop()
end

--- Ends the touch or key press in progress, without acting on it.
function Runner:cancel_gesture() self.input:cancel() end

--- Logs how a reload ended. A failure stays on the screen until the next reload.
---@param path string the file that was saved
---@param failure? perilune.AppFailure
function Runner:finish_reload(path, failure)
  self.failures:forget()
  self.broken_save = failure and failure.message
  if failure then self:fail(failure) else self:log("reloaded " .. path) end
  self:refresh()
  self.events:emit("reload")
end

-- Starting and stopping

local function new_runner(options)
  local self = setmetatable({
    options = options,
    clock = options.clock,
    stand_ins = options.stand_ins,
    limits = options.limits or sandbox.LIMITS,
    events = emitter.new(EVENTS),
    timers = {},
    quitting = false,
  }, Runner)
  self.autosave = autosave.new(self, options.open_store)
  self.failures = failure_log.new(function(line) self:log(line) end)
  return self
end

--- Loads an app, ready for `start`.
---@param app string|perilune.AppDefinition a Lua file, a folder with main.lua, or what `ui.app` returned
---@param options perilune.RunnerOptions
---@return perilune.Runner? runner
---@return string? message
function runner.new(app, options)
  local self = new_runner(options)
  if type(app) == "table" then
    self.program = programs.of_definition(app)
    self.scope = scopes.new(self)
  else
    local path, message = programs.locate(app)
    if not path then return nil, message end
    local failure
    self.program, self.scope, failure = self:load(path)
    if failure then return nil, failure.message .. failure.traceback end
  end
  local problem = self.autosave:open()
  if not problem then return self end
  self.scope:stop()
  return nil, problem
end

local function listen(self)
  local display = self.display
  local function restarted()
    self.input:prepare_display()
    self:refresh()
  end
  self.listeners = {
    display:on("reset", self:protect(restarted)),
    display:on("connect", self:protect(function()
      self:log(("the display is back: %s"):format(display.model))
      restarted()
    end)),
    -- The display clears its screen to show the targets.
    display:on("calibration", self:protect(function()
      self.painter:forget()
      restarted()
    end)),
    display:on("disconnect", function(event)
      self:log(("lost the display, and will carry on when it is back: %s"):format(event.reason))
    end),
    self.session:on("alert_dropped", function(alert)
      self:log("too many alerts are waiting, so this one was dropped: " .. printable.line(alert.text))
    end),
  }
end

--- Starts the app.
---@param display perilune.Display
---@param prepare? fun(session: perilune.Session) runs after saved state is restored, before `on_start`
function Runner:start(display, prepare)
  self.display = display
  self.session = sessions.new(self.program, model_for_app(self), self.scope)
  self.autosave:restore(self.session.state)
  if prepare then prepare(self.session) end
  self.input = gestures.new(display, self.session, {
    changed = function() self:refresh() end,
    protect = function(fn) return self:protect(fn) end,
  })
  listen(self)
  display.link:keep_alive(not self.options.one_picture)
  self.painter = painters.new(display, {
    trace = self.options.trace,
    store_at_once = self.options.store_at_once,
    on_progress = self.options.on_progress,
    on_notice = function(line) self:log(line) end,
    modes = function() return gestures.modes(display.model) end,
  })
  run_hook(self, "on_start")
end

--- Asks whoever runs the loop to call `stop`. The first status given is kept.
---@param status? integer
function Runner:quit(status)
  self.quitting = true
  self.exit_status = self.exit_status or status
end

local function wait_for_on_stop(self)
  local cancel
  task.wait(self.clock, function(resume)
    cancel = self.clock:after(ON_STOP_MS, resume)
    run_hook(self, "on_stop", resume)
  end)
  cancel()
end

--- Runs `on_stop`, saves the state, and leaves the screen blank and the outputs off.
---@param options? { keep_picture: boolean? } leave the screen and the outputs as they are instead
function Runner:stop(options)
  if self.stopped then return end
  self.stopped = true
  if not self.painter then return self.scope:stop() end
  self.input:close()
  for _, cancel in ipairs(self.listeners) do cancel() end
  for name in pairs(self.timers) do cancel_timer(self, name) end
  -- Each step is protected, so that the outputs go off whatever fails.
  self:protect(wait_for_on_stop)(self)
  self:protect(self.scope.stop)(self.scope)
  self:protect(self.autosave.close)(self.autosave)
  self.display.link:keep_alive(false)
  self.painter:close(options)
end

return runner
