-- Finds which of a display's files are Perilune's. The manifest says so, but someone may have
-- replaced one since with another of the same size, so each is read before it is run or removed.
local manifest = require "perilune.display.storage.manifest"
local placement = require "perilune.standalone.placement"

local survey = {}

---@class perilune.SurveyedFile
---@field kind string
---@field id integer
---@field checksum integer? none if it was found half written
---@field is_read boolean?
---@field entry perilune.ManifestEntry

--- The files of a section of the manifest, without reading them. The list can also be indexed by
--- `placement.name`.
---@param entries perilune.ManifestEntry[]
---@return perilune.SurveyedFile[]
function survey.listed(entries)
  local ours = {}
  for index, entry in ipairs(entries) do
    local file = { kind = entry.kind, id = entry.id, checksum = entry.checksum, entry = entry }
    ours[index] = file
    ours[placement.name(entry.kind, entry.id)] = file
  end
  return ours
end

local function drop(ours, foreign)
  ours[placement.name(foreign.kind, foreign.id)] = nil
  for index, file in ipairs(ours) do
    if file == foreign then return table.remove(ours, index) end
  end
end

--- Reads the files that need it and have not been read yet. Those that are not ours are dropped from
--- the list and the manifest. Nothing is written.
---@param store perilune.Store
---@param ours perilune.SurveyedFile[]
---@param needs_reading? fun(file: perilune.SurveyedFile): any all do by default
---@param on_progress? fun(done: integer, total: integer)
---@return integer? count of those read
---@return string?
function survey.read(store, ours, needs_reading, on_progress)
  local unread = {}
  local done = 0
  local total = 0
  for _, file in ipairs(ours) do
    if not file.is_read and (not needs_reading or needs_reading(file)) then
      table.insert(unread, file)
      total = total + file.entry.size
    end
  end
  for _, file in ipairs(unread) do
    local function is_whole(bytes) return manifest.checksum(bytes) == file.checksum end
    local bytes, problem = store:read(file.kind, file.id, is_whole)
    if not bytes then return nil, problem end
    file.is_read = true
    if not is_whole(bytes) then file.checksum = nil end
    done = done + file.entry.size
    if not (file.checksum or file.entry.pending) then
      store:disown(file.entry)
      drop(ours, file)
    end
    if on_progress then on_progress(done, total) end
  end
  return #unread
end

return survey
