-- Runs an app on a display: joins its session to the input, the painter and its state file.
local autosave = require "perilune.app.autosave"
local emitter = require "perilune.util.emitter"
local failures = require "perilune.app.failures"
local frame_loop = require "perilune.app.frame_loop"
local gestures = require "perilune.app.gestures"
local hooks = require "perilune.app.hooks"
local loader = require "perilune.app.loader"
local painters = require "perilune.render.painter"
local printable = require "perilune.util.printable"
local programs = require "perilune.app.program"
local sandbox = require "perilune.app.sandbox"
local scopes = require "perilune.app.scope"
local sessions = require "perilune.app.session"

local runner = {}

---@class perilune.RunnerOptions
---@field clock perilune.Clock
---@field log fun(line: string)
---@field print fun(text: string) for the app's `print`
---@field notify? fun(text: string) for `app:notify`; by default it is printed as one line
---@field on_progress? fun(sent: integer, total: integer)
---@field trace? fun(bytes: integer, wire_ms: number)
---@field store_at_once? boolean store fonts and images before drawing, not in the background
---@field rotate? perilune.Degrees instead of the app's own
---@field limits? perilune.Limits
---@field stand_ins? perilune.StandIns in place of real requests, programs and brokers
---@field open_store? perilune.OpenStore for an app that has `persist` fields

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
---@field display? perilune.Display once it has started
---@field scope perilune.Scope
---@field session? perilune.Session once it has started
---@field painter? perilune.Painter once it has started
---@field frame? perilune.Frame the newest
---@field scene? perilune.Scene that of the newest frame
---@field quitting boolean
---@field exit_status? integer
---@field private options perilune.RunnerOptions
---@field private events perilune.Emitter
---@field private failures perilune.Failures
---@field private frames perilune.FrameLoop
---@field private input perilune.Gestures
---@field private autosave perilune.Autosave
---@field private hooks perilune.Hooks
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
  if self.quitting then return end
  local too_much
  self.limits, too_much = sandbox.with_room(self.limits) -- even then, since `on_stop` needs room
  if too_much then
    self:log("the app keeps more memory than its limit, so it is stopping")
    self:quit(1)
  end
end

local function on_failure(self, failure)
  self.events:emit("failure", failure)
  if failure.out_of_memory then allow_more_memory(self) end
end

--- Reports the failure of a handler, a timer or a hook.
---@param failure perilune.AppFailure
function Runner:fail(failure)
  if self.hooks:catch(failure) then return end
  self.failures:report(failure)
  self.autosave:fix_handler(failure)
end

--- For a finalizer's failure, which may come in the middle of anything and from code long replaced.
--- The next refresh logs it, and it does not count against a reload.
---@param failure perilune.AppFailure
function Runner:fail_later(failure) self.failures:postpone(failure) end

--- Wraps one of Perilune's own callbacks, so that an error in it is logged and the app keeps running.
---@param fn function
---@return function protected returns true and the first result, or else false
function Runner:protect(fn) return self.failures:protect(fn) end

--- What is wrong with the app, if anything.
---@return perilune.AppProblem?
function Runner:problem() return self.failures:problem(self.session and self.session.failure) end

-- Drawing

--- A new frame for the current state, which is not sent to the display.
---@return perilune.Frame, perilune.Scene
function Runner:preview() return self.frames:preview() end

--- Draws and saves soon, since the state may have changed. One turn of the loop makes one frame.
function Runner:refresh()
  if not self.painter or self.stopped then return end
  self.failures:report_postponed()
  self.session:invalidate()
  self.frames:draw_soon()
  self.autosave:save_soon()
end

--- Changes the state from outside the app. `fn` runs as one of the app's handlers does.
---@param fn fun(state: table, app: perilune.App)
function Runner:update(fn) self.scope:call(fn, self.session.state, self.session.app) end

--- Whether the newest state has been handed to the display.
---@return boolean
function Runner:idle() return not self.frames:is_due() and self.painter:idle() end

--- Whether a file is on its way to or from the display, which holds input up.
---@return boolean
function Runner:is_transferring() return self.painter:is_transferring() end

--- Calls `fn` once, as soon as the frames asked for so far have been handed to the display.
---@param fn function
function Runner:on_idle(fn) self.painter:on_idle(fn) end

--- Calls `fn` before the first frame after each start, restart and reconnection of the display.
---@param fn perilune.BeforeDrawing
function Runner:before_drawing(fn) self.painter:before_drawing(fn) end

--- The fonts and images of the newest frame that the display holds.
---@return { kind: "font"|"bitmap", id: integer, bytes: string }[]
function Runner:stored_assets() return self.painter:stored_files() end

function Runner:display_used() self.painter:forget_modes() end

-- Switching code

--- Puts loaded code in charge, without running its `on_start`.
---@param program perilune.Program
---@param scope perilune.Scope
---@param waiting_alerts? perilune.Alert[] to keep
function Runner:switch_code(program, scope, waiting_alerts)
  self.program = program
  self.scope = scope
  self.failures:note_new_code()
  self.autosave:restore(self.session:adopt(program, scope, waiting_alerts))
  self.frames:follow_model()
  self.input:cancel()
  self.input:wake()
end

--- Puts loaded code in charge, runs its `on_start` and tries its view.
---@param program perilune.Program
---@param scope perilune.Scope
---@return perilune.AppFailure? failure of either
function Runner:start_code(program, scope)
  self:switch_code(program, scope)
  for _, failure in ipairs(self.hooks:try_start()) do self.failures:report(failure) end
  repeat self.session:paint() until not (self.session.failure and self.autosave:fix_view())
  return self.failures.latest or self.session.failure
end

--- Runs `on_stop` up to its first wait, and then stops all that the code started.
function Runner:stop_code()
  self.hooks:run("on_stop")
  self.scope:stop()
end

--- Ends the touch or key press in progress, without acting on it.
function Runner:cancel_gesture() self.input:cancel() end

--- Logs how a reload ended. A failure stays on the screen until the next reload.
---@param path string the file that was saved
---@param failure? perilune.AppFailure
function Runner:finish_reload(path, failure)
  self.failures:note_reload(failure)
  if not failure then self:log("reloaded " .. path) end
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
    quitting = false,
  }, Runner)
  self.autosave = autosave.new(self, options.open_store)
  self.hooks = hooks.new(self, self.autosave)
  self.failures = failures.new(function(line) self:log(line) end,
    function(failure) on_failure(self, failure) end)
  self.frames = frame_loop.new(self, {
    rotate = options.rotate,
    is_idle = function() return self.input.is_idle end,
    fix_view = function() return self.autosave:fix_view() end,
    on_failure = function(failure) self.failures:report(failure) end,
    on_frame = function(frame, scene)
      self.frame = frame
      self.scene = scene
      if scene then self.events:emit("frame", frame, scene) end
    end,
    on_request = function() self.events:emit("change") end,
  })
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
    self.program, self.scope, failure = loader.load(self, path)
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
  -- This comes first, since it turns Remember off before the modes that follow.
  display.link:keep_alive(true)
  self.session = sessions.new(self.program, self.frames:model(), self.scope)
  self.autosave:restore(self.session.state)
  if prepare then prepare(self.session) end
  self.input = gestures.new(display, self.session, {
    changed = function() self:refresh() end,
    protect = function(fn) return self:protect(fn) end,
  })
  listen(self)
  self.painter = painters.new(display, {
    trace = self.options.trace,
    store_at_once = self.options.store_at_once,
    app_source = function() return self.program.sources[self.program.path] or "" end,
    on_progress = self.options.on_progress,
    on_notice = function(line) self:log(line) end,
    modes = function() return gestures.modes(display.model) end,
  })
  self.hooks:first_start()
end

--- Asks whoever runs the loop to call `stop`. The first status given is kept.
---@param status? integer
function Runner:quit(status)
  self.quitting = true
  self.exit_status = self.exit_status or status
end

--- Runs `on_stop`, saves the state, and leaves the screen blank and the outputs off.
---@param options? { keep_picture: boolean? } leave the screen and the outputs as they are instead
function Runner:stop(options)
  if self.stopped then return end
  self.stopped = true
  if not self.painter then return self.scope:stop() end
  self.input:close()
  for _, cancel in ipairs(self.listeners) do cancel() end
  self.frames:stop()
  -- Each step is protected, so that the outputs go off whatever fails.
  self:protect(self.hooks.last_stop)(self.hooks)
  self:protect(self.scope.stop)(self.scope)
  self:protect(self.autosave.close)(self.autosave)
  self.display.link:keep_alive(false)
  self.painter:close(options)
end

return runner
