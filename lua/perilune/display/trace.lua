-- Spells out the conversation with a display, a line for each command and event.
local disassembler = require "perilune.disassembler"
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

local function spell(value)
  if type(value) ~= "string" then return tostring(value) end
  local shown = value:sub(1, 200):gsub('[^ !#-Z^-~]', function(byte)
    return ("\\%03d"):format(byte:byte())
  end)
  return ('"%s"%s'):format(shown, #value > 200 and ("...[%d bytes]"):format(#value) or "")
end

---@param name string
---@param event table
function Trace:event(name, event)
  local fields = {}
  for key, value in pairs(event) do table.insert(fields, ("%s = %s"):format(key, spell(value))) end
  table.sort(fields)
  self.write(("< %s%s"):format(name, #fields > 0 and " { " .. table.concat(fields, ", ") .. " }" or ""))
end

---@param name string
---@param bytes string
function Trace:reply(name, bytes)
  local numbers = table.concat({ bytes:byte(1, 16) }, " ")
  self.write(("< %s: %s%s"):format(name, numbers, #bytes > 16 and (" ...[%d bytes]"):format(#bytes) or ""))
end

return trace
