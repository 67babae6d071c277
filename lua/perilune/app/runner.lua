-- Runs an app on a display: joins its session to the input, the painter and its state file.
local closing = require "perilune.util.closing"
local gestures = require "perilune.app.gestures"
local notice = require "perilune.ui.widgets.notice"
local painter = require "perilune.render.painter"
local programs = require "perilune.app.program"
local sandbox = require "perilune.app.sandbox"
local scenes = require "perilune.ui.scene"
local scoped_luv = require "perilune.app.scoped_luv"
local scopes = require "perilune.app.scope"
local screen = require "perilune.ui.widgets.screen"
local sessions = require "perilune.app.session"
local standard_library = require "perilune.app.standard_library"
local task = require "perilune.util.task"

local runner = {}

local SAVE_DELAY_MS, ON_STOP_MS, MOST_REMEMBERED_FAILURES = 500, 250, 200

---@class perilune.RunnerOptions
---@field clock perilune.Clock
---@field log fun(line: string)
---@field print fun(text: string) for the app's `print`
---@field notify? fun(text: string) the same by default
---@field on_failure? fun(failure: perilune.AppFailure) every one, even those logged before
---@field on_progress? fun(sent: integer, total: integer)
---@field trace? fun(bytes: integer, wire_ms: number)
---@field limits? perilune.Limits
---@field open_store? fun(main: string): perilune.StateFile?, string? for an app that has `persist` fields

---@class perilune.Runner: perilune.ScopeOwner
---@field program perilune.Program
---@field scope perilune.Scope
---@field session perilune.Session
---@field painter perilune.Painter
---@field store? perilune.StateFile
---@field frame? perilune.Frame the newest
---@field broken_save? string why the app's files cannot be loaded as they are now
---@field quitting boolean
---@field exit_status? integer
local Runner = {}
Runner.__index = Runner

--- Runs an app's files in a scope of their own. The program comes back even on failure, since it
--- knows which files were read.
---@param path string
---@param earlier? perilune.Program takes the files as this one read them
---@return perilune.Program, perilune.Scope, perilune.AppFailure?
function Runner:load(path, earlier)
  local scope = scopes.new(self)
  local program = programs.new(path, { luv = scope.luv }, earlier)
  standard_library.install(program, self)
  local ok, failure = scope:protect(program.run, program)
  program.opens_handles = scoped_luv.any_open(scope)
  if ok then return program, scope end
  scope:stop()
  return program, scope, failure
end

--- Loads an app, ready for `start`.
---@param app string a Lua file, or a folder with main.lua
---@param options perilune.RunnerOptions
---@return perilune.Runner? runner
---@return string? message
function runner.new(app, options)
  local path, message = programs.locate(app)
  if not path then return nil, message end
  local self = setmetatable({
    options = options, clock = options.clock, limits = options.limits or sandbox.LIMITS,
    listeners = {}, quitting = false,
  }, Runner)
  self:forget_failures()
  local failure
  self.program, self.scope, failure = self:load(path)
  if failure then return nil, failure.message .. failure.traceback end
  message = self:open_store()
  if not message then return self end
  self.scope:stop()
  return nil, message
end

--- Opens the state file once the app has a use for one. Returns what went wrong.
---@return string?
function Runner:open_store()
  if self.store or not (self.options.open_store and self.program.definition.persist[1]) then return end
  local message
  self.store, message = self.options.open_store(self.program.path)
  return message
end

--- Gives their saved values to fields that have just taken their initial ones.
---@param fresh table<string, any> by name
function Runner:restore(fresh)
  local problem, fields = self:open_store(), {}
  if problem then self.options.log(problem) end
  for _, field in ipairs(self.program.definition.persist) do
    if fresh[field] ~= nil then table.insert(fields, field) end
  end
  if self.store then self.store:restore(self.session.state, fields) end
end

function Runner:forget_failures() self.logged, self.logged_count = {}, 0 end

--- An app that keeps all the memory it may could not even draw. It gets a little more, and if it
--- uses that up too it is ended, for whatever runs it to start afresh.
local function make_room(self)
  local limits = sandbox.with_room(self.limits)
  if limits then self.limits = limits end
  if limits or self.quitting then return end
  self.options.log("the app keeps more memory than its limit, so it is stopping")
  self:quit(1)
end

--- Logs a failure, once for each place that it comes from.
local function report(self, failure)
  if self.options.on_failure then self.options.on_failure(failure) end
  local key = failure.traceback .. failure.message:gsub("(: .*)", function(rest)
    return (rest:gsub("%d+", ""))
  end)
  if not self.logged[key] then
    if self.logged_count == MOST_REMEMBERED_FAILURES then self:forget_failures() end
    self.logged[key], self.logged_count = true, self.logged_count + 1
    self.options.log(failure.message .. failure.traceback)
  end
  if failure.out_of_memory then make_room(self) end
end

function Runner:fail(failure)
  self.last_failure = failure
  report(self, failure)
end

--- For a finalizer's failure, which may come in the middle of anything and from code long replaced.
--- The next refresh logs it, and no save is blamed.
---@param failure perilune.AppFailure
function Runner:fail_later(failure) self.unlogged = failure end

function Runner:notify(text) (self.options.notify or self.options.print)(text) end

---@param status? integer
function Runner:quit(status) self.quitting, self.exit_status = true, self.exit_status or status end

function Runner:display_used() self.painter:forget_modes() end

--- The first line of the trouble, with the file's folders left out to fit the glass.
local function notice_for(self)
  local message = self.broken_save or self.session.failure and self.session.failure.message
  return message and notice { (message:match("[^\n]*"):gsub("^[^:]*/", "")) }
end

local function paint_only_notice(self)
  local session = self.session
  return scenes.new({
    model = session.model, theme = session.theme, assets = session.assets, elapsed = 0,
    visit = { focus = {}, memory = {} },
  }, screen {}):paint(nil, notice_for(self))
end

local function make_frame(self)
  local session = self.session
  if session.model ~= self.display.model then session:set_model(self.display.model) end
  local scene = session:scene()
  local frame = session:paint(notice_for(self)) or paint_only_notice(self)
  if session.failure then
    self:fail(session.failure)
    -- The screen that stands in was made from an older state, which must not hold a heater on.
    for number in pairs(scene and scene.screen.outputs or {}) do
      if number <= session.model.outputs then frame:output(number, false) end
    end
  end

  local idle = session.definition.idle
  if self.input.asleep and idle.backlight then
    frame:backlight(math.floor(math.min(255, idle.backlight)))
  end
  if self.cancel_wake then self.cancel_wake() end
  self.cancel_wake = scene and scene.wake
    and self.clock:after(scene.wake.ms, function() self:refresh() end)
  self.frame = frame
  return frame
end

function Runner:save()
  if self.cancel_save then self.cancel_save() end
  self.cancel_save = nil
  local fields = self.session.definition.persist
  if self.store and #fields > 0 then self.store:save(self.session.state, fields) end
end

--- Draws again soon. Everything that happens in one turn of the loop shares one frame.
function Runner:refresh()
  if not self.painter or self.stopped then return end
  local failure = self.unlogged
  self.unlogged = nil
  if failure then report(self, failure) end
  self.session:invalidate()
  self.cancel_draw = self.cancel_draw or self.clock:after(0, function()
    self.cancel_draw = nil
    self.painter:request(function() return make_frame(self) end)
    if self.on_refresh then self.on_refresh() end
  end)
  if self.store and #self.session.definition.persist > 0 then
    self.cancel_save = self.cancel_save or self.clock:after(SAVE_DELAY_MS, function() self:save() end)
  end
end

--- Whether the newest state has been handed to the display.
---@return boolean
function Runner:idle() return not self.cancel_draw and self.painter:idle() end

--- Runs `on_start` or `on_stop`, and then `done`.
---@param name "on_start"|"on_stop"
---@param done? function
function Runner:run_hook(name, done)
  local session = self.session
  local finish = closing(done or function() end)
  self.scope:call(function()
    local _ <close> = finish
    if session.definition[name] then session.definition[name](session.state, session.app) end
  end)
end

local function watch_link(self)
  local display, log = self.display, self.options.log
  local function restored()
    self.input:prepare_display()
    self:refresh()
  end
  self.listeners = {
    display:on("reset", restored),
    display:on("connect", function()
      log(("the display is back: %s"):format(display.model))
      restored()
    end),
    display:on("disconnect", function(event)
      log(("lost the display, and will carry on when it is back: %s"):format(event.reason))
    end),
  }
  display.link:keep_alive(true)
end

--- Starts the app.
---@param display perilune.Display
---@param prepare? fun(session: perilune.Session) runs after saved state is restored
function Runner:start(display, prepare)
  local options = self.options
  self.display, self.session = display, sessions.new(self.program, display.model, self.scope)
  self:restore(self.session.state)
  if prepare then prepare(self.session) end
  self.input = gestures.new(display, self.session, function() self:refresh() end)
  watch_link(self)
  self.painter = painter.new(display, {
    trace = options.trace, on_progress = options.on_progress, on_notice = options.log,
    modes = function() return gestures.modes(display.model) end,
  })
  self:run_hook("on_start")
end

--- Runs `on_stop`, saves the state, and leaves the glass blank and the outputs off.
function Runner:stop()
  if self.stopped then return end
  self.stopped = true
  if not self.painter then return self.scope:stop() end
  self.input:close()
  for _, cancel in ipairs(self.listeners) do cancel() end
  for _, name in ipairs { "cancel_draw", "cancel_wake" } do
    if self[name] then self[name]() end
  end
  local cancel
  task.wait(self.clock, function(resume)
    cancel = self.clock:after(ON_STOP_MS, resume)
    self:run_hook("on_stop", resume)
  end)
  cancel()
  self.scope:stop()
  self:save()
  self.display.link:keep_alive(false)
  self.painter:close()
end

return runner
