-- What each Lua 5.4 instruction does to a frame: to its values, and to their taints.
local BIAS = require("perilune.standalone.compiler.trace.bytecode").BIAS

--- By opcode. One that ends the function returns its results.
---@type table<string, fun(frame: perilune.TracedFrame, i: perilune.Instruction): perilune.TaintedList?>
local instructions = {}

local function nothing() end

-- Operands -----------------------------------------------------------------------------------------

local function register(frame, index) return frame.values[index], frame.taints[index] or 0 end

local function constant(frame, index) return frame.prototype.constants[index], 0 end

local function integer(_, value) return value, 0 end

local function signed(_, value) return value - BIAS.c, 0 end

local function upvalue(frame, index)
  local cell = frame.cells[index]
  return register(cell, cell.index)
end

local function following_argument(frame) return frame.prototype.code[frame.next].ax end

-- Loads --------------------------------------------------------------------------------------------

function instructions.MOVE(frame, i) frame:set(i.a, register(frame, i.b)) end

function instructions.LOADI(frame, i) frame:set(i.a, i.bx - BIAS.bx, 0) end

function instructions.LOADF(frame, i) frame:set(i.a, i.bx - BIAS.bx + 0.0, 0) end

function instructions.LOADK(frame, i) frame:set(i.a, constant(frame, i.bx)) end

function instructions.LOADKX(frame, i) frame:set(i.a, constant(frame, following_argument(frame))) end

function instructions.LOADFALSE(frame, i) frame:set(i.a, false, 0) end

function instructions.LOADTRUE(frame, i) frame:set(i.a, true, 0) end

function instructions.LFALSESKIP(frame, i)
  frame:set(i.a, false, 0)
  frame:jump(1)
end

function instructions.LOADNIL(frame, i)
  for index = i.a, i.a + i.b do frame:set(index, nil, 0) end
end

function instructions.GETUPVAL(frame, i) frame:set(i.a, upvalue(frame, i.b)) end

function instructions.SETUPVAL(frame, i) frame:set_upvalue(i.b, register(frame, i.a)) end

-- Tables -------------------------------------------------------------------------------------------

for name, operands in pairs {
  TABUP = { upvalue, constant }, TABLE = { register, register }, I = { register, integer },
  FIELD = { register, constant },
} do
  local subject_of, key_of = table.unpack(operands)
  instructions["GET" .. name] = function(frame, i)
    local subject, subject_taint = subject_of(frame, i.b)
    local key, key_taint = key_of(frame, i.c)
    local value, taint = frame:index(subject, key)
    frame:set(i.a, value, taint | subject_taint | key_taint)
  end
  instructions["SET" .. name] = function(frame, i)
    local subject, subject_taint = subject_of(frame, i.a)
    local key, key_taint = key_of(frame, i.b)
    frame:assign(subject, subject_taint, key, key_taint, (i.k and constant or register)(frame, i.c))
  end
end

function instructions.SELF(frame, i)
  local subject, subject_taint = register(frame, i.b)
  local method, taint = frame:index(subject, ((i.k and constant or register)(frame, i.c)))
  frame:set(i.a + 1, subject, subject_taint)
  frame:set(i.a, method, taint | subject_taint)
end

function instructions.NEWTABLE(frame, i) frame:set(i.a, frame:adopt({}), 0) end

function instructions.SETLIST(frame, i)
  local list, subject = frame:gather(i.a + 1, i.b > 0 and i.b or nil), frame.values[i.a]
  local offset = i.c + (i.k and following_argument(frame) * 256 or 0)
  frame:depend_on(list.count_taint)
  for index = 1, list.n do
    -- Another run may have fewer results, and leave the last slots empty.
    local condition = i.b == 0 and i.a + index >= frame.results_from and list.count_taint or 0
    frame:assign(subject, condition, offset + index, 0, list[index], list.taints[index])
  end
end

function instructions.LEN(frame, i)
  local subject, taint = register(frame, i.b)
  frame:set(i.a, #subject, taint | frame.heap:shape(subject))
end

-- Operators ----------------------------------------------------------------------------------------

--- A metamethod would run the app's code untraced.
local function plain_operand(frame, value, taint)
  if type(value) == "table" then frame:give_up("an operator on a table") end
  return value, taint
end

local function define_operator(name, operate, right_of)
  instructions[name] = function(frame, i)
    local left, left_taint = plain_operand(frame, register(frame, i.b))
    local right, right_taint = plain_operand(frame, right_of(frame, i.c))
    frame:set(i.a, operate(left, right), left_taint | right_taint)
  end
end

for name, operate in pairs {
  ADD = function(a, b) return a + b end,
  SUB = function(a, b) return a - b end,
  MUL = function(a, b) return a * b end,
  MOD = function(a, b) return a % b end,
  POW = function(a, b) return a ^ b end,
  DIV = function(a, b) return a / b end,
  IDIV = function(a, b) return a // b end,
  BAND = function(a, b) return a & b end,
  BOR = function(a, b) return a | b end,
  BXOR = function(a, b) return a ~ b end,
} do
  define_operator(name, operate, register)
  define_operator(name .. "K", operate, constant)
end
define_operator("ADDI", function(a, b) return a + b end, signed)
define_operator("SHL", function(a, b) return a << b end, register)
define_operator("SHR", function(a, b) return a >> b end, register)
define_operator("SHRI", function(a, b) return a >> b end, signed)
define_operator("SHLI", function(a, b) return b << a end, signed)
define_operator("UNM", function(a) return -a end, integer)
define_operator("BNOT", function(a) return ~a end, integer)

function instructions.NOT(frame, i)
  local value, taint = register(frame, i.b)
  frame:set(i.a, not value, taint)
end

function instructions.CONCAT(frame, i)
  local text, taint = plain_operand(frame, register(frame, i.a + i.b - 1))
  for index = i.a + i.b - 2, i.a, -1 do
    local left, left_taint = plain_operand(frame, register(frame, index))
    text = left .. text
    taint = taint | left_taint
  end
  frame:set(i.a, text, taint)
end

-- Branches -----------------------------------------------------------------------------------------

function instructions.JMP(frame, i) frame:jump(i.ax - BIAS.ax) end

--- The jump that follows a test is skipped unless the outcome is the one that the test names.
local function define_test(name, holds, right_of)
  instructions[name] = function(frame, i)
    local left, left_taint = register(frame, i.a)
    local right, right_taint = right_of(frame, i.b)
    frame:branch_on(left_taint | right_taint)
    if holds(left, right, frame) ~= i.k then frame:jump(1) end
  end
end

local function equal(a, b, frame)
  if type(a) ~= "table" and type(a) ~= "userdata" or type(a) ~= type(b) then return a == b end
  if (debug.getmetatable(a) or {}).__eq or (debug.getmetatable(b) or {}).__eq then
    frame:give_up("a comparison with __eq")
  end
  return rawequal(a, b)
end

local function less(a, b, frame) return plain_operand(frame, a) < plain_operand(frame, b) end

local function at_most(a, b, frame) return plain_operand(frame, a) <= plain_operand(frame, b) end

define_test("EQ", equal, register)
define_test("EQK", equal, constant)
define_test("EQI", equal, signed)
define_test("LT", less, register)
define_test("LTI", less, signed)
define_test("LE", at_most, register)
define_test("LEI", at_most, signed)
define_test("GTI", function(a, b, frame) return less(b, a, frame) end, signed)
define_test("GEI", function(a, b, frame) return at_most(b, a, frame) end, signed)
define_test("TEST", function(a) return not not a end, integer)

function instructions.TESTSET(frame, i)
  local value, taint = register(frame, i.b)
  frame:branch_on(taint)
  local is_true = not not value
  if is_true == i.k then frame:set(i.a, value, taint) else frame:jump(1) end
end

-- Loops --------------------------------------------------------------------------------------------

--- A numeric loop keeps a real one in its first register, so that it counts exactly as Lua does.
local function next_number(frame, i)
  local numbers, taint = register(frame, i.a)
  frame:branch_on(taint)
  local number = numbers()
  frame:set(i.a + 3, number, taint)
  return number
end

function instructions.FORPREP(frame, i)
  local bounds = frame:gather(i.a, 3)
  local numbers = coroutine.wrap(function()
    for number = bounds[1], bounds[2], bounds[3] do coroutine.yield(number) end
  end)
  frame:set(i.a, numbers, bounds.taints[1] | bounds.taints[2] | bounds.taints[3])
  if not next_number(frame, i) then frame:jump(i.bx + 1) end
end

function instructions.FORLOOP(frame, i)
  if next_number(frame, i) then frame:jump(-i.bx) end
end

function instructions.TFORPREP(frame, i)
  if frame.values[i.a + 3] then frame:give_up("a loop that closes a value") end
  frame:jump(i.bx)
end

function instructions.TFORCALL(frame, i)
  frame:scatter(i.a + 4, i.c, frame:call(frame:gather(i.a + 1, 2), register(frame, i.a)))
end

function instructions.TFORLOOP(frame, i)
  local control, taint = register(frame, i.a + 4)
  frame:branch_on(taint)
  if control == nil then return end
  frame:set(i.a + 2, control, taint)
  frame:jump(-i.bx)
end

-- Functions ----------------------------------------------------------------------------------------

--- A count of values is stored plus one, and zero means all of them.
local function count_of(operand) return operand > 0 and operand - 1 or nil end

function instructions.CALL(frame, i)
  frame:scatter(i.a, count_of(i.c), frame:call(frame:gather(i.a + 1, count_of(i.b)), register(frame, i.a)))
end

--- A RETURN of all the results always follows.
function instructions.TAILCALL(frame, i)
  frame:scatter(i.a, nil, frame:call(frame:gather(i.a + 1, count_of(i.b)), register(frame, i.a)))
end

function instructions.RETURN(frame, i) return frame:gather(i.a, count_of(i.b)) end

function instructions.RETURN0(frame, i) return frame:gather(i.a, 0) end

function instructions.RETURN1(frame, i) return frame:gather(i.a, 1) end

function instructions.VARARG(frame, i) frame:scatter(i.a, count_of(i.c), frame.extra_arguments) end

function instructions.CLOSURE(frame, i) frame:set(i.a, frame:closure(frame.prototype.prototypes[i.bx]), 0) end

function instructions.CLOSE(frame, i) frame:close(i.a) end

function instructions.TBC(frame) frame:give_up("a <close> variable") end

for _, name in ipairs { "MMBIN", "MMBINI", "MMBINK", "VARARGPREP", "EXTRAARG" } do
  instructions[name] = nothing
end

return instructions
