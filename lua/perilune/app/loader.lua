-- Loads an app's code for a runner, without putting it in charge.
local programs = require "perilune.app.program"
local scopes = require "perilune.app.scope"
local standard_library = require "perilune.app.standard_library"

local loader = {}

--- Runs the app's files in a scope of their own. The program is returned even on failure, since it
--- knows which files were read.
---@param runner perilune.Runner
---@param path string
---@param earlier? perilune.Program takes the files as this one read them
---@return perilune.Program, perilune.Scope, perilune.AppFailure?
function loader.load(runner, path, earlier)
  local scope = scopes.new(runner)
  local program = programs.new(path, { luv = scope.luv }, earlier)
  standard_library.install(program, runner)
  local ok, failure = scope:protect(program.run, program)
  program.opens_handles = scope:has_open_handles()
  if ok then return program, scope end
  scope:stop()
  return program, scope, failure
end

--- Runs stopped code's files again, from memory, which also restarts what their top lines started.
--- Where that cannot be done, the code is used as it is.
---@param runner perilune.Runner
---@param program perilune.Program
---@param scope perilune.Scope
---@return perilune.Program, perilune.Scope
function loader.load_again(runner, program, scope)
  if program.files[program.path] then
    local new_program, new_scope, failure = loader.load(runner, program.path, program)
    if not failure then return new_program, new_scope end
  end
  scope:reopen()
  return program, scope
end

return loader
