-- Finds the files in which a display holds an asset: whole, as the first release stored it, or in parts.
local parts = require "perilune.display.storage.parts"

local holdings = {}

---@type table<perilune.Asset, perilune.AssetPart|false>
local released_files = setmetatable({}, { __mode = "k" })

--- A deployed app, a faster line or the first release may have left an asset there in one piece.
local function whole_file_of(asset, cache, demand)
  if cache:id_of(asset) then return asset end
  if asset.kind ~= "font" or not cache:has_larger("font", demand.part_size) then return nil end
  if released_files[asset] == nil then released_files[asset] = parts.of_first_release(asset) or false end
  local file = released_files[asset]
  return file and cache:id_of(file) and file or nil
end

--- The files that hold an asset or some of it, and whether they hold it all.
---@param asset perilune.Asset
---@param cache perilune.AssetCache
---@param demand perilune.Demand
---@return perilune.AssetPart[]
---@return boolean
function holdings.of(asset, cache, demand)
  local found = { whole_file_of(asset, cache, demand) }
  if found[1] == asset then return found, true end
  if not cache:has_larger(asset.kind, 0) then return found, false end
  local complete = true
  for _, part in ipairs(demand:parts_of(asset)) do
    if cache:id_of(part) then table.insert(found, part) else complete = false end
  end
  return found, complete
end

return holdings
