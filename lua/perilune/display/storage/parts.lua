-- Cuts an asset into files that are each quick to upload. The parts depend only on the asset and the
-- size limit, never on the text shown, so there are few of them and a later run finds them again.
local parts = {}

--- A file for the display that holds an asset, or some of it.
---@class perilune.AssetPart: perilune.Asset
---@field codes? string for each code of the whole font from 0, the part's own code, or 0
---@field top? integer the first row of the picture that it holds
---@field rows? integer

local SPACE, DELETE, COMMAND_PREFIX = 32, 127, 254
local FONT_HEADER, FONT_ENTRY, BITMAP_HEADER = "BBBB", ">I2B", "BB"

-- Characters that are used together stay in one part where they can. The most common come first.
local GROUPS = {
  "0123456789.:-", "abcdefghiklmnoprstuvwxy", "ABCDEFGHIKLMNOPRSTUVWXY", "jqz", "JQZ",
  "абвгдежзийклмнопрстуфхцчшщъыьэюя", "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ",
  "άέήίαβγδεζηθικλμνξοπρςστυφχψωόύώ", "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
}
for sign in (",%/!?'()+$=<>&#*\"@_;[]\\|~^`{}"):gmatch(".") do table.insert(GROUPS, sign) end
table.insert(GROUPS, "°£€…←↑→↓‘’“”–—•‹›▲▼◀▶✓−")

-- The other characters are grouped by their codes, this many at a time.
local BLOCK = 32

-- The first release stored whole pages, when most built-in fonts did not yet have this character.
local ADDED_SINCE_FIRST_RELEASE = utf8.codepoint("✓")

local function read_font(bytes)
  local _, height, first, last, at = FONT_HEADER:unpack(bytes)
  local font = { height = height, glyphs = {}, codes = {} }
  for code = first, last do
    local offset, width
    offset, width, at = FONT_ENTRY:unpack(bytes, at)
    if width > 0 then
      font.glyphs[code] = { width = width, bits = bytes:sub(offset + 1, offset + (width * height + 7) // 8) }
      if code ~= SPACE then table.insert(font.codes, code) end
    end
  end
  return font
end

--- Every part has the space. A font file pays for each code between its first and its last, so in a
--- part far from the space's own code, the space gets a code just before the others.
local function space_code(lowest)
  if lowest <= 2 * SPACE then return SPACE end
  local code = lowest - 1
  if code == DELETE or code == COMMAND_PREFIX then return code - 1 end
  return code
end

--- What decides the size of a file for these codes: the lowest, the highest, and their glyphs' bytes.
local function extent_of(font, codes)
  local bits = 0
  for _, code in ipairs(codes) do bits = bits + #font.glyphs[code].bits end
  return { lowest = math.min(table.unpack(codes)), highest = math.max(table.unpack(codes)), bits = bits }
end

local function joined(a, b)
  if not a then return b end
  local lowest, highest = math.min(a.lowest, b.lowest), math.max(a.highest, b.highest)
  return { lowest = lowest, highest = highest, bits = a.bits + b.bits }
end

local function file_size(font, extent)
  local entries = extent.highest - space_code(extent.lowest) + 1
  local space = font.glyphs[SPACE] and #font.glyphs[SPACE].bits or 0
  return FONT_HEADER:packsize() + entries * FONT_ENTRY:packsize() + extent.bits + space
end

--- Puts a group in the first part that has room for it. A glyph that fits no part is left out.
local function pack(font, list, codes, limit)
  local group_extent = extent_of(font, codes)
  for index = 1, #list + 1 do
    local part = list[index] or {}
    local extent = joined(part.extent, group_extent)
    if file_size(font, extent) <= limit then
      part.extent = extent
      list[index] = table.move(codes, 1, #codes, #part + 1, part)
      return
    end
  end
  if #codes == 1 then return end
  local half = #codes // 2
  pack(font, list, { table.unpack(codes, 1, half) }, limit)
  pack(font, list, { table.unpack(codes, half + 1) }, limit)
end

local function groups_of(font, characters)
  local groups, grouped = {}, {}
  for _, text in ipairs(GROUPS) do
    local group = {}
    for _, codepoint in utf8.codes(text) do
      local code = characters[codepoint]
      if font.glyphs[code] then
        table.insert(group, code)
        grouped[code] = true
      end
    end
    if group[1] then table.insert(groups, group) end
  end
  local block
  for _, code in ipairs(font.codes) do
    if not grouped[code] then
      if code // BLOCK ~= block then table.insert(groups, {}) end
      block = code // BLOCK
      table.insert(groups[#groups], code)
    end
  end
  return groups
end

local function font_part(asset, font, codes)
  local space = space_code(math.min(table.unpack(codes)))
  local last = math.max(table.unpack(codes))
  local glyphs, own_codes = { [space] = font.glyphs[SPACE] }, {}
  for code = 0, 255 do own_codes[code + 1] = 0 end
  if glyphs[space] then own_codes[SPACE + 1] = space end
  for _, code in ipairs(codes) do
    glyphs[code] = font.glyphs[code]
    own_codes[code + 1] = code
  end

  local entries = {}
  local bits = {}
  local widest = 0
  local offset = FONT_HEADER:packsize() + (last - space + 1) * FONT_ENTRY:packsize()
  for code = space, last do
    local glyph = glyphs[code]
    entries[#entries + 1] = FONT_ENTRY:pack(offset, glyph and glyph.width or 0)
    if glyph then
      bits[#bits + 1] = glyph.bits
      offset = offset + #glyph.bits
      widest = math.max(widest, glyph.width)
    end
  end
  local header = FONT_HEADER:pack(widest, font.height, space, last)
  local bytes = header .. table.concat(entries) .. table.concat(bits)
  return { kind = "font", key = asset.key, bytes = bytes, codes = string.char(table.unpack(own_codes)) }
end

local function split_font(asset, limit)
  local font, list = read_font(asset.bytes), {}
  for _, group in ipairs(groups_of(font, asset.characters)) do pack(font, list, group, limit) end
  for index, codes in ipairs(list) do list[index] = font_part(asset, font, codes) end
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
  local font, codes = read_font(asset.bytes), {}
  for _, code in ipairs(font.codes) do
    if code ~= added then table.insert(codes, code) end
  end
  return codes[1] and font_part(asset, font, codes)
end

return parts
