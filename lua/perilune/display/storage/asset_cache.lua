-- A running app's fonts and bitmaps on one display. It writes flash only for those that the display
-- lacks. Nothing here is essential: whatever is not stored is drawn directly.
--
-- Frames may be drawn between any two of its transfers, so `id_of` is right at every such moment.
local directories = require "perilune.display.storage.directory"
local display_files = require "perilune.display.storage.files"
local manifest = require "perilune.display.storage.manifest"
local manifest_files = require "perilune.display.storage.manifest_files"
local store = require "perilune.display.storage.store"

local asset_cache = {}

---@class perilune.AssetCache
---@field recalled boolean? the manifest was remembered instead of read, so an audit is due
---@field unread integer? the bytes of a manifest that has yet to be read; until then no file is known
---@field failed boolean? the storage has failed, and is not used again
---@field private display perilune.Display
---@field private largest integer the size of the largest file that is quick to transfer
---@field private store perilune.Store?
---@field private earlier perilune.Store?
---@field private listing perilune.ListedFile[]? the directory, while the manifest is unread
---@field private in_use table<integer, true> by checksum: what this run must not evict
---@field private ids_given table<integer, integer> by checksum: the ids that frames have relied on
---@field private checksums table<perilune.AssetPart, integer>
---@field private refused table<integer, true> by checksum: no room, or lost twice
---@field private lost table<integer, true> by checksum: lost once
---@field private has_lost boolean?
local Cache = {}
Cache.__index = Cache

-- Pictures leave these shares of the storage to fonts, which save more.
local BYTES_FOR_FONTS, FILES_FOR_FONTS = 1 / 16, 1 / 4

-- The directory comes in one transfer, which must be quick too. A faster line allows more files.
local MOST_FILES = 80

--- It is good until the display restarts or reconnects.
---@param display perilune.Display
---@param largest integer the size of the largest file that is quick to transfer
---@param before? perilune.AssetCache the one for the same model, before that happened
---@return perilune.AssetCache
function asset_cache.new(display, largest, before)
  local self = setmetatable({
    display = display, largest = largest, in_use = before and before.in_use or {}, ids_given = {},
    refused = {}, lost = {}, checksums = setmetatable({}, { __mode = "k" }),
  }, Cache)
  -- A deployed app's manifest takes long to read, and its many files make a display easy to know.
  local earlier = before and (before.store or before.earlier)
  if earlier and earlier.manifest.deployed[1] then self.earlier = earlier end
  return self
end

local function checksum_of(self, file)
  self.checksums[file] = self.checksums[file] or manifest.checksum(file.bytes)
  return self.checksums[file]
end

local function entry_of(self, file)
  return self.store and self.store:find(file.kind, #file.bytes, function() return checksum_of(self, file) end)
end

--- The id under which the display holds this file. From then on this run will not evict it.
---@param file perilune.AssetPart
---@return integer?
function Cache:id_of(file)
  local entry = entry_of(self, file)
  if not entry then return nil end
  self.in_use[entry.checksum] = true
  self.ids_given[entry.checksum] = entry.id
  return entry.id
end

--- Whether the manifest lists a file of this kind that is larger than `size`.
---@param kind string
---@param size integer
---@return boolean
function Cache:has_larger(kind, size)
  for _, entry in ipairs(self.store and self.store:entries() or {}) do
    if entry.kind == kind and entry.size > size then return true end
  end
  return false
end

--- Whether there is no point in uploading this file.
---@param file perilune.AssetPart
---@return boolean
function Cache:is_settled(file)
  return self.failed or self.refused[checksum_of(self, file)] or self:id_of(file) ~= nil
end

--- A file that is lost is uploaded again, but only once.
local function note_loss(self, checksum)
  self.refused[checksum] = self.lost[checksum]
  self.lost[checksum] = true
  self.ids_given[checksum] = nil
  self.has_lost = true
end

--- Whether a file that frames relied on has turned out to be missing or damaged since the last call.
---@return boolean
function Cache:take_loss()
  local has_lost = self.has_lost or false
  self.has_lost = false
  return has_lost
end

local function reopen(self, options)
  self.unread, self.listing = nil, nil
  options.largest = self.largest
  local opened, problem = store.open(self.display, options)
  if not opened then return nil, problem end
  self.store = opened
  self.recalled = opened == options.earlier
  local ids = {}
  for _, entry in ipairs(opened:entries()) do
    if not entry.pending then ids[entry.checksum] = ids[entry.checksum] or entry.id end
  end
  for checksum, id in pairs(self.ids_given) do
    if ids[checksum] ~= id then note_loss(self, checksum) end
  end
  return opened
end

--- Reads what the display holds. Waits for the display. With `may_postpone` it leaves a manifest
--- `unread`, unless that may describe a deployed app, which has to be stopped first.
---@param may_postpone boolean
---@return perilune.Store?
function Cache:look(may_postpone)
  if self.failed then return nil end
  local listing = self.listing or display_files.list(self.display)
  if not listing then return nil end
  local directory = directories.new(self.display, listing)
  local size = manifest_files.bytes_to_read(directory)
  local may_hold_app = directory:size_of("script", 0)
  if may_postpone and size > 0 and not may_hold_app then
    self.unread, self.listing = size, listing
    return nil
  end
  return (reopen(self, { listing = listing, earlier = self.earlier }))
end

--- Leaves the storage alone from now on.
function Cache:give_up() self.failed = true end

local function pending_entries(self)
  local entries = {}
  for _, entry in ipairs(self.store.manifest.assets) do
    if entry.pending then table.insert(entries, entry) end
  end
  return entries
end

--- Whether an earlier run was cut short, and left files that `upload` will put in order.
---@return boolean
function Cache:has_leftovers()
  if self.failed or not self.store then return false end
  return pending_entries(self)[1] ~= nil or self.store:has_old_copies()
end

--- Nil and a message if the file cannot be read.
local function is_intact(self, entry)
  local function is_ours(bytes) return manifest.checksum(bytes) == entry.checksum end
  local bytes, problem = self.store:read(entry.kind, entry.id, is_ours)
  return bytes and is_ours(bytes), problem
end

--- A pending file that arrived whole is kept, so even runs that are all short make progress.
local function settle_pending(self)
  for _, entry in ipairs(pending_entries(self)) do
    local intact, problem = false, nil
    if entry.size <= self.largest then intact, problem = is_intact(self, entry) end
    if intact then
      entry.pending = false
    elseif intact == false then
      problem = select(2, self.store:remove { entry })
    end
    if problem then return nil, problem end
  end
  return true
end

--- The room that a file needs: its own, and for a picture what the fonts have yet to take of theirs.
local function room_needed(self, file, most_files)
  local size = self.store:footprint(#file.bytes)
  if file.kind == "font" then return { bytes = size, files = 1 } end
  local bytes, files = self.display.model.storage * BYTES_FOR_FONTS, most_files * FILES_FOR_FONTS
  for _, entry in ipairs(self.store.manifest.assets) do
    if entry.kind == "font" then
      bytes = bytes - entry.size
      files = files - 1
    end
  end
  return { bytes = size + math.max(0, bytes), files = 1 + math.max(0, files) }
end

--- The oldest unused files whose room would meet the need; none if they are not enough. A picture
--- never evicts a font, or the two could take turns in every run.
local function choose_victims(self, room, need, kind)
  local victims, bytes = {}, room.bytes
  local function is_enough() return bytes >= need.bytes and room.files + #victims >= need.files end
  for _, entry in ipairs(self.store.manifest.assets) do
    if is_enough() then break end
    if not self.in_use[entry.checksum] and (kind == "font" or entry.kind ~= "font") then
      table.insert(victims, entry)
      bytes = bytes + self.store:footprint(entry.size)
    end
  end
  return is_enough() and victims or {}
end

--- Someone may have put a file of the same size in its place, so it is read before it is deleted.
local function evict(self, entry, room)
  local intact, problem = is_intact(self, entry)
  if intact == nil then return nil, problem end
  if not intact then
    self.store:disown(entry)
    return true
  end
  if self.in_use[entry.checksum] then return true end -- a frame has begun to use it meanwhile
  entry.pending = true -- and from here on none can
  room.bytes = room.bytes + self.store:footprint(entry.size)
  room.files = room.files + 1
  return self.store:remove { entry }
end

--- The files that fit, after evicting for them.
local function make_room(self, wanted)
  local room, problem = self.store:room(0)
  if not room then return nil, problem end
  local most_files = math.max(MOST_FILES, manifest.most_entries(self.largest))
  room.files = math.min(room.files, most_files - #self.store.manifest.assets)

  local chosen, set_aside = {}, self.store:room_for_manifest(0)
  for _, file in ipairs(wanted) do
    local need = room_needed(self, file, most_files)
    -- The manifest grows with each file that is chosen, and shrinks with each that is evicted.
    local for_manifest = self.store:room_for_manifest(#chosen + 1)
    need.bytes = need.bytes + for_manifest.bytes - set_aside.bytes
    need.files = need.files + for_manifest.files - set_aside.files
    for _, entry in ipairs(choose_victims(self, room, need, file.kind)) do
      local ok, failure = evict(self, entry, room)
      if not ok then return nil, failure end
    end
    if room.bytes >= need.bytes and room.files >= need.files then
      room.bytes = room.bytes - self.store:footprint(#file.bytes)
      room.files = room.files - 1
      table.insert(chosen, file)
    else
      self.refused[checksum_of(self, file)] = true
    end
  end
  return chosen
end

local function upload(self, upload_order)
  -- Always read afresh before a write, since the app may have stored files of its own meanwhile.
  local ok, problem = reopen(self, { files = upload_order.files })
  if not ok then return nil, problem end
  local had_leftovers = self:has_leftovers()
  ok, problem = settle_pending(self)
  if not ok then return nil, problem end

  local chosen, failure = make_room(self, upload_order.wanted())
  if not chosen then return nil, failure end
  for _, file in ipairs(chosen) do self.in_use[checksum_of(self, file)] = true end
  local function on_damage(entry)
    if self.ids_given[entry.checksum] then self.has_lost = true end
  end
  if chosen[1] then return self.store:add("assets", chosen, upload_order.on_progress, on_damage) end
  if had_leftovers then return self.store:save() end
  return true
end

---@class perilune.UploadOrder
---@field wanted fun(): perilune.AssetPart[] asked once the display's files are known
---@field files? table as for `store.open`
---@field on_progress? function as for `Store:add`

--- Stores the wanted files that fit. Waits for the display. After a failure it gives up for good.
---@param upload_order perilune.UploadOrder
---@return boolean ok
---@return string? problem
function Cache:upload(upload_order)
  local ok, problem = upload(self, upload_order)
  if not ok then self:give_up() end
  return ok ~= nil, problem
end

--- Checks that the files in use are still listed, and reads these back. Waits for the display.
--- `take_loss` gives the result.
---@param to_read perilune.AssetPart[]
---@param files? table as for `store.open`
function Cache:audit(to_read, files)
  self.recalled = false
  if not (self.unread or next(self.ids_given)) then return end
  if not reopen(self, { files = files }) then return end
  local any_damaged = false
  for _, file in ipairs(to_read) do
    local entry = entry_of(self, file)
    if entry and is_intact(self, entry) == false then
      self.store:disown(entry) -- a file that differs may be someone else's, so it stays
      note_loss(self, entry.checksum)
      any_damaged = true
    end
  end
  if any_damaged then self.store:save() end
end

return asset_cache
