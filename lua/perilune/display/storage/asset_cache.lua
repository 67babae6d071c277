-- Brings a running app's fonts and bitmaps to one display, writing flash only for what it lacks.
-- Nothing here is essential: an asset that gets no id is drawn directly.
local manifest = require "perilune.display.storage.manifest"
local store = require "perilune.display.storage.store"

local asset_cache = {}

---@class perilune.StoredAssets
---@field ids table<string, integer|false> by asset key; false for one that could not be stored
---@field recalled boolean? the manifest was not read but remembered, so an audit is due
---@field private earlier perilune.Store?
---@field private display perilune.Display
---@field private store perilune.Store?
---@field private in_use table<integer, true> by checksum: what this run must not evict
---@field private audits integer
---@field private replaced table<string, true> by asset key: those that an audit has found wanting
---@field private failed boolean? storage let us down, and is not asked again
local Assets = {}
Assets.__index = Assets

-- An asset that is not needed yet comes only while this share of the storage stays free.
local RESERVE_FOR_NEEDED = 1 / 16

-- One that takes more than this share must leave as much free, or on legacy firmware a headline's
-- font would shut out that of the text.
local LARGE = 1 / 4

--- Good until the display restarts or reconnects.
---@param display perilune.Display
---@param before? perilune.StoredAssets those of the same model, before it did
---@return perilune.StoredAssets
function asset_cache.new(display, before)
  local self = { display = display, ids = {}, in_use = {}, audits = 0, replaced = {} }
  -- A deployed app's manifest takes long to read, and its many files make a display easy to know.
  local earlier = before and (before.store or before.earlier)
  self.earlier = earlier and earlier.manifest.deployed[1] and earlier or nil
  return setmetatable(self, Assets)
end

--- Whether `bring` has dealt with every one of these.
---@param list perilune.Asset[]
---@return boolean
function Assets:settled(list)
  for _, asset in ipairs(list) do
    if self.ids[asset.key] == nil then return false end
  end
  return true
end

-- Notes the ids of those that are on the display, and returns the rest.
local function look_up(self, list)
  local missing = {}
  for _, asset in ipairs(list) do
    local entry = self.store:find(asset.kind, asset.bytes)
    if entry then
      self.ids[asset.key], self.in_use[entry.checksum] = entry.id, true
    else
      missing[#missing + 1] = asset
    end
  end
  return missing
end

local function half_written(self)
  local entries = {}
  for _, entry in ipairs(self.store.manifest.assets) do
    if entry.pending then entries[#entries + 1] = entry end
  end
  return entries
end

-- The oldest unused assets whose room would let `size` bytes in; nil if they are not enough.
local function choose_victims(self, room, size)
  local victims, bytes = {}, room.bytes
  for _, entry in ipairs(self.store.manifest.assets) do
    if bytes >= size and room.files + #victims > 0 then break end
    if not self.in_use[entry.checksum] then
      victims[#victims + 1], bytes = entry, bytes + self.store:footprint(entry.size)
    end
  end
  return bytes >= size and room.files + #victims > 0 and victims or nil
end

-- Nil and a message if it cannot be read.
local function is_intact(self, entry)
  local function is_ours(bytes) return manifest.checksum(bytes) == entry.checksum end
  local bytes, problem = self.store:read(entry.kind, entry.id, is_ours)
  return bytes and is_ours(bytes), problem
end

-- Someone may have put a file of the same size in its place, so it is read before it is deleted.
local function evict(self, entry, room)
  local intact, problem = is_intact(self, entry)
  if intact == nil then return nil, problem end
  if not intact then
    self.store:disown(entry)
    return true
  end
  room.bytes, room.files = room.bytes + self.store:footprint(entry.size), room.files + 1
  return self.store:remove { entry }
end

local function take_room(self, room, asset, reserve)
  local size = self.store:footprint(#asset.bytes)
  if room.bytes - size < reserve or room.files < 1 then return false end
  room.bytes, room.files = room.bytes - size, room.files - 1
  return true
end

-- Those that fit, evicting for the needed ones.
local function make_room(self, needed, spare)
  local room, problem = self.store:room(#needed + #spare)
  if not room then return nil, problem end
  local chosen, storage = {}, self.display.model.storage
  for _, asset in ipairs(needed) do
    local size = self.store:footprint(#asset.bytes)
    local reserve = size > storage * LARGE and storage * LARGE or 0
    for _, entry in ipairs(choose_victims(self, room, size + reserve) or {}) do
      local ok, failure = evict(self, entry, room)
      if not ok then return nil, failure end
    end
    if take_room(self, room, asset, reserve) then chosen[#chosen + 1] = asset end
  end
  for _, asset in ipairs(spare) do
    if take_room(self, room, asset, storage * RESERVE_FOR_NEEDED) then chosen[#chosen + 1] = asset end
  end
  return chosen
end

local function upload(self, needed, spare, on_progress)
  local leftovers = half_written(self)
  local ok, problem = self.store:remove(leftovers)
  if not ok then return nil, problem end
  local chosen, failure = make_room(self, needed, spare)
  if not chosen then return nil, failure end
  if chosen[1] then
    ok, problem = self.store:add("assets", chosen, on_progress)
  elseif leftovers[1] or self.store:has_old_copies() then
    ok, problem = self.store:save()
  end
  if ok then look_up(self, chosen) end
  return ok, problem
end

local function reopen(self, earlier)
  local opened, problem = store.open(self.display, earlier)
  self.store, self.recalled = opened or self.store, opened and opened == earlier
  return opened, problem
end

--- Reads what the display holds before any asset asks for it. Waits for the display.
---@return perilune.Store?
function Assets:look() return not self.failed and reopen(self, self.earlier) or nil end

--- Leaves the storage alone from now on, so that everything is drawn directly.
function Assets:give_up() self.failed = true end

local function fetch(self, needed, spare, on_progress)
  if self.store then
    look_up(self, spare)
    if not look_up(self, needed)[1] then return true end
  end
  if self.failed then return true end

  -- Always afresh before a write, since the app may have stored files of its own meanwhile.
  local ok, problem = reopen(self)
  if not ok then return nil, problem end
  needed, spare = look_up(self, needed), look_up(self, spare)
  if not (needed[1] or half_written(self)[1] or self.store:has_old_copies()) then return true end
  return upload(self, needed, spare, on_progress)
end

local function unsettled(self, list, seen)
  local rest = {}
  for _, asset in ipairs(list) do
    if self.ids[asset.key] == nil and not seen[asset.key] then rest[#rest + 1] = asset end
    seen[asset.key] = true
  end
  return rest
end

--- Finds or uploads the assets, and notes in `ids` how each fared. Waits for the display.
---@param needed perilune.Asset[]
---@param spare perilune.Asset[] likely to be needed soon; they come along if there is ample room
---@param on_progress function? as for Store:add
---@return true?
---@return string? # why storage is not being used, the first time that it fails
function Assets:bring(needed, spare, on_progress)
  local seen = {}
  needed = unsettled(self, needed, seen)
  local ok, problem = fetch(self, needed, unsettled(self, spare, seen), on_progress)
  self.failed = self.failed or not ok
  for _, asset in ipairs(needed) do self.ids[asset.key] = self.ids[asset.key] or false end
  return ok, problem
end

-- A file that differs may be someone else's, so it is only disowned.
local function has_gone_bad(self, asset, to_read)
  local entry = self.store:find(asset.kind, asset.bytes)
  if not entry or entry.id ~= self.ids[asset.key] then return true end
  if not to_read or is_intact(self, entry) ~= false then return false end
  self.store:disown(entry)
  self.store:save()
  return true
end

--- Checks that these are still on the display, and reads one back: another each time. One that is
--- gone or spoilt is left for `bring` to upload again, but only once. Waits for the display.
---@param list perilune.Asset[]
---@return boolean sound also if the display could not be asked
function Assets:audit(list)
  local stored, sound, manifest_only = {}, true, self.recalled
  self.recalled = false
  for _, asset in ipairs(list) do stored[#stored + 1] = self.ids[asset.key] and asset or nil end
  if not (stored[1] and reopen(self)) then return true end
  self.audits = self.audits + 1
  for index, asset in ipairs(stored) do
    if has_gone_bad(self, asset, not manifest_only and index == self.audits % #stored + 1) then
      self.ids[asset.key] = nil
      if self.replaced[asset.key] then self.ids[asset.key] = false end
      self.replaced[asset.key], sound = true, false
    end
  end
  return sound
end

return asset_cache
