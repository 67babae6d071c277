-- Lets a live app borrow a display that holds a deployed one. Nothing is written to flash.
local stores = require "perilune.storage.store"
local task = require "perilune.task"

local handover = {}

local LOOK_LIMIT_MS = 200

---@class perilune.Handover
---@field private runner perilune.Runner
---@field private holds_app? boolean
local Handover = {}
Handover.__index = Handover

--- The script that stops the deployed app, if the display has one and it is whole.
local function stop_script(display)
  local store = display.model:has("run_script") and stores.open(display)
  local id, scripts = store and tonumber(store.manifest.values.stop), {}
  for _, entry in ipairs(id and store.manifest.deployed or {}) do
    if entry.kind == "script" and not entry.pending then scripts[entry.id] = entry end
  end
  return id and scripts[0] and scripts[id] and scripts[id].id
end

--- It may be another display after each restart, so it is asked afresh.
local function take(self)
  local runner, turn = self.runner, {}
  self.turn, self.holds_app = turn, nil
  local id = stop_script(runner.display)
  if self.turn ~= turn then return end
  self.holds_app = not not id
  if not id or runner.stopped then return end
  runner.display:run_script(id)
  runner.painter:forget()
  runner:refresh()
end

--- Stops the deployed app now and whenever the display restarts, which starts it again.
---@param runner perilune.Runner one that has started
---@return perilune.Handover
function handover.begin(runner)
  local self = setmetatable({ runner = runner }, Handover)
  local function again() take(self) end
  self.listeners = { runner.display:on("reset", again), runner.display:on("connect", again) }
  task.spawn(again)
  return self
end

--- Starts the deployed app again, if there is one. The runner must have stopped.
function Handover:finish()
  local display = self.runner.display
  for _, cancel in ipairs(self.listeners) do cancel() end
  display.clock:run_until(function() return self.holds_app ~= nil end, LOOK_LIMIT_MS)
  self.turn = nil
  if self.holds_app and display.connected then display:run_script(0) end
end

return handover
