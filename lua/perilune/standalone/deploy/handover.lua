-- Lets a live app borrow a display that holds a deployed one. Nothing is written to flash.
local handover = {}

--- The script that stops the deployed app, if the display has one and it is whole.
local function stop_script(store)
  local id, scripts = store and tonumber(store.manifest.values.stop), {}
  for _, entry in ipairs(id and store.manifest.deployed or {}) do
    if entry.kind == "script" and not entry.pending then scripts[entry.id] = entry end
  end
  return id and scripts[0] and scripts[id] and scripts[id].id
end

--- Stops the deployed app now, and whenever the display restarts and so starts it again.
---@param runner perilune.Runner one that has just started
---@return function hand_back to call once the runner has stopped
function handover.begin(runner)
  -- An exit before the display has been read does what a power-up would, which is never wrong.
  local display, may_hold_app = runner.display, true
  runner.painter:before_drawing(function(store)
    local id = stop_script(store)
    may_hold_app = id ~= nil
    if id then display:run_script(id) end
  end)
  return function()
    if may_hold_app and display.connected and display.model:has("run_script") then display:run_script(0) end
  end
end

return handover
