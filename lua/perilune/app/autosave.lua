-- Decides when a running app's `persist` fields are read from its state file and written to it.
local saved_false = require "perilune.app.saved_false"

local autosave = {}

local SAVE_DELAY_MS = 500
local RETRY_DELAY_MS = 5000

---@alias perilune.OpenStore fun(main: string, fields: string[]): perilune.StateFile?, string?

---@class perilune.Autosave
---@field private runner perilune.Runner
---@field private open_file? perilune.OpenStore
---@field private file? perilune.StateFile
---@field private cancel_save? function
---@field private cancel_retry? function
local Autosave = {}
Autosave.__index = Autosave

---@param runner perilune.Runner
---@param open_file? perilune.OpenStore without it, nothing is saved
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
  self.file, problem = self.open_file(self.runner.program.path, persistent_fields(self))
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

local function initial_value(self, field) return self.runner.program.definition.state[field] end

local function doubtful_fields(self)
  local fields = {}
  if not (self.file and self.runner.session) then return fields end
  for _, field in ipairs(persistent_fields(self)) do
    if self.file:is_doubtful(self.runner.session.state, field, initial_value(self, field)) then
      table.insert(fields, field)
    end
  end
  return fields
end

local function reset(self, field)
  self.file:reset(self.runner.session.state, field, initial_value(self, field))
  self.runner.session:invalidate()
  self:save_soon()
end

--- Whether a field holds a saved false that may not suit the app. See saved_false.lua.
---@return boolean
function Autosave:has_doubts() return doubtful_fields(self)[1] ~= nil end

--- Resets a saved false that has made the view fail.
---@return boolean found whether the view is worth trying again
function Autosave:fix_view()
  local field = saved_false.blamed_by_view(self.runner.session, doubtful_fields(self))
  if field then reset(self, field) end
  return field ~= nil
end

--- Whether a saved false seems to have made a handler fail.
---@param failure perilune.AppFailure
---@return boolean
function Autosave:is_to_blame(failure)
  return saved_false.blamed_by_message(failure.message, doubtful_fields(self))[1] ~= nil
end

--- Resets each saved false that seems to have made a handler fail.
---@param failure perilune.AppFailure
function Autosave:fix_handler(failure)
  for _, field in ipairs(saved_false.blamed_by_message(failure.message, doubtful_fields(self))) do
    reset(self, field)
  end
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
