-- The parts of Lua's library that mean something else inside a running app.
local sandbox = require "perilune.app.sandbox"
local task = require "perilune.util.task"

local standard_library = {}

--- Gives `changes` each member of `library` that it lacks.
local function fill_from(library, changes)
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

local limited = setmetatable({}, { __mode = "k" })

--- Lua turns hooks off in a finalizer, so the time limit cannot stop one. Hooks do work in a coroutine
--- that the finalizer resumes, so the app's function is run in one.
local function limit_finalizer(runner, _, metatable)
  local finalize = type(metatable) == "table" and rawget(metatable, "__gc")
  if type(finalize) ~= "function" or limited[finalize] then return end
  local function within_limits(...)
    local thread = coroutine.create(finalize)
    local results = table.pack(sandbox.resume(thread, runner.limits, ...))
    if results[1] then return table.unpack(results, 2, results.n) end
    runner:fail_later(sandbox.failure(thread, results[2], runner.limits))
  end
  limited[within_limits] = true
  rawset(metatable, "__gc", within_limits)
end

local function exit_status(code)
  if code == false then return 1 end
  return math.tointeger(code) or 0
end

--- Gives a program a `print` that does not draw over the terminal view, an `os.exit` that tidies up,
--- coroutines that may sleep and query as its handlers do, and finalizers that obey its limits.
---@param program perilune.Program
---@param runner perilune.Runner
function standard_library.install(program, runner)
  local function exit(code)
    if not program.definition then error("the app called os.exit as it was loading", 2) end
    runner:quit(exit_status(code))
    task.wait(runner.clock, function() end)
  end
  -- The globals are copied, not inherited, so that the app may give _G a metatable as strict.lua does.
  fill_from(_G, program.globals)
  for name, library in pairs {
    os = fill_from(os, { exit = exit }),
    coroutine = fill_from(coroutine, { resume = task.resume, wrap = wrap }),
  } do
    program.globals[name] = library
    program.modules[name] = library
  end
  function program.globals.setmetatable(...)
    limit_finalizer(runner, ...)
    return setmetatable(...)
  end
  function program.globals.print(...)
    local words = table.pack(...)
    for index = 1, words.n do words[index] = tostring(words[index]) end
    runner:print(table.concat(words, "\t"))
  end
end

return standard_library
