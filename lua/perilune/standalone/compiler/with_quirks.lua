-- Makes a model that is like another, except in some quirks.
local models = require "perilune.core.model"

---@param model perilune.Model
---@param changes table<string, boolean|integer>
---@return perilune.Model one that is not rotated
return function(model, changes)
  local quirks = {}
  for name, value in pairs(model.quirks) do quirks[name] = value end
  for name, value in pairs(changes) do quirks[name] = value end
  return models.new(model.name, model.firmware, quirks)
end
