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

--- The files of a section of the manifest, taken at its word. The list can also be indexed by
--- `placement.name`.
---@param entries perilune.ManifestEntry[]
---@return perilune.SurveyedFile[]
function survey.listed(entries)
  local ours = {}
  for index, entry in ipairs(entries) do
    local file = { kind = entry.kind, id = entry.id, checksum = entry.checksum, entry = entry }
    ours[index], ours[placement.name(entry.kind, entry.id)] = file, file
  end
  return ours
end

local function drop(ours, stranger)
  ours[placement.name(stranger.kind, stranger.id)] = nil
  for index, file in ipairs(ours) do
    if file == stranger then return table.remove(ours, index) end
  end
end

--- Reads the files that are doubted, unless they have been read. Those that are not ours leave the
--- list and the manifest. Nothing is written.
---@param store perilune.Store
---@param ours perilune.SurveyedFile[]
---@param is_doubted? fun(file: perilune.SurveyedFile): any all are by default
---@param on_progress? fun(done: integer, total: integer)
---@return integer? count of those read
---@return string?
function survey.read(store, ours, is_doubted, on_progress)
  local doubted, done, total = {}, 0, 0
  for _, file in ipairs(ours) do
    if not file.is_read and (not is_doubted or is_doubted(file)) then
      doubted[#doubted + 1], total = file, total + file.entry.size
    end
  end
  for _, file in ipairs(doubted) do
    local function is_whole(bytes) return manifest.checksum(bytes) == file.checksum end
    local bytes, problem = store:read(file.kind, file.id, is_whole)
    if not bytes then return nil, problem end
    file.is_read, file.checksum, done = true, is_whole(bytes) and file.checksum or nil, done + file.entry.size
    if not (file.checksum or file.entry.pending) then
      store:disown(file.entry)
      drop(ours, file)
    end
    if on_progress then on_progress(done, total) end
  end
  return #doubted
end

return survey
