-- Finds room on a display for new assets, by deleting the oldest of those that may go.
local manifest = require "perilune.display.storage.manifest"

local eviction = {}

---@class perilune.EvictionRules
---@field largest integer the size of the largest file that is quick to transfer
---@field may_go fun(entry: perilune.ManifestEntry): boolean asked again just before it is deleted
---@field may_read_large boolean whether there is time to read back a file that is larger than `largest`

---@class perilune.RoomMade
---@field chosen perilune.AssetPart[] the files that now fit
---@field refused perilune.AssetPart[] those that never will
---@field postponed perilune.AssetPart[] those that would if large files could be read
---@field was_full boolean whether any file lacked room at first
---@field can_save boolean whether there is room to write the manifest again

-- Pictures leave these shares of the storage to fonts, which save more.
local BYTES_FOR_FONTS, FILES_FOR_FONTS = 1 / 16, 1 / 4

-- The directory comes in one transfer, which must be quick too. A faster line allows more files.
local MOST_FILES = 80

--- What the fonts have yet to take of their shares.
local function room_for_fonts(store, model, most_files)
  local bytes, files = model.storage * BYTES_FOR_FONTS, most_files * FILES_FOR_FONTS
  for _, entry in ipairs(store.manifest.assets) do
    if entry.kind == "font" then
      bytes = bytes - entry.size
      files = files - 1
    end
  end
  return { bytes = math.max(0, bytes), files = math.max(0, files) }
end

local function sum(a, b) return { bytes = a.bytes + b.bytes, files = a.files + b.files } end

local function holds(room, need) return room.bytes >= need.bytes and room.files >= need.files end

local function room_of(store, size) return { bytes = store:footprint(size), files = 1 } end

--- The oldest files whose room would meet the need; nil if they are not enough.
local function choose_victims(store, room, need, may_go)
  local victims = {}
  for _, entry in ipairs(store.manifest.assets) do
    if holds(room, need) then break end
    if may_go(entry) then
      table.insert(victims, entry)
      room = sum(room, room_of(store, entry.size))
    end
  end
  return holds(room, need) and victims or nil
end

--- Someone may have put a file of the same size in its place, so it is read before it is deleted.
--- Gives whether it was deleted.
local function evict(store, entry, rules)
  local intact, problem = store:is_intact(entry)
  if intact == nil then return nil, problem end
  if not intact then
    store:disown(entry)
    return false
  end
  if not rules.may_go(entry) then return false end -- a frame has begun to use it meanwhile
  entry.pending = true -- and from here on none can
  return store:remove { entry }
end

--- Gives the victims for one file, or else nil and whether there would be some if there were time.
local function victims_for(store, file, room, need, rules)
  local function may_go(entry)
    -- A picture never evicts a font, or the two could take turns in every run.
    return rules.may_go(entry) and (file.kind == "font" or entry.kind ~= "font")
  end
  local function may_go_now(entry)
    return may_go(entry) and (rules.may_read_large or entry.size <= rules.largest)
  end
  local victims = choose_victims(store, room, need, may_go_now)
  if victims then return victims end
  return nil, choose_victims(store, room, need, may_go) ~= nil
end

--- Waits for the display. The store must be saved afterwards if anything was evicted.
---@param store perilune.Store
---@param model perilune.Model
---@param wanted perilune.AssetPart[] those that matter most first
---@param rules perilune.EvictionRules
---@return perilune.RoomMade?
---@return string?
function eviction.make_room(store, model, wanted, rules)
  local room, problem = store:room(0)
  if not room then return nil, problem end
  local most_files = math.max(MOST_FILES, manifest.most_entries(rules.largest))
  room.files = math.min(room.files, most_files - #store.manifest.assets)
  -- From here on the manifest's room is part of each file's need, since it grows and shrinks with the list.
  room = sum(room, store:room_for_manifest(0))

  local made = { chosen = {}, refused = {}, postponed = {}, was_full = false }
  for _, file in ipairs(wanted) do
    local own = room_of(store, #file.bytes)
    local need = sum(own, store:room_for_manifest(#made.chosen + 1))
    if file.kind ~= "font" then need = sum(need, room_for_fonts(store, model, most_files)) end
    if not holds(room, need) then made.was_full = true end
    local victims, could_fit_later = victims_for(store, file, room, need, rules)
    for _, entry in ipairs(victims or {}) do
      local deleted, failure = evict(store, entry, rules)
      if deleted == nil then return nil, failure end
      if deleted then room = sum(room, room_of(store, entry.size)) end
    end
    if holds(room, need) then
      room = sum(room, { bytes = -own.bytes, files = -own.files })
      table.insert(made.chosen, file)
    else
      table.insert(could_fit_later and made.postponed or made.refused, file)
    end
  end
  made.can_save = holds(room, store:room_for_manifest(#made.chosen))
  return made
end

return eviction
