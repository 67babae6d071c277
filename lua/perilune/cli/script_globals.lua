-- What `perilune exec` and `perilune repl` give a script, and how they end it.
local connect = require "perilune.cli.connect"
local displays = require "perilune.display"
local owners = require "perilune.data.owner"

local script_globals = {}

--- Lets brokers and displays take what is queued for them, and closes them.
---@return true? ok
---@return string? message
function script_globals.finish()
  local delivered, delivery_problem = owners.end_script()
  local closed, close_problem = displays.close_all()
  if delivered and closed then return true end
  return nil, close_problem or delivery_problem
end

--- Lua's own `os.exit` runs no finalizers, so it would leave the script's programs running.
local function tidy_up_on_exit()
  local exit = os.exit
  rawset(os, "exit", function(...)
    if owners.can_wait() then owners.end_script() end
    local children = package.loaded["perilune.data.child_process"]
    if children then children.end_all() end
    exit(...)
  end)
end

--- Defines `perilune`, and `display` and `emulator`, which open from the options when first used.
---@param args table
function script_globals.define(args)
  require("perilune.cli.options").model(args) -- wrong options are refused before anything runs
  rawset(_G, "perilune", require "perilune")
  tidy_up_on_exit()
  local opened
  setmetatable(_G, {
    __index = function(_, name)
      if name ~= "display" and name ~= "emulator" then return nil end
      if not opened then
        local display, emulator = connect.open(args)
        opened = { display = display, emulator = emulator }
      end
      return opened[name]
    end,
  })
end

return script_globals
