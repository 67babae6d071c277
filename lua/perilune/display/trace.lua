-- Spells out the conversation with a display, a line for each command and event.
local disassembler = require "perilune.disassembler"
local inspect = require "perilune.cli.inspect"
local report = require "perilune.cli.report"

local trace = {}

---@class perilune.Trace
---@field private write fun(line: string)
local Trace = {}
Trace.__index = Trace

---@param destination true|fun(line: string) true is standard error
---@return perilune.Trace
function trace.new(destination)
  local function log(line) report.log("%s", line) end
  return setmetatable({ write = destination == true and log or destination }, Trace)
end

---@param model perilune.Model
---@param bytes string
---@param own boolean the link sent them for itself
function Trace:sent(model, bytes, own)
  for _, item in ipairs((model:decode(bytes))) do
    self.write(("> %s%s"):format(disassembler.line(item), own and "  -- link" or ""))
  end
end

---@param name string
---@param event table
function Trace:event(name, event) self.write(("< %s %s"):format(name, inspect(event))) end

---@param name string the command
---@return any ... the values, as given
function Trace:reply(name, ...)
  local values = table.pack(...)
  for index = 1, values.n do values[index] = inspect(values[index]) end
  self.write(("< %s: %s"):format(name, table.concat(values, ", ")))
  return ...
end

return trace
