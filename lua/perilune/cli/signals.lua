-- The signals that ask a subcommand to stop.
local uv = require "perilune.util.loop"

local signals = {}

--- Calls `fn` from the loop at each of them.
---@param fn function
---@return function cancel
function signals.on_stop(fn)
  local handles = {}
  for index, name in ipairs { "sigint", "sigterm", "sighup" } do
    handles[index] = uv.new_signal()
    handles[index]:start(name, fn)
  end
  return function()
    while handles[1] do table.remove(handles):close() end
  end
end

return signals
