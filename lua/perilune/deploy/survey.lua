-- Finds which of a display's files are a deployed app's. Someone may have replaced one since, so
-- each is read before it is relied on or removed.
local manifest = require "perilune.storage.manifest"
local placement = require "perilune.deploy.placement"

local survey = {}

---@class perilune.SurveyedFile: perilune.CompiledFile
---@field bytes string? none if it is half written
---@field entry perilune.ManifestEntry

--- Those files of one section of the manifest that are still ours; the others leave the manifest.
--- The list can also be indexed by `placement.name`. Nothing is written.
---@param store perilune.Store
---@param section "assets"|"deployed"
---@param on_progress fun(done: integer, total: integer)
---@return perilune.SurveyedFile[]?
---@return string?
function survey.take(store, section, on_progress)
  local entries, ours, done, total = store.manifest[section], {}, 0, 0
  entries = table.move(entries, 1, #entries, 1, {})
  for _, entry in ipairs(entries) do total = total + entry.size end
  for _, entry in ipairs(entries) do
    local function is_whole(bytes) return manifest.checksum(bytes) == entry.checksum end
    local bytes, problem = store:read(entry.kind, entry.id, is_whole)
    if not bytes then return nil, problem end
    if is_whole(bytes) or entry.pending then
      local file =
        { kind = entry.kind, id = entry.id, bytes = is_whole(bytes) and bytes or nil, entry = entry }
      ours[#ours + 1], ours[placement.name(entry.kind, entry.id)] = file, file
    else
      store:disown(entry)
    end
    done = done + entry.size
    on_progress(done, total)
  end
  return ours
end

return survey
