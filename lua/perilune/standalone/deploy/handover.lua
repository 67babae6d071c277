-- Lets a live app use a display that holds a deployed one. No file is changed.
local marker = require "perilune.standalone.deploy.marker"

local handover = {}

local UNSTOPPABLE = "the deployed app's stop script is missing, so its keys and outputs may still act; "
  .. "deploy it again, or take it off with perilune deploy --remove"

--- The script that stops the deployed app, if the display has one and it is whole.
local function stop_script(store, runner)
  local id = store and tonumber(store.manifest.values.stop)
  if not id then return nil end
  local scripts = {}
  for _, entry in ipairs(store.manifest.deployed) do
    if entry.kind == "script" and not entry.pending then scripts[entry.id] = entry end
  end
  if scripts[0] and scripts[id] then return scripts[id].id end
  if scripts[0] then runner:log(UNSTOPPABLE) end
end

--- Stops the deployed app now, and whenever the display restarts and so starts it again.
---@param runner perilune.Runner one that has just started
---@return function hand_back to call once the runner has stopped
function handover.begin(runner)
  local display = runner.display
  -- If the runner stops before it has read the display, script 0 is run, as it would be at power-up.
  local may_hold_app = true
  local has_handed_back = false
  runner:before_drawing(function(read_store)
    local id = marker.read(display)
    if has_handed_back then return end -- the runner stopped while the marker was being read
    if not id then -- an app that the first release deployed leaves none
      local store = read_store()
      if store == false then return end
      id = stop_script(store, runner)
    end
    may_hold_app = id ~= nil
    if id then display:run_script(id) end
  end)
  return function()
    has_handed_back = true
    if may_hold_app and display.connected and display.model:has("run_script") then display:run_script(0) end
  end
end

return handover
