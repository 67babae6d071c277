-- Perilune's own files on one display, as its manifest lists them.
--
-- A file is announced in the manifest before its first byte is sent and confirmed after its last. So
-- whenever the cable is pulled, the next run knows every file of ours and trusts none that is half written.
--
-- Functions that use the display wait for it, and return nil and a message when that fails.
local directories = require "perilune.display.storage.directory"
local files = require "perilune.display.storage.files"
local manifest = require "perilune.display.storage.manifest"
local manifest_files = require "perilune.display.storage.manifest_files"

local store = {}

---@class perilune.Store
---@field manifest perilune.Manifest change it, then call `save`
---@field private directory perilune.Directory
---@field private manifest_files perilune.ManifestFiles
---@field private largest integer? the size of the largest file to write for the manifest
local Store = {}
Store.__index = Store

---@class perilune.NewFile
---@field kind string
---@field bytes string
---@field id integer? a free one is chosen if this is absent
---@field kept boolean? as in its entry

-- The ids below these belong to the factory, or to the boot script.
local LOWEST_ID = { font = 3, bitmap = 2 }
local HIGHEST_SHORT_ID = 255

-- The page size of 8.x firmware is not documented, so this one is generous.
local LEGACY_PAGE, LEGACY_FILES, PAGE = 64, 64, 256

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

--- As `files.get_checked`.
---@param kind perilune.FileKind
---@param id integer
---@param is_valid fun(bytes: string): any
---@return string?, string?
function Store:read(kind, id, is_valid) return self.directory:read(kind, id, is_valid) end

--- Whether an entry's file reads back as it was written. Nil and a message if it cannot be read.
---@param entry perilune.ManifestEntry
---@return boolean?, string?
function Store:is_intact(entry)
  local function is_ours(bytes) return manifest.checksum(bytes) == entry.checksum end
  local bytes, problem = self:read(entry.kind, entry.id, is_ours)
  return bytes and is_ours(bytes), problem
end

---@param operations? table stands in for `perilune.display.storage.files` from now on
function Store:use(operations) self.directory:use(operations) end

--- How many files the display has, ours or not.
---@return integer
function Store:count() return self.directory:count() end

---@class perilune.StoreOptions
---@field listing? perilune.ListedFile[] the directory, if it has just been read
---@field earlier? perilune.Store is the result, its manifest unread, if the directory is as it was
---@field files? table stands in for `perilune.display.storage.files` in all that the store does
---@field largest? integer a manifest that is larger than this is written as several files

--- Reads the directory and the manifest, and writes nothing. Entries whose file has gone, or has
--- been replaced by one of another size, are left out.
---@param display perilune.Display
---@param options? perilune.StoreOptions
---@return perilune.Store?
---@return string?
function store.open(display, options)
  options = options or {}
  local listing, problem = options.listing, nil
  if not listing then listing, problem = (options.files or files).list(display) end
  if not listing then return nil, problem end
  local earlier = options.earlier
  if earlier and earlier.directory:matches(listing) then
    earlier:use(options.files)
    return earlier
  end
  local directory = directories.new(display, listing, options.files)
  local opened, result = manifest_files.open(directory)
  if not opened then return nil, result end
  local self = setmetatable({
    directory = directory, manifest_files = opened, manifest = result, largest = options.largest,
  }, Store)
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
  if kind == "bitmap" and self.manifest_files:has(id) then return "manifest" end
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
function Store:size_of(kind, id) return self.directory:size_of(kind, id) end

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
  local highest = math.min(manifest_files.first_id(self.directory.model), below or math.huge) - 1
  if kind == "font" or kind == "script" then highest = math.min(highest, HIGHEST_SHORT_ID) end
  for id = highest, LOWEST_ID[kind] or 1, -1 do
    if not self:size_of(kind, id) then return id end
  end
end

--- Whether a run that was cut short left a second manifest behind.
---@return boolean
function Store:has_old_copies() return self.manifest_files:has_old() end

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
function Store:footprint(size) return store.footprint(self.directory.model, size) end

local function room_for(self, sizes)
  local bytes = 0
  for _, size in ipairs(sizes) do bytes = bytes + self:footprint(size) end
  return { bytes = bytes, files = #sizes }
end

--- The room that the manifest needs in order to list `count` more files. An old one stays until the new
--- one is whole.
---@param count integer
---@return perilune.Room
function Store:room_for_manifest(count)
  local old = room_for(self, self.manifest_files:current_sizes())
  local new = room_for(self, manifest.sizes(self.manifest, count, self.largest))
  return {
    bytes = new.bytes + math.max(old.bytes, new.bytes), files = new.files + math.max(old.files, new.files),
  }
end

--- The room for more files, after leaving enough to write the manifest that lists `count` more.
---@param count integer
---@return perilune.Room?
---@return string?
function Store:room(count)
  local free, problem = self.directory:free()
  if not free then return nil, problem end
  local places = store.most_files(self.directory.model) - self.directory:count()
  local taken, needed = room_for(self, self.manifest_files:sizes()), self:room_for_manifest(count)
  return { bytes = free - needed.bytes + taken.bytes, files = places - needed.files + taken.files }
end

--- Writes `self.manifest` to the display. A manifest that lists nothing is taken off instead.
---@return true?
---@return string?
function Store:save()
  local contents = self.manifest
  if not (contents.assets[1] or contents.deployed[1] or next(contents.values)) then
    return self.manifest_files:replace {}
  end
  contents.generation = contents.generation + 1
  return self.manifest_files:replace(manifest.to_files(contents, self.largest))
end

--- Deletes files of ours and drops their entries; the next `save` records that.
---@param entries perilune.ManifestEntry[]
---@return true?
---@return string?
function Store:remove(entries)
  for _, entry in ipairs(table.move(entries, 1, #entries, 1, {})) do
    local ok, problem = self.directory:remove(entry.kind, entry.id)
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
    if self:size_of(file.kind, id) then
      return nil, ("%s %d is already on the display"):format(file.kind, id)
    end
    self.directory:reserve(file.kind, id, #file.bytes)
    entries[index] = {
      kind = file.kind,
      id = id,
      size = #file.bytes,
      checksum = manifest.checksum(file.bytes),
      pending = true,
      kept = file.kept,
    }
  end
  table.move(entries, 1, #entries, #section + 1, section)
  local ok, problem = self:save()
  return ok and entries, problem
end

--- Only XModem has a checksum, so without it a file is read back. The display has echoed every byte by
--- then, so the file may be used meanwhile.
local function put_whole(self, entry, bytes, on_progress, on_damage)
  local directory = self.directory
  local ok, problem
  if directory.model:has("xmodem_upload_file") then
    ok, problem = directory:create(entry.kind, entry.id, bytes, on_progress)
  else
    ok, problem = directory:create_checked(entry.kind, entry.id, bytes, {
      on_progress = on_progress,
      on_sent = function() entry.pending = false end,
      on_damage = function()
        entry.pending = true
        if on_damage then on_damage(entry) end
      end,
    })
  end
  entry.pending = not ok
  return ok, problem
end

--- Uploads files, in order, and lists them in a section of the manifest. After a failure, open the
--- store again to learn what arrived.
---@param section "assets"|"deployed"
---@param new_files perilune.NewFile[]
---@param on_progress (fun(sent: integer, total: integer, between_files: boolean): any)? between
--- files it may wait, and may stop the upload by returning true
---@param on_damage fun(entry: perilune.ManifestEntry)? for a file that `find` has offered, and that has
--- since read back wrong
---@return perilune.ManifestEntry[]? # one for each file
---@return string?
function Store:add(section, new_files, on_progress, on_damage)
  on_progress = on_progress or function() end
  local entries, problem = announce(self, self.manifest[section], new_files)
  if not entries then return nil, problem end
  local sent, total = 0, 0
  for _, entry in ipairs(entries) do total = total + entry.size end
  local function during_file(part) on_progress(sent + part, total, false) end
  for index, entry in ipairs(entries) do
    if on_progress(sent, total, true) then return nil, "the upload was stopped" end
    local ok, failure = put_whole(self, entry, new_files[index].bytes, during_file, on_damage)
    if not ok then return nil, failure end
    sent = sent + entry.size
  end
  on_progress(total, total, true)
  local ok, failure = self:save()
  return ok and entries, failure
end

return store
