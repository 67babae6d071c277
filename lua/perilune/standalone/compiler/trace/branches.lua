-- Finds what a branch in a function controls: where its paths meet again, and what they may assign.
local BIAS = require("perilune.standalone.compiler.trace.bytecode").BIAS

local branches = {}

local function set_of(names)
  local set = {}
  for name in names:gmatch("%S+") do set[name] = true end
  return set
end

local TEST_NAMES = "EQ LT LE EQK EQI LTI LEI GTI GEI TEST "
local TESTS = set_of(TEST_NAMES .. "TESTSET")
local RETURNS = set_of "RETURN RETURN0 RETURN1"
local ASSIGN_NOTHING = set_of(TEST_NAMES .. [[SETUPVAL SETTABUP SETTABLE SETI SETFIELD SETLIST MMBIN MMBINI
  MMBINK CLOSE TBC JMP RETURN RETURN0 RETURN1 TFORPREP EXTRAARG]])
-- These work at the top of the stack, so every register from their first is theirs.
local ASSIGN_UPWARDS = set_of "SELF CALL TAILCALL VARARG FORPREP FORLOOP TFORCALL TFORLOOP"

--- The instructions that may run next. The one after the last stands for the function's return.
local function successors(code, at)
  local instruction = code[at]
  local op = instruction.op
  if TESTS[op] then return { at + 1, at + 2 } end
  if RETURNS[op] then return { #code + 1 } end
  if op == "JMP" then return { at + 1 + instruction.ax - BIAS.ax } end
  if op == "LFALSESKIP" then return { at + 2 } end
  if op == "FORPREP" then return { at + 1, at + 2 + instruction.bx } end
  if op == "TFORPREP" then return { at + 1 + instruction.bx } end
  if op == "FORLOOP" or op == "TFORLOOP" then return { at + 1, at + 1 - instruction.bx } end
  return { at + 1 }
end

local function add_assigned(registers, instruction, prototype)
  local op, last = instruction.op, instruction.a
  if ASSIGN_NOTHING[op] then return end
  if op == "LOADNIL" then last = last + instruction.b end
  if ASSIGN_UPWARDS[op] then last = prototype.registers - 1 end
  for register = instruction.a, last do registers[register] = true end
end

---@class perilune.BranchExtent
---@field last integer the instruction at which all paths from the branch meet
---@field assigned table<integer, true> the registers that any of them may assign before that

--- Follows all paths, always the one that is furthest behind, until only one is left.
---@param prototype perilune.Prototype
---@param at integer the branch's place in the code
---@return perilune.BranchExtent
function branches.extent(prototype, at)
  local code, assigned = prototype.code, {}
  local frontier, seen = { at }, { [at] = true }
  repeat
    table.sort(frontier)
    local current = table.remove(frontier, 1)
    add_assigned(assigned, code[current], prototype)
    for _, following in ipairs(successors(code, current)) do
      if not seen[following] then table.insert(frontier, following) end
      seen[following] = true
    end
  until #frontier <= 1
  return { last = frontier[1] or #code + 1, assigned = assigned }
end

return branches
