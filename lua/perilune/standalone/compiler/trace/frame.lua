-- One call of an app's function, run an instruction at a time with a taint beside each value.
local branches = require "perilune.standalone.compiler.trace.branches"
local instructions = require "perilune.standalone.compiler.trace.instructions"

local frame = {}

--- Arguments or results.
---@class perilune.TaintedList
---@field [integer] any
---@field n integer
---@field taints integer[]
---@field count_taint integer what decides how many there are

--- A variable that closures share. It is a register of a frame until that closes it.
---@class perilune.Cell
---@field values table
---@field taints table
---@field index integer
---@field is_constant? boolean the app made it at load time

---@class perilune.TracedClosure
---@field prototype perilune.Prototype
---@field cells perilune.Cell[] from 0

---@alias perilune.TraceMode "view"|"callback"|"handler" a callback is called by other code while drawing

---@class perilune.TracedFrame: perilune.TracedClosure
---@field tracer perilune.Tracer
---@field heap perilune.Heap
---@field mode perilune.TraceMode
---@field values any[] the registers, from 0
---@field taints integer[]
---@field condition integer what decided that the current instruction runs
---@field next integer
---@field extra_arguments perilune.TaintedList
---@field results_from integer the first register of the latest results of an unfixed number
---@field private branch_ends? integer where `condition` returns to the caller's
local Frame = {}
Frame.__index = Frame

--- The instruction that is running.
---@return perilune.Instruction
function Frame:instruction() return self.prototype.code[self.at] end

--- Ends the trace.
---@param what string the code that cannot be followed
function Frame:give_up(what) self.tracer:give_up(what, self:instruction().where) end

---@param index integer
---@param value any
---@param taint integer
function Frame:set(index, value, taint)
  self.values[index] = value
  self.taints[index] = taint | self.condition
  self.tracer.read = self.tracer.read | taint
end

---@param distance integer
function Frame:jump(distance) self.next = self.next + distance end

--- Says that what this run of a view does next depends on some fields together. Runs that vary them one
--- at a time would not show all that it can do.
---@param taint integer
function Frame:depend_on(taint)
  if self.mode == "view" then self.tracer.on_dependency(taint | self.condition, self:instruction().where) end
end

--- Says that the path from here depends on something. So does all that any path may assign.
---@param taint integer
function Frame:branch_on(taint)
  if taint & ~self.condition == 0 then return end
  local instruction, is_outermost = self:instruction(), self.condition == 0
  self.condition = self.condition | taint
  self:depend_on(taint)
  if not is_outermost then return end
  instruction.extent = instruction.extent or branches.extent(self.prototype, self.at)
  self.branch_ends = instruction.extent.last
  for index in next, instruction.extent.assigned do self.taints[index] = (self.taints[index] or 0) | taint end
end

--- Some registers as a list.
---@param first integer
---@param count? integer by default, up to the last of the latest results
---@return perilune.TaintedList
function Frame:gather(first, count)
  local list = { n = count or self.top - first, taints = {}, count_taint = count and 0 or self.top_taint }
  for index = 1, list.n do
    list[index] = self.values[first + index - 1]
    list.taints[index] = self.taints[first + index - 1] or 0
  end
  return list
end

--- Puts a list in registers.
---@param first integer
---@param count? integer by default, all of it
---@param list perilune.TaintedList
function Frame:scatter(first, count, list)
  for index = 1, count or list.n do
    self:set(first + index - 1, list[index], list.taints[index] or list.count_taint)
  end
  if count then return end
  self.results_from = first
  self.top = first + list.n
  self.top_taint = list.count_taint
end

--- Takes note of an object that the current instruction has made.
---@generic T
---@param object T
---@return T
function Frame:adopt(object)
  local is_in_every_run = self.mode == "view" and self.condition == 0
  self.heap:add(object, self.mode == "view" and "view" or "callback", is_in_every_run and self:instruction())
  return object
end

---@param subject any
---@param key any
---@return any value, integer taint
function Frame:index(subject, key)
  local taint = self.heap:slot(subject, key)
  if type(key) == "table" then taint = taint | self.heap:contents(key) end
  return subject[key], taint
end

--- Gives up unless a change to this object can be followed.
---@param object any
---@param taint integer what decides the change
function Frame:check_change(object, taint)
  self:depend_on(taint)
  self.tracer.read = self.tracer.read | taint
  local maker = self.heap:maker_of(object)
  if self.heap.constants[object] then self:give_up("a change outside state") end
  if self.mode ~= "handler" and maker ~= self.mode then self:give_up("a change to a table while drawing") end
  if not maker then self:adopt(object) end
  if self.mode == "handler" and maker == "view" then self.tracer.view_changed = true end
end

---@param subject any
---@param subject_taint integer
---@param key any
---@param key_taint integer
---@param value any
---@param taint integer
function Frame:assign(subject, subject_taint, key, key_taint, value, taint)
  local heap, tracer = self.heap, self.tracer
  if type(subject) ~= "table" or key == nil then self:give_up("a wrong assignment") end
  local condition = self.condition | subject_taint | key_taint
  self:check_change(subject, condition | taint)
  if heap:maker_of(subject) == "state" then
    tracer.written = tracer.written | heap:slot(subject, key) | heap:contents(rawget(subject, key))
    -- Moving a table copies the fields inside it, without any of them being read.
    tracer.read = tracer.read | heap:contents(value)
  else
    if key_taint ~= 0 then heap:spread(subject, condition) end
    heap:assign(subject, key, value, taint | condition, condition)
  end
  subject[key] = value
end

---@param index integer
---@param value any
---@param taint integer
function Frame:set_upvalue(index, value, taint)
  local cell = self.cells[index]
  if cell.is_constant then self:give_up("a change outside state") end
  if self.mode == "callback" or self.mode == "view" and self.condition ~= 0 then
    self:give_up("a conditional change to an outer function's variable")
  end
  cell.values[cell.index] = value
  cell.taints[cell.index] = taint | self.condition
  if self.mode == "handler" then self.tracer.view_changed = true end
end

--- A function that shares this frame's variables.
---@param prototype perilune.Prototype
---@return function
function Frame:closure(prototype)
  local cells = {}
  for number, upvalue in next, prototype.upvalues do
    local index = upvalue.index
    if upvalue.in_register then
      self.open[index] = self.open[index] or { values = self.values, taints = self.taints, index = index }
      cells[number] = self.open[index]
    else
      cells[number] = self.cells[index]
    end
  end
  return self.tracer:wrap { prototype = prototype, cells = cells }
end

--- Lets the variables from a register upwards outlive their block.
---@param first integer
function Frame:close(first)
  for index, cell in next, self.open do
    if index >= first then
      cell.values = { [index] = self.values[index] }
      cell.taints = { [index] = self.taints[index] }
      self.open[index] = nil
    end
  end
end

---@param arguments perilune.TaintedList
---@param fn any
---@param taint integer the function's own
---@return perilune.TaintedList
function Frame:call(arguments, fn, taint)
  local before = self.condition
  self:depend_on(taint)
  self.condition = before | taint
  local results = self.tracer:call(self, fn, arguments)
  self.condition = before
  return results
end

local function extra_arguments(arguments, parameters)
  local list = { n = math.max(0, arguments.n - parameters), count_taint = arguments.count_taint }
  list.taints = table.move(arguments.taints, parameters + 1, arguments.n, 1, {})
  return table.move(arguments, parameters + 1, arguments.n, 1, list)
end

--- Runs a function to its end.
---@param tracer perilune.Tracer
---@param closure perilune.TracedClosure
---@param arguments perilune.TaintedList
---@param mode perilune.TraceMode
---@param condition integer what decided that it is called
---@return perilune.TaintedList results
function frame.run(tracer, closure, arguments, mode, condition)
  local prototype, code = closure.prototype, closure.prototype.code
  local self = setmetatable({
    tracer = tracer, heap = tracer.heap, prototype = prototype, cells = closure.cells, mode = mode,
    condition = condition, values = {}, taints = {}, open = {}, at = 1, next = 1,
  }, Frame)
  self:scatter(0, prototype.parameters, arguments)
  if prototype.is_vararg then self.extra_arguments = extra_arguments(arguments, prototype.parameters) end
  local results
  repeat
    local at = self.next
    if at == self.branch_ends then
      self.condition = 0
      self.branch_ends = nil
    end
    self.at = at
    self.next = at + 1
    tracer.fuel = tracer.fuel - 1
    if tracer.fuel < 0 then self:give_up("code that runs this long") end
    results = instructions[code[at].op](self, code[at])
  until results
  for index = 1, results.n do results.taints[index] = results.taints[index] | self.condition end
  results.count_taint = results.count_taint | self.condition
  return results
end

return frame
