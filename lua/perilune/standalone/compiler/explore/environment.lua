-- Loads an app in a world with no clock, randomness or I/O, so that no such value is ever frozen into
-- scripts. Any function that would fetch one is refused, at load time too.
local key_order = require "perilune.standalone.compiler.explore.key_order"
local programs = require "perilune.app.program"

local environment = {}

local CLOCK = "the display has no clock; use app:sleep to wait"
local RANDOMNESS = "the display has no randomness; use a fixed value, or step through a list in state"
local WORLD = "the display has no files, processes or network; write the value into the app, or "
  .. "tell a host with app:notify"
local INTERNALS = "the display runs no Lua, so it has no modules, stack or memory to look into; leave it out"
local REASONS = {
  ["os.clock"] = CLOCK, ["os.date"] = CLOCK, ["os.time"] = CLOCK, ["luv.hrtime"] = CLOCK,
  ["luv.now"] = CLOCK, ["luv.new_timer"] = CLOCK, ["math.random"] = RANDOMNESS,
  ["math.randomseed"] = RANDOMNESS, ["luv.random"] = RANDOMNESS, debug = INTERNALS, package = INTERNALS,
}

-- The results of these depend only on their arguments. So do those of the app's modules, which load here.
local PURE_GLOBALS = {
  "_VERSION", "assert", "coroutine", "error", "getmetatable", "ipairs", "pcall", "rawequal", "rawget",
  "rawlen", "rawset", "select", "string", "table", "tonumber", "type", "utf8", "warn", "xpcall",
}
local PURE_MODULES = {
  coroutine = true, lpeg = true, string = true, table = true, utf8 = true, ["perilune.ui"] = true,
  ["perilune.graphics"] = true,
}
-- An app that requires one of these is written for a host, even if it has not called it yet.
local HOST_MODULES = {
  ["perilune.process"] = "the display runs no programs; tell a host with app:notify, or use perilune run",
  ["perilune.http"] = "the display has no network; tell a host with app:notify, or use perilune run",
  ["perilune.mqtt"] = "the display has no network; tell a host with app:notify, or use perilune run",
  ["perilune.json"] = "the display has no data to read or send; write the values into the app as Lua tables",
}
local JSON_MODULES = { cjson = true, ["cjson.safe"] = true }
local HAS_ADDRESS = { table = true, ["function"] = true, thread = true, userdata = true }

--- A stand-in that an app may name and keep, but not use. If `real` is given, it has only those members.
local function forbidden(name, refuse, real)
  local function use() refuse(name, REASONS[name] or REASONS[name:match("^%a*")] or WORLD) end
  return setmetatable({}, {
    __index = function(_, member)
      if type(real) == "table" and real[member] == nil then return nil end
      return forbidden(name .. "." .. tostring(member), refuse)
    end,
    __call = use, __concat = use, __tostring = use, __pairs = use, __len = use,
  })
end

local function restrict_libraries(library, refuse)
  for _, name in ipairs { "os", "io", "debug", "package", "arg", "dofile", "loadfile" } do
    library[name] = _G[name] and forbidden(name, refuse, _G[name])
  end
  library.os.difftime = os.difftime
  library.math = {}
  for name, member in pairs(math) do
    library.math[name] = REASONS["math." .. name] and forbidden("math." .. name, refuse) or member
  end
  -- An app may tell `require` where else to look.
  local events = getmetatable(library.package)
  local stand_in, paths = events.__index, { path = true, cpath = true, config = true }
  function events.__index(self, name) return paths[name] and package[name] or stand_in(self, name) end
  function events.__newindex(_, name, value) package[name] = value end
end

--- These would tell where Lua keeps things, or when it collects them.
local function restrict_functions(library, refuse)
  library.next, library.pairs = key_order.iterators(function()
    refuse("going through keys that are tables or functions",
      "their order differs from run to run; use names or numbers for keys")
  end)
  function library.tostring(value)
    local text = tostring(value)
    if HAS_ADDRESS[type(value)] and text:find(("%p"):format(value), 1, true) then
      refuse("the address of a " .. type(value), "it differs from run to run; show a name instead")
    end
    return text
  end
  function library.setmetatable(subject, metatable)
    if type(metatable) == "table" and rawget(metatable, "__gc") then refuse("__gc", INTERNALS) end
    return setmetatable(subject, metatable)
  end
  function library.collectgarbage(option)
    if option == "count" then refuse("collectgarbage", INTERNALS) end
    return 0
  end
end

local function restrict_require(program, library, refuse)
  local is_sealed = false
  function program.seal() is_sealed = true end
  function program.globals.require(name)
    if type(name) ~= "string" or PURE_MODULES[name] or program.modules[name] ~= nil then
      return (program:require(name))
    end
    if HOST_MODULES[name] then refuse(name, HOST_MODULES[name]) end
    if name == "_G" then return program.globals end
    if package.loaded[name] and package.loaded[name] == _G[name] then return library[name] end
    if JSON_MODULES[name] then return key_order.json(program:require(name)) end
    local is_perilunes = name:find("^perilune%f[.\0]")
    local own = not is_perilunes and program:find_module(name)
    if own and is_sealed then
      refuse("a require this late", ("require '%s' at the top of the file"):format(name))
    end
    local exists = is_perilunes or package.loaded[name] or package.searchpath(name, package.cpath)
    if own or not exists then return (program:require(name)) end
    return forbidden(name, refuse)
  end
end

---@class perilune.SealedProgram: perilune.Program
---@field library table the globals that it finds ready
---@field seal fun(self) after this it can load no more modules, whose variables would not be watched

--- An app, ready to run.
---@param path string its main file
---@param refuse fun(what: string, reason: string) raises
---@param on_print function
---@return perilune.SealedProgram
function environment.program(path, refuse, on_print)
  local program, library = programs.new(path, {}), { print = on_print }
  for _, name in ipairs(PURE_GLOBALS) do library[name] = _G[name] end
  restrict_libraries(library, refuse)
  restrict_functions(library, refuse)
  restrict_require(program, library, refuse)
  function library.load(chunk, name, mode, env) return load(chunk, name, mode, env or program.globals) end
  setmetatable(program.globals, { __index = library })
  program.library = library
  return program
end

return environment
