-- Replaces a running app's code with what is on disk now, keeping its state and its screen.
local loader = require "perilune.app.loader"

local reload = {}

--- Puts `program` in charge. If it fails, this puts the state back and returns the failure; old code
--- that had to be stopped is left stopped.
local function replace(runner, program, scope)
  local old, old_scope = runner.program, runner.scope
  local waiting_alerts = runner.session.place.alerts
  -- Where it is safe, the old code runs until the new has drawn, so that a mistake costs it no timer.
  local must_stop_first = old.definition.on_stop or program.definition.on_start
    or old_scope:has_open_handles()
  if must_stop_first and not old_scope.stopped then runner:stop_code() end

  local undo = runner.session:bookmark()
  local failure = runner:start_code(program, scope)
  if not failure then return old_scope:stop() end
  runner:stop_code()
  undo()
  if not old_scope.stopped then runner:switch_code(old, old_scope, waiting_alerts) end
  return failure
end

--- Loads the app again. If that fails, the last good one keeps running and `runner:problem` says why.
---@param runner perilune.Runner
---@return perilune.Program attempt which knows the files that it read
---@return perilune.AppFailure? failure
function reload.now(runner)
  local old, old_scope = runner.program, runner.scope
  runner:cancel_gesture()
  -- An app that opens a port as it loads needs the old one closed first.
  if old.opens_handles then runner:stop_code() end
  local program, scope, failure = loader.load(runner, old.path)
  failure = failure or replace(runner, program, scope)
  if runner.scope.stopped then runner:start_code(loader.load_again(runner, old, old_scope)) end
  runner:finish_reload(old.path, failure)
  return program, failure
end

--- Reads the fonts and images again and leaves the code running, since it may have written them.
--- If they cannot be drawn, the old ones stay.
---@param runner perilune.Runner
---@return perilune.AppFailure?
function reload.assets(runner)
  local session = runner.session
  local go_back = runner.program.assets:forget()
  session:invalidate()
  session:paint()
  if session.failure then go_back() end
  return session.failure
end

return reload
