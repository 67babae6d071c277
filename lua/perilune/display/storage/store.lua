-- Perilune's own files on one display, as its manifest lists them.
--
-- A file is announced in the manifest before its first byte is sent and confirmed after its last,
-- and a new manifest is whole before the old one goes. So whenever the cable is pulled, the next
-- run knows every file of ours and trusts none that is half written.
--
-- Every function here waits for the display, and returns nil and a message when that fails.
local files = require "perilune.display.storage.files"
local manifest = require "perilune.display.storage.manifest"
local models = require "perilune.core.model"

local store = {}

---@class perilune.Store
---@field manifest perilune.Manifest change it, then call `save`
---@field private display perilune.Display
---@field private files table the functions of `perilune.display.storage.files`, or stand-ins
---@field private sizes table<string, integer> every file on the display, by `name_of`
---@field private copies integer[] the ids of our manifests, whole or damaged
---@field private current integer? the id of the one that counts
local Store = {}
Store.__index = Store

---@class perilune.NewFile
---@field kind string
---@field bytes string
---@field id integer? a free one is chosen if this is absent

-- A manifest is a bitmap with one of the highest ids, which files never take.
local MANIFEST_IDS = 16
store.MANIFEST_IDS = MANIFEST_IDS

local MOST_READS, MOST_WRITES = 4, 2

-- The ids below these belong to the factory, or to the boot script.
local LOWEST_ID = { font = 3, bitmap = 2 }
local HIGHEST_SHORT_ID = 255
local HIGHEST_LEGACY_ID = 127

-- The page size of 8.x firmware is not documented, so this one is generous.
local LEGACY_PAGE, LEGACY_FILES, PAGE = 64, 64, 256

local function name_of(kind, id) return kind .. " " .. id end

local function first_manifest_id(model)
  local highest = model.legacy and HIGHEST_LEGACY_ID or models.HIGHEST_FILE_ID
  return highest + 1 - MANIFEST_IDS
end

local function keep_if(entries, wanted)
  local count = 0
  for index = 1, #entries do
    local entry = entries[index]
    entries[index] = nil
    if wanted(entry) then
      count = count + 1
      entries[count] = entry
    end
  end
end

local function read(operations, display, kind, id, is_valid, on_progress)
  local before
  for _ = 1, MOST_READS do
    local bytes, problem = operations.get(display, kind, id, on_progress)
    if not bytes or bytes == before or is_valid(bytes) then return bytes, problem end
    before = bytes
  end
  return nil, ("%s reads differently each time; check the cable"):format(name_of(kind, id))
end

--- Reads a file until it is valid, or twice the same. Older firmware has no check of its own, and
--- noise on the line must not pass for a changed file.
---@param display perilune.Display
---@param kind string
---@param id integer
---@param is_valid fun(bytes: string): any
---@param on_progress? perilune.Progress
---@return string?
---@return string?
function store.read(display, kind, id, is_valid, on_progress)
  return read(files, display, kind, id, is_valid, on_progress)
end

--- As `store.read`.
---@param kind perilune.FileKind
---@param id integer
---@param is_valid fun(bytes: string): any
---@return string?, string?
function Store:read(kind, id, is_valid) return read(self.files, self.display, kind, id, is_valid) end

local function read_copy(self, id)
  local bytes, problem = self:read("bitmap", id, manifest.decode)
  if not bytes then return nil, problem end
  local contents, reason = manifest.decode(bytes)
  if reason == "newer" then
    return nil, "a newer Perilune wrote this display's manifest; upgrade to use its storage"
  end
  if reason ~= "foreign" then table.insert(self.copies, id) end
  if contents and (not self.current or contents.generation > self.manifest.generation) then
    self.manifest = contents
    self.current = id
  end
  return true
end

local function matches_listing(self, listing)
  local count = 0
  for _ in pairs(self.sizes) do count = count + 1 end
  for _, file in ipairs(listing) do
    if self:size_of(file.kind, file.id) ~= file.size then return false end
  end
  return count == #listing
end

--- Reads the directory and the manifest, and writes nothing. Entries whose file has gone, or has
--- been replaced by one of another size, are left out.
---@param display perilune.Display
---@param earlier? perilune.Store is the result, its manifest unread, if the directory is as it was
---@param operations? table stands in for `perilune.display.storage.files` in all that the store does
---@return perilune.Store?
---@return string?
function store.open(display, earlier, operations)
  operations = operations or files
  local listing, problem = operations.list(display)
  if not listing then return nil, problem end
  if earlier and matches_listing(earlier, listing) then return earlier end
  local self = setmetatable({
    display = display, files = operations, manifest = manifest.new(), sizes = {}, copies = {},
  }, Store)
  for _, file in ipairs(listing) do
    self.sizes[name_of(file.kind, file.id)] = file.size
    local in_place = file.kind == "bitmap" and file.id >= first_manifest_id(display.model)
    if in_place and manifest.could_have_size(file.size) then
      local ok, failure = read_copy(self, file.id)
      if not ok then return nil, failure end
    end
  end
  local function present(entry) return self:size_of(entry.kind, entry.id) == entry.size end
  keep_if(self.manifest.assets, present)
  keep_if(self.manifest.deployed, present)
  return self
end

--- Whose a file is, as far as the manifest tells.
---@param kind string
---@param id integer
---@return ("manifest"|"assets"|"deployed")?
function Store:section_of(kind, id)
  for _, copy in ipairs(kind == "bitmap" and self.copies or {}) do
    if copy == id then return "manifest" end
  end
  for _, section in ipairs { "assets", "deployed" } do
    for _, entry in ipairs(self.manifest[section]) do
      if entry.kind == kind and entry.id == id then return section end
    end
  end
end

--- The size of whatever file has this id, ours or not.
---@param kind string
---@param id integer
---@return integer?
function Store:size_of(kind, id) return self.sizes[name_of(kind, id)] end

--- The entries of both sections of the manifest.
---@return perilune.ManifestEntry[]
function Store:entries()
  local assets, deployed = self.manifest.assets, self.manifest.deployed
  return table.move(deployed, 1, #deployed, #assets + 1, table.move(assets, 1, #assets, 1, {}))
end

--- A file of ours, in either section, that has been written whole.
---@param kind string
---@param size integer
---@param checksum fun(): integer asked only if the size matches
---@return perilune.ManifestEntry?
function Store:find(kind, size, checksum)
  for _, section in ipairs { self.manifest.assets, self.manifest.deployed } do
    for _, entry in ipairs(section) do
      local alike = entry.size == size and entry.kind == kind and not entry.pending
      if alike and entry.checksum == checksum() then return entry end
    end
  end
end

--- An id that no file has. Ids are handed out from the top, away from those that people choose.
---@param kind string
---@param below integer? only ids under this one
---@return integer?
function Store:free_id(kind, below)
  local highest = math.min(first_manifest_id(self.display.model), below or math.huge) - 1
  if kind == "font" or kind == "script" then highest = math.min(highest, HIGHEST_SHORT_ID) end
  for id = highest, LOWEST_ID[kind] or 1, -1 do
    if not self:size_of(kind, id) then return id end
  end
end

--- Whether a run that was cut short left a second manifest behind.
---@return boolean
function Store:has_old_copies() return #self.copies > (self.current and 1 or 0) end

---@class perilune.Room
---@field bytes integer
---@field files integer

--- The flash that a file takes.
---@param model perilune.Model
---@param size integer
---@return integer
function store.footprint(model, size)
  local page = model.legacy and LEGACY_PAGE or PAGE
  return (size + page - 1) // page * page
end

---@param model perilune.Model
---@return integer
function store.most_files(model) return model.legacy and LEGACY_FILES or math.maxinteger end

---@param size integer
---@return integer
function Store:footprint(size) return store.footprint(self.display.model, size) end

--- The room for more files, after leaving enough to write the manifest that lists `count` more.
---@param count integer
---@return perilune.Room?
---@return string?
function Store:room(count)
  local free, problem = self.files.free(self.display)
  if not free then return nil, problem end
  local places = store.most_files(self.display.model)
  for _ in pairs(self.sizes) do places = places - 1 end
  for _, id in ipairs(self.copies) do
    free = free + self:footprint(self:size_of("bitmap", id))
    places = places + 1
  end
  local copy = self:footprint(manifest.size(self.manifest, count))
  return { bytes = free - 2 * copy, files = places - 2 }
end

local function remove_file(self, kind, id)
  local ok, problem = self.files.remove(self.display, kind, id)
  if ok then self.sizes[name_of(kind, id)] = nil end
  return ok, problem
end

local function remove_old_copies(self)
  for _, id in ipairs(self.copies) do
    if id ~= self.current then
      local ok, problem = remove_file(self, "bitmap", id)
      if not ok then return nil, problem end
    end
  end
  self.copies = { self.current }
  return true
end

local function write_copy(self)
  local first = first_manifest_id(self.display.model)
  for id = first + MANIFEST_IDS - 1, first, -1 do
    if not self:size_of("bitmap", id) then
      self.manifest.generation = self.manifest.generation + 1
      local bytes = manifest.encode(self.manifest)
      local ok, problem = self.files.create(self.display, "bitmap", id, bytes)
      if not ok then return nil, problem end
      self.sizes[name_of("bitmap", id)] = #bytes
      table.insert(self.copies, id)
      local kept, failure = self:read("bitmap", id, manifest.decode)
      if kept ~= bytes then return nil, failure or "the display did not keep the manifest as sent" end
      self.current = id
      return true
    end
  end
  return nil, ("Perilune's manifest needs two free bitmap ids from %d up"):format(first)
end

--- Writes `self.manifest` to the display. A manifest that lists nothing is taken off instead.
---@return true?
---@return string?
function Store:save()
  local ok, problem = remove_old_copies(self)
  if not ok then return nil, problem end
  local contents = self.manifest
  if contents.assets[1] or contents.deployed[1] or next(contents.values) then
    ok, problem = write_copy(self)
    if not ok then return nil, problem end
  else
    self.current = nil
  end
  return remove_old_copies(self)
end

--- Deletes files of ours and drops their entries; the next `save` records that.
---@param entries perilune.ManifestEntry[]
---@return true?
---@return string?
function Store:remove(entries)
  for _, entry in ipairs(table.move(entries, 1, #entries, 1, {})) do
    local ok, problem = remove_file(self, entry.kind, entry.id)
    if not ok then return nil, problem end
    self:disown(entry)
  end
  return true
end

--- Drops an entry and leaves its file alone.
---@param entry perilune.ManifestEntry
function Store:disown(entry)
  local function other(candidate) return candidate ~= entry end
  keep_if(self.manifest.assets, other)
  keep_if(self.manifest.deployed, other)
end

local function announce(self, section, new_files)
  local entries = {}
  for index, file in ipairs(new_files) do
    local id = file.id or self:free_id(file.kind)
    if not id then return nil, ("the display has no free %s id"):format(file.kind) end
    local name = name_of(file.kind, id)
    if self.sizes[name] then return nil, name .. " is already on the display" end
    self.sizes[name] = #file.bytes
    entries[index] = {
      kind = file.kind,
      id = id,
      size = #file.bytes,
      checksum = manifest.checksum(file.bytes),
      pending = true,
    }
  end
  table.move(entries, 1, #entries, #section + 1, section)
  local ok, problem = self:save()
  return ok and entries, problem
end

-- Only XModem has a check of its own, so without it a file is read back.
local function put_whole(self, entry, bytes, on_progress)
  for attempt = 1, MOST_WRITES do
    local send = attempt == 1 and self.files.create or self.files.put
    local ok, problem = send(self.display, entry.kind, entry.id, bytes, on_progress)
    if not ok or self.display.model:has("xmodem_upload_file") then return ok, problem end
    local kept, failure = self:read(entry.kind, entry.id, function(copy) return copy == bytes end)
    if not kept then return nil, failure end
    if kept == bytes then return true end
  end
  return nil, ("the display does not keep %s as sent"):format(name_of(entry.kind, entry.id))
end

--- Uploads files, in order, and lists them in a section of the manifest. After a failure, open the
--- store again to learn what arrived.
---@param section "assets"|"deployed"
---@param new_files perilune.NewFile[]
---@param on_progress (fun(sent: integer, total: integer, between_files: boolean): any)? between
--- files it may wait, and may stop the upload by returning true
---@return perilune.ManifestEntry[]? # one for each file
---@return string?
function Store:add(section, new_files, on_progress)
  on_progress = on_progress or function() end
  local entries, problem = announce(self, self.manifest[section], new_files)
  if not entries then return nil, problem end
  local sent, total = 0, 0
  for _, entry in ipairs(entries) do total = total + entry.size end
  local function during_file(part) on_progress(sent + part, total, false) end
  for index, entry in ipairs(entries) do
    if on_progress(sent, total, true) then return nil, "the upload was stopped" end
    local ok, failure = put_whole(self, entry, new_files[index].bytes, during_file)
    if not ok then return nil, failure end
    sent = sent + entry.size
    entry.pending = false
  end
  on_progress(total, total, true)
  local ok, failure = self:save()
  return ok and entries, failure
end

return store
