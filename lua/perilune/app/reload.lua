-- Swaps a running app's code for what is on disk now, keeping its state and its screen.
local alerts = require "perilune.app.alerts"
local plain = require "perilune.util.plain"
local scoped_luv = require "perilune.app.scoped_luv"
local watcher = require "perilune.app.watcher"

local reload = {}

local function stop(runner)
  runner:run_hook("on_stop")
  runner.scope:stop()
end

local function switch_to(runner, program, scope)
  runner.program, runner.scope, runner.last_failure = program, scope, nil
  runner:restore(runner.session:adopt(program, scope))
  runner.input:drop_gesture()
  runner.input:stay_awake()
end

--- Starts `program` in place of the last. Returns what went wrong before its screen.
local function start(runner, program, scope)
  local session = runner.session
  switch_to(runner, program, scope)
  runner:run_hook("on_start")
  session:paint()
  return runner.last_failure or session.failure
end

--- Notes the state and the trail, and returns a function that puts them back.
local function bookmark(session)
  local undo = plain.bookmark(session.state)
  local trail, declared = plain.copy(session.place.trail), session.declared
  return function()
    undo()
    session.place.trail, session.declared = trail, declared
  end
end

--- Runs the last good files again, from memory, so that even what their top lines began is back.
local function revive(runner, old, old_scope)
  local program, scope, failure = runner:load(old.path, old)
  if failure then
    old_scope:reopen()
    program, scope = old, old_scope
  end
  start(runner, program, scope)
end

--- Puts `program` in charge, or else puts the state back and returns why. Old code that had to be
--- stopped is left stopped.
local function replace(runner, program, scope)
  local old, old_scope, waiting_alerts = runner.program, runner.scope, runner.session.place.alerts
  -- Code with nothing to hand over is kept until the new has drawn, so a mistake costs it no timer.
  local hands_over = old.definition.on_stop or program.definition.on_start or scoped_luv.any_open(old_scope)
  if hands_over and not old_scope.stopped then stop(runner) end
  local go_back = bookmark(runner.session)
  local failure = start(runner, program, scope)
  if not failure then return old_scope:stop() end
  stop(runner)
  go_back()
  if not old_scope.stopped then
    switch_to(runner, old, old_scope)
    for _, alert in ipairs(waiting_alerts) do alerts.raise(runner.session, alert) end
  end
  return failure
end

local function conclude(runner, failure, path)
  runner:forget_failures()
  runner.broken_save = failure and failure.message
  if failure then runner:fail(failure) else runner.options.log("reloaded " .. path) end
  runner:refresh()
end

--- Loads the app afresh. If that fails, the last good one runs on and `runner.broken_save` says why.
---@param runner perilune.Runner
---@return perilune.Program attempt which knows the files that it read
function reload.now(runner)
  local old, old_scope = runner.program, runner.scope
  runner.input:drop_gesture()
  -- An app that opens a port as it loads needs the old one closed first.
  if old.opens_handles then stop(runner) end
  local program, scope, failure = runner:load(old.path)
  failure = failure or replace(runner, program, scope)
  if runner.scope.stopped then revive(runner, old, old_scope) end
  conclude(runner, failure, old.path)
  return program
end

--- Reads the fonts and images again and leaves the code running, since it may have written them.
local function reload_assets(runner, path)
  local session = runner.session
  local go_back = runner.program.assets:forget()
  session:invalidate()
  session:paint()
  local failure = session.failure
  if failure then go_back() end
  conclude(runner, failure, path)
end

--- Reloads whenever one of the app's files is saved.
---@param runner perilune.Runner
---@return function stop
function reload.watch(runner)
  local watching, attempt = nil, runner.program
  local function follow()
    local paths = plain.copy(runner.program.files)
    for path in pairs(attempt.files) do paths[path] = true end
    watching:replace(paths)
    function runner.program.on_file(path) watching:add(path) end
  end
  watching = watcher.new(function(paths)
    local only_assets = attempt == runner.program
    for path in pairs(paths) do only_assets = only_assets and attempt.files[path] == "asset" end
    if only_assets then reload_assets(runner, (next(paths))) else attempt = reload.now(runner) end
    follow()
  end, function(folder, problem)
    runner.options.log(("saves in %s will not be noticed: %s"):format(folder, problem))
  end)
  follow()
  -- It may have been saved while the display was being waited for.
  if attempt:is_stale() then
    attempt = reload.now(runner)
    follow()
  end
  return function() watching:close() end
end

return reload
