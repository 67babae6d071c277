-- Reads the bytecode of a Lua 5.4 function, as `string.dump` writes it.
local bytecode = {}

--- Every operand is decoded in each of the ways that some opcode reads it.
---@class perilune.Instruction
---@field op string the opcode's name in Lua's lopcodes.h
---@field a integer
---@field b integer
---@field c integer
---@field k boolean
---@field bx integer
---@field ax integer
---@field where perilune.Origin

---@class perilune.Prototype
---@field parameters integer
---@field is_vararg boolean
---@field registers integer
---@field code perilune.Instruction[] from 1
---@field constants any[] from 0, as are the next two
---@field upvalues { in_register: boolean, index: integer }[]
---@field prototypes perilune.Prototype[]

local OPCODES = {}
for name in ([[
  MOVE LOADI LOADF LOADK LOADKX LOADFALSE LFALSESKIP LOADTRUE LOADNIL GETUPVAL SETUPVAL GETTABUP GETTABLE
  GETI GETFIELD SETTABUP SETTABLE SETI SETFIELD NEWTABLE SELF ADDI ADDK SUBK MULK MODK POWK DIVK IDIVK BANDK
  BORK BXORK SHRI SHLI ADD SUB MUL MOD POW DIV IDIV BAND BOR BXOR SHL SHR MMBIN MMBINI MMBINK UNM BNOT NOT
  LEN CONCAT CLOSE TBC JMP EQ LT LE EQK EQI LTI LEI GTI GEI TEST TESTSET CALL TAILCALL RETURN RETURN0
  RETURN1 FORLOOP FORPREP TFORPREP TFORCALL TFORLOOP SETLIST CLOSURE VARARG VARARGPREP EXTRAARG
]]):gmatch("%S+") do
  table.insert(OPCODES, name)
end

--- Signed operands are stored with these added.
bytecode.BIAS = { b = 127, c = 127, bx = 65535, ax = 16777215 }

-- The signature, the version and the sizes, a sample integer and float, and the count of upvalues.
local HEADER_SIZE = 15 + ("=jnB"):packsize()
local FALSE, TRUE, INTEGER, FLOAT, SHORT_STRING, LONG_STRING = 1, 17, 3, 19, 4, 20
local ABSOLUTE_LINE = -128

local Reader = {}
Reader.__index = Reader

function Reader:unpack(format)
  local value
  value, self.position = string.unpack("=" .. format, self.bytes, self.position)
  return value
end

--- Seven bits to a byte, with the top bit set in the last byte.
function Reader:size()
  local size = 0
  repeat
    local byte = self:unpack("B")
    size = size << 7 | byte & 127
  until byte >= 128
  return size
end

function Reader:string()
  local size = self:size()
  if size == 0 then return nil end
  return self:unpack("c" .. size - 1)
end

--- A count, and then that many items. The list starts at index `first`.
function Reader:list(first, read_item, ...)
  local list = {}
  for index = first, first + self:size() - 1 do list[index] = read_item(self, ...) end
  return list
end

function Reader:instruction()
  local word = self:unpack("I4")
  return {
    op = OPCODES[(word & 127) + 1], a = word >> 7 & 255, k = word >> 15 & 1 == 1, b = word >> 16 & 255,
    c = word >> 24, bx = word >> 15, ax = word >> 7,
  }
end

function Reader:constant()
  local tag = self:unpack("B")
  if tag == INTEGER then return self:unpack("j") end
  if tag == FLOAT then return self:unpack("n") end
  if tag == SHORT_STRING or tag == LONG_STRING then return self:string() end
  if tag == TRUE or tag == FALSE then return tag == TRUE end
  return nil
end

function Reader:upvalue()
  local in_register = self:unpack("B") == 1
  return { in_register = in_register, index = self:unpack("Bx") }
end

function Reader:absolute_line()
  self:size()
  return self:size()
end

function Reader:skip_local()
  self:string()
  self:size()
  self:size()
end

--- Each instruction's line is a step from the one before, or else the next of the absolute lines.
function Reader:add_lines(code, source, line)
  local steps = self:list(1, Reader.unpack, "b")
  local absolute = self:list(1, Reader.absolute_line)
  for index, instruction in ipairs(code) do
    local step = steps[index] or 0
    line = step == ABSOLUTE_LINE and table.remove(absolute, 1) or line + step
    instruction.where = { source = source, currentline = math.max(1, line) }
  end
end

function Reader:prototype(outer_source)
  local source = self:string() or outer_source
  local first_line = self:size()
  self:size()
  local prototype = {}
  prototype.parameters = self:unpack("B")
  prototype.is_vararg = self:unpack("B") ~= 0
  prototype.registers = self:unpack("B")
  prototype.code = self:list(1, Reader.instruction)
  prototype.constants = self:list(0, Reader.constant)
  prototype.upvalues = self:list(0, Reader.upvalue)
  prototype.prototypes = self:list(0, Reader.prototype, source)
  self:add_lines(prototype.code, source, first_line)
  self:list(1, Reader.skip_local)
  self:list(1, Reader.string)
  return prototype
end

---@param dump string from `string.dump`
---@return perilune.Prototype
function bytecode.read(dump)
  return setmetatable({ bytes = dump, position = HEADER_SIZE + 1 }, Reader):prototype("=?")
end

return bytecode
