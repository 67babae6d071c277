-- The files on a display that hold its manifest. A new manifest is whole before the old one goes, so
-- one of the two counts whenever the cable is pulled.
--
-- Functions that use the display wait for it, and return nil and a message when that fails.
local manifest = require "perilune.display.storage.manifest"
local models = require "perilune.core.model"

local manifest_files = {}

---@class perilune.ManifestFiles
---@field private directory perilune.Directory
---@field private ids table<integer, true> of all that are ours, whole or damaged
---@field private current table<integer, integer> the ids of those that count, by their checksums
local ManifestFiles = {}
ManifestFiles.__index = ManifestFiles

-- They are bitmaps with the highest ids, which other files never take.
manifest_files.IDS = 16

local HIGHEST_LEGACY_ID = 127

-- About what a download takes on the wire besides the file.
local DOWNLOAD_OVERHEAD = 100

---@param model perilune.Model
---@return integer
function manifest_files.first_id(model)
  local highest = model.legacy and HIGHEST_LEGACY_ID or models.HIGHEST_FILE_ID
  return highest + 1 - manifest_files.IDS
end

--- The ids that a manifest may have, from the highest down, for which `wanted` holds.
local function ids_where(directory, wanted)
  local first, ids = manifest_files.first_id(directory.model), {}
  for id = first + manifest_files.IDS - 1, first, -1 do
    if wanted(id, directory:size_of("bitmap", id)) then table.insert(ids, id) end
  end
  return ids
end

local function candidates(directory)
  return ids_where(directory, function(_, size) return size and manifest.could_have_size(size) end)
end

--- About how many bytes `open` must read.
---@param directory perilune.Directory
---@return integer
function manifest_files.bytes_to_read(directory)
  local total = 0
  for _, id in ipairs(candidates(directory)) do
    total = total + DOWNLOAD_OVERHEAD + directory:size_of("bitmap", id)
  end
  return total
end

--- Those that are whole, by their checksums.
local function read_all(self)
  local found = {}
  for _, id in ipairs(candidates(self.directory)) do
    local bytes, problem = self.directory:read_back("bitmap", id, manifest.decode)
    if not bytes then return nil, problem end
    local contents, reason = manifest.decode(bytes)
    if reason == "newer" then
      return nil, "a newer Perilune wrote this display's manifest; upgrade to use its storage"
    end
    if reason ~= "foreign" then self.ids[id] = true end
    if contents then found[manifest.checksum(bytes)] = { id = id, contents = contents } end
  end
  return found
end

local function outranks(file, other)
  if file.contents.generation == other.contents.generation then return file.id > other.id end
  return file.contents.generation > other.contents.generation
end

--- The file of the highest generation counts, with the segments that it names.
local function choose_current(self, found)
  local newest
  for checksum, file in pairs(found) do
    if not newest or outranks(file, found[newest]) then newest = checksum end
  end
  if not newest then return manifest.new() end
  local head, segments = found[newest].contents, {}
  self.current[newest] = found[newest].id
  for _, checksum in ipairs(head.segments or {}) do
    local file = found[checksum]
    if file then
      self.current[checksum] = file.id
      table.insert(segments, file.contents)
    end
  end
  return manifest.join(head, segments)
end

--- Reads them, and writes nothing.
---@param directory perilune.Directory
---@return perilune.ManifestFiles?
---@return perilune.Manifest|string # an empty manifest if there is none, or the message
function manifest_files.open(directory)
  local self = setmetatable({ directory = directory, ids = {}, current = {} }, ManifestFiles)
  local found, problem = read_all(self)
  if not found then return nil, problem end
  return self, choose_current(self, found)
end

---@param id integer a bitmap's
---@return boolean
function ManifestFiles:has(id) return self.ids[id] ~= nil end

--- The sizes of all of them, including old ones.
---@return integer[]
function ManifestFiles:sizes()
  local sizes = {}
  for id in pairs(self.ids) do table.insert(sizes, self.directory:size_of("bitmap", id)) end
  return sizes
end

--- The sizes of those that count.
---@return integer[]
function ManifestFiles:current_sizes()
  local sizes = {}
  for _, id in pairs(self.current) do table.insert(sizes, self.directory:size_of("bitmap", id)) end
  return sizes
end

local function old_ids(self)
  local is_current = {}
  for _, id in pairs(self.current) do is_current[id] = true end
  return ids_where(self.directory, function(id) return self.ids[id] and not is_current[id] end)
end

--- Whether a run that was cut short left some behind that do not count.
---@return boolean
function ManifestFiles:has_old() return old_ids(self)[1] ~= nil end

local function remove_old(self)
  for _, id in ipairs(old_ids(self)) do
    local ok, problem = self.directory:remove("bitmap", id)
    if not ok then return nil, problem end
    self.ids[id] = nil
  end
  return true
end

--- Gives the id that it chose.
local function write_file(self, bytes)
  local directory = self.directory
  local id = ids_where(directory, function(_, size) return not size end)[1]
  if not id then
    local first = manifest_files.first_id(directory.model)
    return nil, ("Perilune's manifest needs more free bitmap ids from %d up"):format(first)
  end
  local function note_id() self.ids[id] = true end
  local ok, problem = directory:create_checked("bitmap", id, bytes, { on_sent = note_id })
  return ok and id, problem
end

--- Puts these in place of the present ones, in order, and keeps any that are there already.
---@param list string[] from `manifest.to_files`; none takes the manifest off
---@return true?, string?
function ManifestFiles:replace(list)
  local ok, problem = remove_old(self)
  if not ok then return nil, problem end
  local written = {}
  for _, bytes in ipairs(list) do
    local checksum = manifest.checksum(bytes)
    local id = self.current[checksum]
    if not id then id, problem = write_file(self, bytes) end
    if not id then return nil, problem end
    written[checksum] = id
  end
  self.current = written
  return remove_old(self)
end

return manifest_files
