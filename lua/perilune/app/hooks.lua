-- Runs an app's `on_start` and `on_stop`.
local closing = require "perilune.util.closing"
local loader = require "perilune.app.loader"
local task = require "perilune.util.task"

local hooks = {}

local ON_STOP_MS = 250

---@class perilune.Hooks
---@field private runner perilune.Runner
---@field private autosave perilune.Autosave
---@field private caught? perilune.AppFailure[] while `on_start` is being tried
local Hooks = {}
Hooks.__index = Hooks

---@param runner perilune.Runner
---@param autosave perilune.Autosave
---@return perilune.Hooks
function hooks.new(runner, autosave) return setmetatable({ runner = runner, autosave = autosave }, Hooks) end

--- Runs a hook as a handler. This returns at its first wait.
---@param name "on_start"|"on_stop"
---@param done? function called when the hook has ended, in any way
function Hooks:run(name, done)
  local hook = self.runner.session.definition[name]
  self.runner:update(function(state, app)
    local _ <close> = done and closing(done)
    if hook then hook(state, app) end
  end)
end

--- Runs `on_start` up to its first wait, and returns its failures instead of reporting them.
---@return perilune.AppFailure[]
function Hooks:try_start()
  self.caught = {}
  local _ <close> = closing(function() self.caught = nil end)
  self:run("on_start")
  return self.caught
end

--- Takes a failure if it comes during `try_start`.
---@param failure perilune.AppFailure
---@return boolean taken
function Hooks:catch(failure)
  if not self.caught then return false end
  table.insert(self.caught, failure)
  return true
end

--- Runs the first `on_start`. If it fails on a saved false, that field is reset and the code starts afresh.
function Hooks:first_start()
  local runner, autosave = self.runner, self.autosave
  local undo = autosave:has_doubts() and runner.session:bookmark()
  local caught = self:try_start()
  if undo and caught[1] and autosave:is_to_blame(caught[1]) then
    runner.scope:stop()
    undo()
    autosave:fix_handler(caught[1])
    runner:switch_code(loader.load_again(runner, runner.program, runner.scope))
    return self:first_start()
  end
  for _, failure in ipairs(caught) do runner:fail(failure) end
end

--- Runs `on_stop`, and waits a short time for it to end.
function Hooks:last_stop()
  local clock, cancel = self.runner.clock, nil
  task.wait(clock, function(resume)
    cancel = clock:after(ON_STOP_MS, resume)
    self:run("on_stop", resume)
  end)
  cancel()
end

return hooks
