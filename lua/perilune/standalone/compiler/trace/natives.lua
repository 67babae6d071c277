-- Calls the functions that are not the app's own: Lua's libraries and Perilune's. They run untraced,
-- so their results are taken to depend on all that they were given, unless a rule here knows better.
local widget = require "perilune.ui.widget"

local natives = {}

--- A function that calls another from the app's own line, so that widgets and notes name that line.
local function caller_at(instruction)
  if not instruction.caller then
    local where = instruction.where
    local text = "local pack = ... return function(fn, ...)" .. ("\n"):rep(where.currentline - 1)
      .. " return pack(fn(...)) end"
    instruction.caller = load(text, where.source, "t", {})(table.pack)
  end
  return instruction.caller
end

--- Gives every result one taint.
local function tainted(results, taint, count_taint)
  results.taints = {}
  for index = 1, results.n do results.taints[index] = taint end
  results.count_taint = count_taint
  return results
end

local function taint_of_arguments(frame, arguments)
  local taint = frame.condition | arguments.count_taint
  for index = 1, arguments.n do taint = taint | arguments.taints[index] end
  return taint
end

local function invoke(frame, fn, arguments)
  return caller_at(frame:instruction())(fn, table.unpack(arguments, 1, arguments.n))
end

--- For a function that does not look inside its arguments.
local function shallow(frame, fn, arguments)
  local taint = taint_of_arguments(frame, arguments)
  return tainted(invoke(frame, fn, arguments), taint, taint)
end

--- For `next` and its like: which key follows depends only on which keys there are.
local function step(frame, fn, arguments)
  local taint = taint_of_arguments(frame, arguments) | frame.heap:shape(arguments[1])
  local results = tainted(invoke(frame, fn, arguments), taint, taint)
  if results[1] ~= nil then results.taints[2] = taint | frame.heap:slot(arguments[1], results[1]) end
  return results
end

local HAS_CONTENTS = { table = true, userdata = true, ["function"] = true }

local function is_new(heap, value)
  return HAS_CONTENTS[type(value)] and not (heap:maker_of(value) or heap.constants[value])
end

--- Only the table library changes tables of the state, but any function may change what the app has
--- made since: it may draw on a canvas, or advance an iterator.
local function note_changes(frame, objects, taint, promises)
  for _, object in pairs(objects) do
    local maker = frame.heap:maker_of(object)
    if maker and (maker ~= "state" or promises.changes_table) then
      frame:check_change(object, taint)
      frame.heap:spread(object, taint)
    end
  end
end

--- For a function that may look at all that it is given, and call any function in that.
local function general(frame, fn, arguments, promises)
  local tracer, heap = frame.tracer, frame.heap
  local given, read_before = taint_of_arguments(frame, arguments), tracer.read
  local inside = heap:whole(fn)
  for index = 1, arguments.n do inside = inside | heap:contents(arguments[index]) end
  tracer.read = 0
  local results = invoke(frame, fn, arguments)
  local taint = given | inside | tracer.read
  tracer.read = read_before | taint

  if widget.is_element(results[1]) and is_new(heap, results[1]) then
    -- A widget's constructor. What is inside the element is judged later, a property at a time.
    heap:copy_properties(frame:adopt(results[1]), arguments[1])
    return tainted(results, given, frame.condition)
  end
  if not promises.changes_nothing then
    note_changes(frame, { fn, table.unpack(arguments, 1, arguments.n) }, taint, promises)
  end
  for index = 1, results.n do
    if is_new(heap, results[index]) then frame:adopt(results[index]) end
  end
  return tainted(results, taint, promises.one_result and frame.condition or taint)
end

--- Appending leaves the other items alone.
local function insert(frame, fn, arguments)
  local subject, taints = arguments[1], arguments.taints
  if arguments.n ~= 2 or arguments.count_taint & ~taints[2] ~= 0 or type(subject) ~= "table" then
    return general(frame, fn, arguments, { changes_table = true })
  end
  local length_taint = frame.heap:shape(subject) | taints[1]
  frame.tracer.read = frame.tracer.read | length_taint
  frame:assign(subject, taints[1], #subject + 1, length_taint, arguments[2], taints[2])
  return tainted({ n = 0 }, 0, frame.condition)
end

local function promising(promises)
  return function(frame, fn, arguments) return general(frame, fn, arguments, promises) end
end

local function refusing(name)
  return function(frame) frame:give_up(name) end
end

local UNKNOWN = promising {}

--- A function that calls any native for a frame.
---@param library table the globals that the app is given
---@return fun(frame: perilune.TracedFrame, fn: function, args: perilune.TaintedList): perilune.TaintedList
function natives.caller(library)
  local rules = {}
  local function define(rule, functions)
    for _, fn in pairs(functions) do rules[fn] = rule end
  end
  local reads = promising { changes_nothing = true }
  define(reads, string)
  define(reads, utf8)
  define(reads, { table.unpack, table.pack, rawget, rawlen })
  local gives_one = promising { changes_nothing = true, one_result = true }
  define(gives_one, math)
  define(gives_one, { table.concat, library.tostring, tonumber, string.format, string.rep, string.sub,
    string.upper, string.lower })
  define(promising { changes_table = true }, { table.remove, table.sort, table.move })
  define(shallow, { ipairs, library.pairs, type, select, assert, rawequal })
  define(step, { library.next, (ipairs {}) })
  rules[table.insert] = insert
  -- These hide which code runs, or change what a table's members mean.
  for _, name in ipairs { "pcall", "xpcall", "load", "rawset", "setmetatable", "getmetatable" } do
    rules[library[name]] = refusing(name)
  end
  define(refusing("a coroutine"), coroutine)
  return function(frame, fn, arguments) return (rules[fn] or UNKNOWN)(frame, fn, arguments) end
end

return natives
