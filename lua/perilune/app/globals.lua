-- The parts of Lua's library that mean something else inside a running app.
local task = require "perilune.task"

local globals = {}

local function with(library, changes)
  for name, member in pairs(library) do changes[name] = rawget(changes, name) or member end
  return changes
end

local function unwrap(thread, ok, ...)
  if ok then return ... end
  if coroutine.status(thread) == "dead" then coroutine.close(thread) end
  error((...), 0)
end

local function wrap(fn)
  local thread = coroutine.create(fn)
  return function(...) return unwrap(thread, task.resume(thread, ...)) end
end

--- Gives a program a `print` that keeps clear of the terminal view, an `os.exit` that tidies up,
--- and coroutines that may sleep and query as its handlers do.
---@param program perilune.Program
---@param runner perilune.Runner
function globals.install(program, runner)
  local function exit(code)
    if not program.definition then error("the app called os.exit as it was loading", 2) end
    runner:quit(code == false and 1 or math.tointeger(code) or 0)
    task.wait(runner.clock, function() end)
  end
  -- Its own, not inherited, so that it may give _G a metatable as strict.lua does.
  with(_G, program.globals)
  for name, library in pairs {
    os = with(os, { exit = exit }), coroutine = with(coroutine, { resume = task.resume, wrap = wrap }),
  } do
    program.globals[name], program.modules[name] = library, library
  end
  function program.globals.print(...)
    local words = table.pack(...)
    for index = 1, words.n do words[index] = tostring(words[index]) end
    runner.options.print(table.concat(words, "\t"))
  end
end

return globals
