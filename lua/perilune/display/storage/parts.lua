-- Cuts an asset into files that are each quick to upload. The parts depend only on the asset and the
-- size limit, never on the text shown, so there are few of them and a later run finds them again.
local font_file = require "perilune.display.storage.font_file"

local parts = {}

--- A file for the display that holds an asset, or some of it.
---@class perilune.AssetPart: perilune.Asset
---@field codes? string for each code of the whole font from 0, the part's own code, or 0
---@field is_basic? boolean it has the commonest letters of a page that is not inverted
---@field top? integer the first row of the picture that it holds
---@field rows? integer

local BITMAP_HEADER = "BB"

-- A page is packed in this order, so the most common characters come first. Those of a group stay in
-- one part where they can. The others go one by one, each into the first part that has room. A group
-- that is `only_with_earlier` never starts a part, so its characters are listed again further down.
local ORDER = {
  { "etaoinsrlcdupmhgfybwkvxjqz" },
  { "0123456789.:-", group = true, only_with_earlier = true },
  { ".,", group = true, only_with_earlier = true },
  { "SCPATDMROBELNFIWUHGVKYJXQZ" },
  { "0123456789.:-", group = true },
  { ",%/!?'()+$=<>&#*\"@_;[]\\|~^`{}" },
  { "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъ", group = true },
  { "ПСВОНКРДТМИАЗУБЧЭГЛФЕШЦХЯЖЮЙЩЫЬЪ", group = true },
  { "αοετινρςσμπηκλυάίέόδήγωχύθώφβξζψ", group = true },
  { "ΑΕΠΣΤΚΜΔΟΓΝΙΡΛΧΒΥΦΘΗΖΞΩΨ", group = true },
  { "°£€…←↑→↓‘’“”–—•‹›▲▼◀▶✓−", group = true },
}

-- The other characters are grouped by their codes, this many at a time.
local BLOCK = 32

-- The first release stored whole pages, when most built-in fonts did not yet have this character.
local ADDED_SINCE_FIRST_RELEASE = utf8.codepoint("✓")

--- Puts the codes in the first of the subsets that has room for them all.
local function join_earlier(subsets, codes, limit)
  for index, subset in ipairs(subsets) do
    local larger = subset:with(codes, limit)
    if larger then
      subsets[index] = larger
      return true
    end
  end
  return false
end

local function place(font, subsets, codes, limit)
  if join_earlier(subsets, codes, limit) then return true end
  local subset = font_file.subset(font):with(codes, limit)
  if subset then table.insert(subsets, subset) end
  return subset ~= nil
end

--- A glyph that fits no part is left out.
local function pack(font, subsets, set, limit)
  if set.only_with_earlier then return join_earlier(subsets, set.codes, limit) end
  if set.group and place(font, subsets, set.codes, limit) then return end
  for _, code in ipairs(set.codes) do place(font, subsets, { code }, limit) end
end

local function sets_of(font, characters)
  local sets, listed = {}, {}
  for _, line in ipairs(ORDER) do
    local codes = {}
    for _, codepoint in utf8.codes(line[1]) do
      local code = characters[codepoint]
      if font.glyphs[code] then
        table.insert(codes, code)
        listed[code] = true
      end
    end
    if codes[1] then
      table.insert(sets, { codes = codes, group = line.group, only_with_earlier = line.only_with_earlier })
    end
  end
  local block
  for _, code in ipairs(font.codes) do
    if not listed[code] then
      if code // BLOCK ~= block then table.insert(sets, { codes = {}, group = true }) end
      block = code // BLOCK
      table.insert(sets[#sets].codes, code)
    end
  end
  return sets
end

local function font_part(asset, subset)
  local bytes, codes = subset:encode()
  return { kind = "font", key = asset.key, bytes = bytes, codes = codes }
end

local function split_font(asset, limit)
  local font, list = font_file.read(asset.bytes), {}
  for _, set in ipairs(sets_of(font, asset.characters)) do pack(font, list, set, limit) end
  for index, subset in ipairs(list) do list[index] = font_part(asset, subset) end
  if list[1] then list[1].is_basic = not font_file.is_inverted(font) end
  return list
end

--- A bitmap's bits run on from row to row, so bands begin only at rows that begin a byte.
local function split_bitmap(asset, limit)
  local width, height, start = BITMAP_HEADER:unpack(asset.bytes)
  local step = 1
  while step * width % 8 ~= 0 do step = step * 2 end
  local most_rows = (limit - BITMAP_HEADER:packsize()) * 8 // width // step * step
  local list = {}
  if most_rows == 0 then return list end
  for top = 0, height - 1, most_rows do
    local rows = math.min(most_rows, height - top)
    local from = start + top * width // 8
    local bits = asset.bytes:sub(from, from + (rows * width + 7) // 8 - 1)
    local bytes = BITMAP_HEADER:pack(width, rows) .. bits
    table.insert(list, { kind = "bitmap", key = asset.key, bytes = bytes, top = top, rows = rows })
  end
  return list
end

--- Files of at most `limit` bytes that together hold the asset, or as much of it as they can.
---@param asset perilune.Asset
---@param limit integer
---@return perilune.AssetPart[]
function parts.split(asset, limit)
  if #asset.bytes <= limit then return { asset } end
  if asset.kind == "font" then return split_font(asset, limit) end
  return split_bitmap(asset, limit)
end

--- The file that the first release stored for a font's page, where that is not today's whole page.
---@param asset perilune.Asset
---@return perilune.AssetPart?
function parts.of_first_release(asset)
  local added = asset.characters and asset.characters[ADDED_SINCE_FIRST_RELEASE]
  if not added then return nil end
  local font, codes = font_file.read(asset.bytes), {}
  for _, code in ipairs(font.codes) do
    if code ~= added then table.insert(codes, code) end
  end
  return codes[1] and font_part(asset, font_file.subset(font, true):with(codes, math.huge))
end

return parts
