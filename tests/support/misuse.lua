-- misuse.lua SEED ROUNDS MODULE...: calls every function and method of the C modules with wrong
-- values, on closed objects, short of memory, and from finalisers and callbacks in mid-call. Each may
-- raise; none may crash. Run it in an empty folder, with no terminal.
local seed, rounds = tonumber(arg[1]), tonumber(arg[2])
local random = math.random
local MOST_KEPT, MOST_ARGUMENTS, MOST_TRIES, MOST_SEARCHES, LARGEST_AREA = 6, 9, 300, 6, 65536
local CALLS = 10

local core = {}
for index = 3, #arg do core[arg[index]] = require("perilune.core." .. arg[index]) end
core.service.exit = nil -- it takes no arguments, and would end the run
local uv = require "perilune.util.loop"

local function any(list) return list[random(#list)] end

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do table.insert(keys, key) end
  table.sort(keys)
  return keys
end

-- What is being called, for finalisers and callbacks to interfere with.
local current, meddle

local function meddling(...)
  local results = table.pack(...)
  return function()
    meddle()
    return table.unpack(results, 1, results.n)
  end
end

local canvas, font = core.graphics.canvas(9, 9), core.graphics.builtin_font("5x7")
local own_pty, own_descriptor, own_port = assert(core.emulator_pty.open(19200))

local JUNK = {
  true, false, -1, 0.5, 0 / 0, math.huge, -math.huge, 1e300, math.maxinteger, math.mininteger, {}, print,
  io.stdin, coroutine.create(print), meddling(), meddling("x", {}, 7), error, coroutine.yield,
  setmetatable({}, { __index = meddling(1), __len = meddling(3), __tostring = meddling("x") }),
}
local VALUES = {
  0, 1, 1, 2, 3, 5, 8, 31, 100, 255, 256, 19200, 65536, (1 << 31) - 1, 1 << 31, -(1 << 31), "", "7", "\0",
  "A", "é€\255\n", "12345678", ("\254"):rep(300), "\254\88Hi\254\55", "VK204-25", "GLK19264A-7T-1U", "8.3",
  "5x7", "font", "bitmap", "press", "red", "mute", "contain", "none", "draw_pixel", "upload_font", "echo",
  { 65, 66 }, { {} }, { scroll_clears = true }, { mask = canvas, stored = true }, canvas:bitmap(),
  core.graphics.encode_font(font, { 65, 66 }, 65), core.codecs.png(canvas),
  core.graphics.encode_animation(canvas, 5), (core.graphics.encode_nine_slice(canvas, 1, 1, 1, 1)),
}

-- A port that is bound but not listening refuses every connection, and nobody else can take it.
local refusing = uv.new_tcp()
assert(refusing:bind("127.0.0.1", 0))
local own_address = "127.0.0.1:" .. refusing:getsockname().port
uv.os_setenv("no_proxy", "*")

-- These reach outside the process, so their first argument names only what was made here.
local TARGETS = {
  ["port.open"] = { own_port, "absent" }, ["port.open_i2c"] = { -1 },
  ["port.select_i2c"] = { own_descriptor }, ["http_server.listen"] = { 0 },
  ["service.send"] = { "absent" },
  ["editor.new"] = { "history" },
  ["curl.start"] = { "http://" .. own_address }, ["mosquitto.connect"] = { own_address },
}
local NAMES_NOTHING = { true, {}, print, io.stdin }

local kept, types, callables, names = {}, {}, {}, {}

local function add_callables(prefix, members, receiver)
  for name, fn in pairs(members) do
    if type(fn) == "function" then
      callables[prefix .. name] = { fn = fn, receiver = receiver, name = prefix .. name }
    end
  end
  names = sorted_keys(callables)
end

local function keep(object)
  local metatable = debug.getmetatable(object)
  local name = metatable.__name
  local ok, width, height = pcall(function() return object:size() end)
  if ok and width * height > LARGEST_AREA then return end
  if not kept[name] then
    kept[name] = {}
    table.insert(types, name)
    add_callables(name .. ":", metatable, name)
    local methods = metatable.__index
    add_callables(name .. ":", type(methods) == "table" and methods or debug.getuservalue(object), name)
  end
  table.insert(kept[name], 1, object)
  kept[name][MOST_KEPT + 1] = nil
end

local function any_value(callable, place)
  local targets = place == 1 and TARGETS[callable.name]
  if targets then return any(random(3) == 1 and NAMES_NOTHING or targets) end
  if place == 1 and callable.receiver and random(8) > 1 then return any(kept[callable.receiver]) end
  local choice = random(20)
  if choice == 1 then return nil end
  if choice == 2 then return any { coroutine.create(meddling()), { any(kept[any(types)]) } } end
  return any(choice < 6 and JUNK or choice < 11 and kept[any(types)] or VALUES)
end

local function take_results(callable, ok, ...)
  for index = 1, ok and select("#", ...) or 0 do
    local result = select(index, ...)
    if type(result) == "userdata" then keep(result) end
  end
  if ok and callable.name == "port.open" and ... then uv.fs_close((select(2, ...))) end
  return ok, (...)
end

local function call(callable, arguments)
  local outer = current
  current = arguments
  local ok, problem = take_results(callable, pcall(callable.fn, table.unpack(arguments, 1, arguments.n)))
  current = outer
  if ok then callable.good = table.move(arguments, 1, arguments.n, 1, { n = arguments.n }) end
  return ok, problem
end

local function arguments_for(callable)
  local good = callable.good
  local arguments = { n = good and good.n or random(0, MOST_ARGUMENTS) }
  for place = 1, MOST_ARGUMENTS do
    if good then arguments[place] = good[place] else arguments[place] = any_value(callable, place) end
  end
  return arguments
end

-- Arguments that chance would take too long to find.
local EXAMPLES = {
  ["model.new"] = function() return "GLT240128", "8.3", { scroll_clears = true } end,
  ["graphics.nine_slice"] = function() return canvas:copy(), 1, 1, 1, 1, 20, 20 end,
  ["curl.start"] = function() return "http://" .. own_address, "POST", "A: b", "body", 100 end,
  ["mosquitto.connect"] = function() return own_address, "id", 30, "me", "word", false, nil, "t", "x", 1 end,
  ["port.open"] = function() return own_port, 19200 end,
  ["perilune.canvas:crop"] = function() return canvas:copy(), 1, 1, 5, 5 end,
  ["perilune.port:set_baud"] = function()
    for _, port in ipairs(kept["perilune.port"]) do port:close() end
    collectgarbage()
    return select(2, take_results(callables["port.open"], true, core.port.open(own_port, 19200))), 9600
  end,
  ["perilune.model:encode"] = function()
    return core.model.new("GLT240128"), table.unpack(any {
      { "draw_bitmap_direct", 1, 2, canvas:bitmap() }, { "update_label", 1, "é" },
      { "delete_file", "font", 9 },
    })
  end,
}

local function lettered()
  local model = core.model.new("GLT240128")
  local frame = core.frame.new(model)
  frame:text(0, 0, core.graphics.builtin_font("5x7"), "Hé")
  return model, frame
end

EXAMPLES["planner.script"] = function()
  local model, frame = lettered()
  return model, { frame:blank(), frame }, frame
end

EXAMPLES["perilune.planner:refresh"] = function()
  local model, frame = lettered()
  return core.planner.new(model), frame, 30
end

EXAMPLES["perilune.planner:provide"] = function()
  local model, frame = lettered()
  return core.planner.new(model), frame:assets()[1], 7
end

-- Changes the argument that was refused until the call is taken, so as to get past the checks.
local function find_good_arguments(callable)
  local example = EXAMPLES[callable.name]
  local arguments = example and table.pack(example()) or arguments_for(callable)
  for _ = 1, MOST_TRIES do
    local ok, problem = call(callable, arguments)
    if ok then return end
    local place = math.min(tonumber(tostring(problem):match("argument #(%d+)")) or random(4), MOST_ARGUMENTS)
    if random(10) == 1 then place = random(place) end
    arguments[place], arguments.n = any_value(callable, place), math.max(arguments.n, place)
  end
end

local meddlers = 0

function meddle()
  local victim = current and current[random(3)]
  if meddlers > 1 or type(victim) ~= "userdata" or victim == io.stdin then return end
  meddlers = meddlers + 1
  local receiver, methods = debug.getmetatable(victim).__name, {}
  for _, name in ipairs(names) do
    if callables[name].receiver == receiver then table.insert(methods, callables[name]) end
  end
  local method = any(methods)
  local arguments = arguments_for(method)
  arguments[1] = victim
  pcall(method.fn, table.unpack(arguments, 1, math.max(1, arguments.n)))
  collectgarbage("step")
  meddlers = meddlers - 1
end

local BALLAST, interruptions = ("x"):rep(1 << 17), 0

-- The collector is brought to the brink of its next run, so that the call itself sets it off.
local function amid_finalisers(callable, arguments)
  collectgarbage("step")
  local brink = math.floor(collectgarbage("count") * 1024) // 100 - random(100, 300)
  setmetatable({}, { __gc = function()
    if current ~= arguments then return end
    interruptions = interruptions + 1
    meddle()
  end })
  local _ = BALLAST:sub(1, brink)
  call(callable, arguments)
end

-- The collector waits, since Lua drops a finaliser that it has no memory to call, and that is a leak.
local function short_of_memory(callable, arguments)
  local thread, most = coroutine.create(call), math.floor(collectgarbage("count") * 1024) + random(3000)
  collectgarbage("stop")
  pcall(core.guard.resume, thread, 60, false, most, "", callable, arguments)
  collectgarbage("restart")
end

local function restock()
  font = core.graphics.builtin_font("5x7")
  for _, name in ipairs { "GLT240128", "VK204-25" } do
    local model = core.model.new(name)
    local frame, link = core.frame.new(model), core.link.new()
    frame:text(0, 0, model.kind == "graphic" and font or nil, "Hé")
    link:start(0, model, 19200, { named = true, traced = true })
    link:receive(0, "\122\134\122\122\134\1\5\5")
    local planner, emulator = core.planner.new(model), core.emulator.new(model, 19200)
    for _, object in ipairs { model, frame, link, planner, emulator } do keep(object) end
  end
  keep(canvas:copy())
  keep(font)
  keep(assert(core.font_files.load_font(core.graphics.encode_font(font, { 65, 72 }, 65))))
end

math.randomseed(seed)
collectgarbage("generational", 1)
for name, module in pairs(core) do add_callables(name .. ".", module) end
for _ = 1, rounds do
  for _, name in ipairs(names) do
    local callable = callables[name]
    for _ = 1, MOST_SEARCHES do
      if random(8) == 1 or not callable.good then restock() end
      find_good_arguments(callable)
      if callable.good then break end
    end
    for _ = 1, CALLS do
      local manner = any { call, call, call, amid_finalisers, amid_finalisers, short_of_memory }
      local arguments, place = arguments_for(callable), random(MOST_ARGUMENTS)
      if arguments.n > 0 and random(4) > 1 then place = random(arguments.n) end
      -- A number in place of a string is converted, which may be what sets the collector off.
      local converted = manner == amid_finalisers and type(arguments[place]) == "string" and place > 1
      arguments[place] = converted and random(1 << 40) or any_value(callable, place)
      arguments.n = math.max(arguments.n, place)
      manner(callable, arguments)
    end
  end
end

for name, metatable in pairs(debug.getregistry()) do
  local methods = tostring(name):find("^perilune%.") and type(metatable) == "table" and metatable.__index
  if type(methods) == "table" and next(methods) and not kept[name] then print("never made", name) end
end
for _, name in ipairs(names) do
  if not callables[name].good then print("never taken", name) end
end
own_pty:close()
print(("%d functions and methods survived, %d times interrupted"):format(#names, interruptions))
