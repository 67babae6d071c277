-- Swaps a running app's code for what is on disk now, keeping its state and its screen.
local plain = require "perilune.plain"
local watcher = require "perilune.app.watcher"

local reload = {}

--- Stops the running code and starts `program`. Returns what went wrong on the way to its screen.
local function switch_to(runner, program, scope)
  local session = runner.session
  runner:run_hook("on_stop")
  runner.scope:stop()
  runner.program, runner.scope, runner.last_failure = program, scope, nil
  session:adopt(program, scope)
  runner.input:drop_gesture()
  runner.input:stay_awake()
  runner:run_hook("on_start")
  session:paint()
  return runner.last_failure or session.failure
end

--- Starts the old code again, as if the broken save had never been seen.
local function go_back(runner, old, old_scope, new, trail)
  local state = runner.session.state
  for field in pairs(new.definition.state) do
    if old.definition.state[field] == nil then state[field] = nil end
  end
  runner.session.place.trail = trail
  old_scope:reopen()
  switch_to(runner, old, old_scope)
end

--- Loads the app afresh. If that fails, the last good one runs on and `runner.broken_save` says why.
---@param runner perilune.Runner
---@return perilune.Program attempt which knows the files that it read
function reload.now(runner)
  local old, old_scope = runner.program, runner.scope
  local trail = plain.copy(runner.session.place.trail)
  local program, scope, failure = runner:load(old.path)
  runner:forget_failures()
  if not failure then
    failure = switch_to(runner, program, scope)
    if failure then go_back(runner, old, old_scope, program, trail) end
  end
  runner.broken_save = failure and failure.message
  if failure then runner:fail(failure) else runner.options.log("reloaded " .. old.path) end
  runner:refresh()
  return program
end

--- Reloads whenever one of the app's files is saved.
---@param runner perilune.Runner
---@return function stop
function reload.watch(runner)
  local watching
  local function follow(attempt)
    local paths = plain.copy(runner.program.files)
    for path in pairs(attempt.files) do paths[path] = true end
    watching:replace(paths)
    function runner.program.on_file(path) watching:add(path) end
  end
  watching = watcher.new(function() follow(reload.now(runner)) end, function(folder, problem)
    runner.options.log(("saves in %s will not be noticed: %s"):format(folder, problem))
  end)
  follow(runner.program)
  return function() watching:close() end
end

return reload
