-- Runs an app's code in an interpreter that follows the state's fields through it. Each value carries
-- a taint: the fields that it was computed from, and those that decided the branches which led to it.
--
-- Trying some combinations of fields could never show that they are independent, since a view may
-- look for just one of millions. Their taints meet in such a view whatever their values are.
local bytecode = require "perilune.standalone.compiler.trace.bytecode"
local frames = require "perilune.standalone.compiler.trace.frame"
local heaps = require "perilune.standalone.compiler.trace.heap"
local natives = require "perilune.standalone.compiler.trace.natives"
local origin = require "perilune.util.origin"

local trace = {}

---@class perilune.TraceOptions
---@field library table the globals that the app is given
---@field constants table<any, integer> what the app made at load time
---@field is_drawing fun(): boolean whether a view or a widget is running, rather than a handler
---@field on_dependency fun(taint: integer, where: perilune.Origin) a view has combined these fields
---@field unusable? any a value that no traced function may be given

---@class perilune.Tracer: perilune.TraceOptions
---@field heap perilune.Heap
---@field read integer the taint of all that handlers have read since `begin_input`
---@field written integer the fields that they have assigned
---@field view_changed boolean whether they have changed a variable or table that the view made
---@field drawn table<function, integer> what each callback has read while drawing
---@field fuel integer how many more instructions may run
---@field obstacle? { what: string, where: perilune.Origin? } why the trace ended early
local Tracer = {}
Tracer.__index = Tracer

local FUEL = 1000000

---@param options perilune.TraceOptions
---@return perilune.Tracer
function trace.new(options)
  local self = setmetatable(options, Tracer)
  self.heap = heaps.new(options.constants)
  self.call_native = natives.caller(options.library)
  self.closures = setmetatable({}, { __mode = "k" })
  self.drawn = setmetatable({}, { __mode = "k" })
  self.prototypes = {}
  self:begin_input()
  return self
end

--- Ends the trace with an error.
---@param what string the code that cannot be followed
---@param where? perilune.Origin
function Tracer:give_up(what, where)
  self.obstacle = self.obstacle or { what = what, where = where }
  error("the trace cannot follow " .. what, 0)
end

--- Forgets what earlier handlers did.
function Tracer:begin_input()
  self.read = 0
  self.written = 0
  self.view_changed = false
  self.fuel = FUEL
end

local function untainted(...)
  local list = table.pack(...)
  list.taints = {}
  for index = 1, list.n do list.taints[index] = 0 end
  list.count_taint = 0
  return list
end

--- The closure for a function that the app made at load time, or false for any other function.
local function closure_of(self, fn)
  local info = debug.getinfo(fn, "Su")
  info.currentline = 1
  if info.what == "C" or not origin.is_in_app(info) then return false end
  local dump, cells = string.dump(fn), {}
  self.prototypes[dump] = self.prototypes[dump] or bytecode.read(dump)
  for number = 1, info.nups do
    local _, value = debug.getupvalue(fn, number)
    cells[number - 1] = { values = { value }, taints = {}, index = 1, is_constant = true }
  end
  return { prototype = self.prototypes[dump], cells = cells }
end

--- Calls a function for traced code.
---@param frame perilune.TracedFrame the caller
---@param fn any
---@param arguments perilune.TaintedList
---@return perilune.TaintedList
function Tracer:call(frame, fn, arguments)
  if type(fn) ~= "function" then frame:give_up("a call of something that is not a function") end
  if self.closures[fn] == nil then self.closures[fn] = closure_of(self, fn) end
  local closure = self.closures[fn]
  if not closure then return self.call_native(frame, fn, arguments) end
  return frames.run(self, closure, arguments, frame.mode, frame.condition)
end

local function check_arguments(self, prototype, arguments)
  for index = 1, prototype.is_vararg and arguments.n or prototype.parameters do
    if self.unusable and rawequal(arguments[index], self.unusable) then
      self:give_up("a handler that takes a touch's coordinates", prototype.code[1].where)
    end
  end
end

--- A real function for a closure that traced code has made, which widgets can call.
---@param closure perilune.TracedClosure
---@return function
function Tracer:wrap(closure)
  local function wrapper(...)
    local arguments, read_before = untainted(...), self.read
    check_arguments(self, closure.prototype, arguments)
    local mode = self.is_drawing() and "callback" or "handler"
    if mode == "callback" then self.read = 0 end
    local results = frames.run(self, closure, arguments, mode, 0)
    if mode == "callback" then
      -- Its caller may look inside whatever it returns.
      for index = 1, results.n do
        self.read = self.read | self.heap:contents(results[index], function() return 0 end)
      end
      self.drawn[wrapper] = (self.drawn[wrapper] or 0) | self.read
      self.read = self.read | read_before
    end
    return table.unpack(results, 1, results.n)
  end
  self.closures[wrapper] = closure
  return wrapper
end

--- A function that runs a view, and returns its first result with that result's taint.
---@param view function one of the app's
---@return fun(...): any, integer
function Tracer:view(view)
  local closure, histories = closure_of(self, view), {}
  return function(...)
    if not closure then self:give_up("a view that is not the app's own function") end
    self.fuel = FUEL
    self.heap:begin_view(histories)
    local results = frames.run(self, closure, untainted(...), "view", 0)
    return results[1], results.taints[1] or results.count_taint
  end
end

return trace
