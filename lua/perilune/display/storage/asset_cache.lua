-- A running app's fonts and bitmaps on one display. It writes flash only for those that the display
-- lacks. Nothing here is essential: whatever is not stored is drawn directly.
--
-- Frames may be drawn between any two of its transfers, so `id_of` is right at every such moment.
local directories = require "perilune.display.storage.directory"
local display_files = require "perilune.display.storage.files"
local eviction = require "perilune.display.storage.eviction"
local manifest = require "perilune.display.storage.manifest"
local manifest_files = require "perilune.display.storage.manifest_files"
local store = require "perilune.display.storage.store"

local asset_cache = {}

---@class perilune.AssetCache
---@field recalled boolean? the manifest was remembered instead of read, so an audit is due
---@field unread integer? the bytes of a manifest that has yet to be read; until then no file is known
---@field failed boolean? the storage has failed, and is not used again
---@field private display perilune.Display
---@field private options perilune.CacheOptions
---@field private store perilune.Store?
---@field private earlier perilune.Store?
---@field private listing perilune.ListedFile[]? the directory, while the manifest is unread
---@field private in_use table<integer, true> by checksum: what this run must not evict
---@field private ids_given table<integer, integer> by checksum: the ids that frames have relied on
---@field private checksums table<perilune.AssetPart, integer>
---@field private refused table<integer, true> by checksum: no room, or lost twice
---@field private postponed table<integer, perilune.AssetPart> by checksum: no room until a large file goes
---@field private free_space integer? while a long directory is known, to show that it has not changed
---@field private is_doubted boolean? whether the app has used the display since the directory was read
---@field private lost table<integer, true> by checksum: lost once
---@field private has_lost boolean?
local Cache = {}
Cache.__index = Cache

-- A large file is read only if the download can give way to input. A real display may not report input
-- during one, so the user must also have been away this long: briefly for an eviction, which happens once,
-- and longer for an audit, which keeps coming back.
local AWAY_FOR_EVICTION_MS, AWAY_FOR_AUDIT_MS = 30000, 600000

-- A directory cannot give way. One of more than `SHORT_DIRECTORY` files is read again only if it may have
-- changed, or for an audit. One of more than `LONG_DIRECTORY` is too slow even for that.
local SHORT_DIRECTORY, LONG_DIRECTORY = 16, 100

---@class perilune.CacheOptions
---@field largest integer the size of the largest file that is quick to transfer
---@field time_since_input fun(): number in milliseconds
---@field app_source? fun(): string tells this app from others, and from its own earlier versions

--- It is good until the display restarts or reconnects.
---@param display perilune.Display
---@param options perilune.CacheOptions
---@param before? perilune.AssetCache the one for the same model, before that happened
---@return perilune.AssetCache
function asset_cache.new(display, options, before)
  local self = setmetatable({
    display = display, options = options, in_use = before and before.in_use or {}, ids_given = {},
    refused = {}, postponed = {}, lost = {}, checksums = setmetatable({}, { __mode = "k" }),
  }, Cache)
  -- A deployed app's manifest takes long to read, and its many files make a display easy to know.
  local earlier = before and (before.store or before.earlier)
  if earlier and earlier.manifest.deployed[1] then self.earlier = earlier end
  return self
end

local function is_user_away(self, ms) return self.options.time_since_input() >= ms end

local function may_read_large(self, away_ms)
  return display_files.can_give_way(self.display.model) and is_user_away(self, away_ms)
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

--- Whether there is no point in uploading this file at present.
---@param file perilune.AssetPart
---@return boolean
function Cache:is_settled(file)
  local checksum = checksum_of(self, file)
  if self.postponed[checksum] and not may_read_large(self, AWAY_FOR_EVICTION_MS) then return true end
  return self.failed or self.refused[checksum] or self:id_of(file) ~= nil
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
  if not options.listing then self.is_doubted = false end
  options.largest = self.options.largest
  local opened, problem = store.open(self.display, options)
  self.unread, self.listing = nil, nil
  if not opened then return nil, problem end
  self.store = opened
  local ids = {}
  for _, entry in ipairs(opened:entries()) do
    if not entry.pending then ids[entry.checksum] = ids[entry.checksum] or entry.id end
  end
  for checksum, id in pairs(self.ids_given) do
    if ids[checksum] ~= id then note_loss(self, checksum) end
  end
  return opened
end

local function note_free_space(self, count, files)
  self.free_space = count > SHORT_DIRECTORY and (files or display_files).free(self.display) or nil
end

--- Says that the app may have stored or deleted files of its own.
function Cache:doubt_directory() self.is_doubted = true end

local function is_directory_unchanged(self, files)
  if self.is_doubted or not self.free_space then return false end
  local free_space = (files or display_files).free(self.display)
  return free_space ~= nil and free_space == self.free_space
end

--- Brings the store up to date with as little reading as it can.
local function check_directory(self, files)
  if not is_directory_unchanged(self, files) then
    return reopen(self, { files = files, earlier = self.store })
  end
  if not self.store then return reopen(self, { files = files, listing = self.listing }) end
  self.store:use(files)
  return self.store
end

--- When to read the manifest. Until then it is `unread`.
---@alias perilune.Urgency "now"|"if deployed"|"later"

--- Reads what the display holds. Waits for the display.
---@param urgency perilune.Urgency
---@return perilune.Store?
function Cache:look(urgency)
  if self.failed then return nil end
  if not self.listing then self.is_doubted = false end
  local listing = self.listing or display_files.list(self.display)
  if not listing then return nil end
  if not self.listing then note_free_space(self, #listing) end
  local directory = directories.new(self.display, listing)
  local size = manifest_files.bytes_to_read(directory)
  local is_urgent = urgency == "now" or urgency == "if deployed" and directory:size_of("script", 0)
  if size > 0 and not is_urgent then
    self.unread, self.listing = size, listing
    return nil
  end
  local opened = reopen(self, { listing = listing, earlier = self.earlier })
  self.recalled = opened ~= nil and opened == self.earlier
  return opened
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

--- A pending file that arrived whole is kept, so even runs that are all short make progress.
local function settle_pending(self)
  for _, entry in ipairs(pending_entries(self)) do
    local intact, problem = false, nil
    if entry.size <= self.options.largest then intact, problem = self.store:is_intact(entry) end
    if intact then
      entry.pending = false
    elseif intact == false then
      problem = select(2, self.store:remove { entry })
    end
    if problem then return nil, problem end
  end
  return true
end

local function keeper_of(self)
  local app_source = self.options.app_source
  return app_source and manifest.keeper_for(app_source())
end

--- An app that needs more than fits would evict in each run what it stored in the last. So on a full
--- display it marks the assets that it uses, and spares them until another app has found the display full.
--- Gives whether that changed the manifest.
local function keep_assets_in_use(self, keeper)
  local contents = self.store.manifest
  local is_new_keeper = contents.keeper ~= keeper
  local has_changed = is_new_keeper
  contents.keeper = keeper
  for _, entry in ipairs(contents.assets) do
    local kept = self.in_use[entry.checksum] or not is_new_keeper and entry.kept or nil
    has_changed = has_changed or kept ~= entry.kept
    entry.kept = kept
  end
  return has_changed
end

--- Several bands of a picture may be alike, and can then share a file.
local function without_repeats(self, list)
  local seen, distinct = {}, {}
  for _, file in ipairs(list) do
    if not seen[checksum_of(self, file)] then table.insert(distinct, file) end
    seen[checksum_of(self, file)] = true
  end
  return distinct
end

local function is_keeper(self)
  local keeper = keeper_of(self)
  return keeper ~= nil and keeper == self.store.manifest.keeper
end

local function make_room(self, wanted, has_time)
  local spares_kept = is_keeper(self)
  local made, problem = eviction.make_room(self.store, self.display.model, without_repeats(self, wanted), {
    largest = self.options.largest,
    may_read_large = has_time,
    may_go = function(entry) return not (self.in_use[entry.checksum] or spares_kept and entry.kept) end,
  })
  if not made then return nil, problem end
  for _, file in ipairs(made.chosen) do self.in_use[checksum_of(self, file)] = true end
  for _, file in ipairs(made.refused) do self.refused[checksum_of(self, file)] = true end
  for _, file in ipairs(made.postponed) do self.postponed[checksum_of(self, file)] = file end
  return made
end

local function add(self, chosen, on_progress)
  local new_files, kept = {}, is_keeper(self) or nil
  for index, file in ipairs(chosen) do
    new_files[index] = { kind = file.kind, bytes = file.bytes, kept = kept }
  end
  return self.store:add("assets", new_files, on_progress, function(damaged)
    if self.ids_given[damaged.checksum] then self.has_lost = true end
  end)
end

local function upload(self, upload_order)
  local ok, problem = check_directory(self, upload_order.files)
  if not ok then return nil, problem end
  local must_save = self:has_leftovers()
  ok, problem = settle_pending(self)
  if not ok then return nil, problem end

  local made, failure = make_room(self, upload_order.wanted(), may_read_large(self, AWAY_FOR_EVICTION_MS))
  if not made then return nil, failure end
  local keeper = keeper_of(self)
  if keeper and made.was_full and made.can_save and keep_assets_in_use(self, keeper) then must_save = true end
  if made.chosen[1] then return add(self, made.chosen, upload_order.on_progress) end
  if must_save then return self.store:save() end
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
  if ok then note_free_space(self, self.store:count(), upload_order.files) else self:give_up() end
  return ok ~= nil, problem
end

--- Evicts the large files that kept others out, so that the next run has room. It can wait seconds for
--- the display, so call it only once the app has stopped.
function Cache:make_postponed_room()
  local wanted = {}
  for _, file in pairs(self.postponed) do
    if not entry_of(self, file) then table.insert(wanted, file) end
  end
  if self.failed or not wanted[1] or not check_directory(self) then return end
  table.sort(wanted, function(a, b) return a.bytes < b.bytes end) -- any fixed order
  if make_room(self, wanted, true) then self.store:save() end
end

--- Checks that the files in use are still listed, and reads these back. What would hold input up is
--- left out. Waits for the display. `take_loss` gives the result.
---@param to_read perilune.AssetPart[]
---@param files? table as for `store.open`
function Cache:audit(to_read, files)
  local was_recalled = self.recalled
  self.recalled = false
  if not (was_recalled or self.unread or next(self.ids_given)) then return end
  local is_quick_to_list = not self.store or self.store:count() <= LONG_DIRECTORY
  if was_recalled or is_quick_to_list and is_user_away(self, AWAY_FOR_AUDIT_MS) then
    if not reopen(self, { files = files }) then return end
  elseif not check_directory(self, files) then
    return
  end
  local any_damaged = false
  for _, file in ipairs(to_read) do
    local has_time = #file.bytes <= self.options.largest or may_read_large(self, AWAY_FOR_AUDIT_MS)
    local entry = has_time and entry_of(self, file)
    if entry and self.store:is_intact(entry) == false then
      self.store:disown(entry) -- a file that differs may be someone else's, so it stays
      note_loss(self, entry.checksum)
      any_damaged = true
    end
  end
  if any_damaged then self.store:save() end
  note_free_space(self, self.store:count(), files)
end

return asset_cache
