-- Decides when a running app's `persist` fields are read from its state file and written to it.
local autosave = {}

local SAVE_DELAY_MS = 500
local RETRY_DELAY_MS = 5000

---@class perilune.Autosave
---@field private runner perilune.Runner
---@field private open_file? fun(main: string): perilune.StateFile?, string?
---@field private file? perilune.StateFile
---@field private cancel_save? function
---@field private cancel_retry? function
local Autosave = {}
Autosave.__index = Autosave

---@param runner perilune.Runner
---@param open_file? fun(main: string): perilune.StateFile?, string? without it, nothing is saved
---@return perilune.Autosave
function autosave.new(runner, open_file)
  return setmetatable({ runner = runner, open_file = open_file }, Autosave)
end

local function persistent_fields(self) return self.runner.program.definition.persist end

local function is_in_use(self) return self.file and #persistent_fields(self) > 0 end

--- Opens the state file, unless that is done or the app has no use for one.
---@return string? problem
function Autosave:open()
  if self.file or not self.open_file or #persistent_fields(self) == 0 then return nil end
  local problem
  self.file, problem = self.open_file(self.runner.program.path)
  return problem
end

--- Gives their saved values to the fields that have just taken their initial ones.
---@param added table<string, any> by name
function Autosave:restore(added)
  local problem = self:open()
  if problem then self.runner:log(problem) end
  if not self.file then return end
  local fields = {}
  for _, field in ipairs(persistent_fields(self)) do
    if added[field] ~= nil then table.insert(fields, field) end
  end
  self.file:restore(self.runner.session.state, fields)
end

--- Returns false if it is worth trying again.
local function save_now(self)
  if self.cancel_save then self.cancel_save() end
  if self.cancel_retry then self.cancel_retry() end
  self.cancel_save, self.cancel_retry = nil, nil
  if not is_in_use(self) then return true end
  local definition = self.runner.program.definition
  return self.file:save(self.runner.session.state, definition.persist, definition.state)
end

local function save_after(self, ms)
  return self.runner.clock:after(ms, self.runner:protect(function()
    if not save_now(self) then self.cancel_retry = save_after(self, RETRY_DELAY_MS) end
  end))
end

--- Saves soon, so that a burst of changes costs one write.
function Autosave:save_soon()
  if is_in_use(self) and not self.cancel_save then self.cancel_save = save_after(self, SAVE_DELAY_MS) end
end

--- Saves for the last time.
function Autosave:close() save_now(self) end

return autosave
