-- Spells out the conversation with a display, a line for each command, reply and event.
local disassembler = require "perilune.display.disassembler"
local inspect = require "perilune.util.inspect"
local log = require "perilune.util.log"

---@param destination true|fun(line: string) true is standard error
---@return perilune.LinkObserver
return function(destination)
  local write = destination == true and log.write or destination
  local trace = {}

  function trace.sent(items, own)
    for _, item in ipairs(items) do
      write(("> %s%s"):format(disassembler.line(item), own and "  -- link" or ""))
    end
  end

  function trace.event(name, event) write(("< %s %s"):format(name, inspect(event))) end

  function trace.reply(name, ...)
    local values = table.pack(...)
    for index = 1, values.n do values[index] = inspect(values[index]) end
    write(("< %s: %s"):format(name, table.concat(values, ", ")))
  end

  return trace
end
