-- What `perilune exec` and `perilune repl` put at hand.
local connect = require "perilune.cli.connect"

local script_globals = {}

--- Defines `perilune`, and `display` and `emulator`, which open from the options when first used.
---@param args table
function script_globals.define(args)
  require("perilune.cli.options").model(args) -- wrong options are refused before anything runs
  rawset(_G, "perilune", require "perilune")
  local opened
  setmetatable(_G, {
    __index = function(_, name)
      if name ~= "display" and name ~= "emulator" then return nil end
      opened = opened or { connect.open(args) }
      return opened[name == "display" and 1 or 2]
    end,
  })
end

return script_globals
