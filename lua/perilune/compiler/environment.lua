-- Loads an app in a world with no clock, chance or I/O, so that no such value is ever frozen into
-- scripts. Whatever would fetch one refuses, at load time as much as later.
local programs = require "perilune.app.program"

local environment = {}

local CLOCK = "the display has no clock; use app:sleep to wait"
local CHANCE = "the display has no randomness; use a fixed value, or step through a list in state"
local WORLD = "the display has no files, processes or network; write the value into the app, or "
  .. "tell a host with app:notify"
local REASONS = {
  ["os.clock"] = CLOCK, ["os.date"] = CLOCK, ["os.time"] = CLOCK, ["luv.hrtime"] = CLOCK,
  ["luv.now"] = CLOCK, ["luv.new_timer"] = CLOCK, ["math.random"] = CHANCE,
  ["math.randomseed"] = CHANCE, ["luv.random"] = CHANCE,
}

-- Modules whose results depend on their arguments alone. So do the app's own, being loaded here.
local PURE = {
  cjson = true, ["cjson.safe"] = true, coroutine = true, lpeg = true, string = true, table = true,
  utf8 = true, debug = true, ["perilune.ui"] = true, ["perilune.graphics"] = true,
}

local RANKS = { number = 1, string = 2, boolean = 3 }

local function in_order(a, b)
  local rank, other = RANKS[type(a)] or 4, RANKS[type(b)] or 4
  if rank ~= other then return rank < other end
  return rank <= 2 and a < b or rank == 3 and b and not a
end

--- Lua's own order differs from run to run, and compiled output must not.
local function ordered_pairs(subject)
  local metatable = getmetatable(subject)
  if type(subject) ~= "table" or type(metatable) == "table" and metatable.__pairs then
    return pairs(subject)
  end
  local keys, index = {}, 0
  for key in next, subject do keys[#keys + 1] = key end
  table.sort(keys, in_order)
  return function()
    repeat
      index = index + 1
    until keys[index] == nil or rawget(subject, keys[index]) ~= nil
    if keys[index] ~= nil then return keys[index], rawget(subject, keys[index]) end
  end
end

--- A stand-in that may be named and kept, but of which no part may be called.
local function forbidden(name, refuse)
  return setmetatable({}, {
    __index = function(_, member) return forbidden(name .. "." .. tostring(member), refuse) end,
    __call = function() refuse(name, REASONS[name] or WORLD) end,
  })
end

local function restrict_require(program, refuse)
  function program.globals.require(name)
    if type(name) ~= "string" or PURE[name] or program.modules[name] ~= nil then
      return (program:require(name))
    end
    local own = not name:find("^perilune%f[.\0]") and program:find_module(name)
    local exists = name:find("^perilune%f[.\0]") or package.loaded[name]
      or package.searchpath(name, package.cpath)
    if own and program.sealed then
      refuse("a require this late", ("require '%s' at the top of the file"):format(name))
    end
    if own or not exists then return (program:require(name)) end
    return forbidden(name, refuse)
  end
end

--- An app, ready to run. Once its `sealed` is set it can load no more modules, since their
--- variables would go unwatched.
---@param path string its main file
---@param refuse fun(what: string, reason: string) raises
---@param on_print function
---@return perilune.Program
function environment.program(path, refuse, on_print)
  local program = programs.new(path, {})
  local globals = program.globals
  for _, name in ipairs { "os", "io", "dofile", "loadfile" } do
    globals[name] = forbidden(name, refuse)
  end
  globals.os.difftime, globals.math = os.difftime, {}
  for name, member in pairs(math) do
    globals.math[name] = REASONS["math." .. name] and forbidden("math." .. name, refuse) or member
  end
  program.modules.math, globals.pairs, globals.print = globals.math, ordered_pairs, on_print
  function globals.load(chunk, name, mode, env) return load(chunk, name, mode, env or globals) end
  function globals.collectgarbage(option)
    if option == "count" then refuse("collectgarbage", WORLD) end
    return 0
  end
  restrict_require(program, refuse)
  return program
end

return environment
