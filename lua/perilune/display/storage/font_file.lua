-- Takes a display's font file apart, and makes smaller files from some of its glyphs.
local font_file = {}

---@class perilune.FileFont
---@field height integer
---@field glyphs table<integer, { width: integer, bits: string }> by code
---@field codes integer[] those that have a glyph, in order, without the space

local SPACE, DELETE, COMMAND_PREFIX = 32, 127, 254
local HEADER, ENTRY = "BBBB", ">I2B"

---@param bytes string
---@return perilune.FileFont
function font_file.read(bytes)
  local _, height, first, last, at = HEADER:unpack(bytes)
  local font = { height = height, glyphs = {}, codes = {} }
  for code = first, last do
    local offset, width
    offset, width, at = ENTRY:unpack(bytes, at)
    if width > 0 then
      font.glyphs[code] = { width = width, bits = bytes:sub(offset + 1, offset + (width * height + 7) // 8) }
      if code ~= SPACE then table.insert(font.codes, code) end
    end
  end
  return font
end

---@param font perilune.FileFont
---@return boolean
function font_file.is_inverted(font)
  local space = font.glyphs[SPACE]
  return space ~= nil and space.bits:byte() ~= 0
end

--- Every file has the space. A file pays for each code between its first and its last, so in one
--- that is far from the space's own code, the space gets a code just before the others.
local function space_code(lowest)
  local code = lowest - 1
  if code == DELETE or code == COMMAND_PREFIX then return code - 1 end
  return code
end

local function table_end(lowest, highest)
  return HEADER:packsize() + (highest - space_code(lowest) + 1) * ENTRY:packsize()
end

--- Displays ignore the bits after a glyph's last pixel, so they can repeat that pixel.
local function padded_bits(font, glyph)
  local spare = -(glyph.width * font.height) % 8
  local last = glyph.bits:byte(-1)
  if last >> spare & 1 == 0 then return glyph.bits end
  return glyph.bits:sub(1, -2) .. string.char(last | (1 << spare) - 1)
end

--- Glyphs begin and end with blank rows, so each can start within the last bytes of the one before.
local function append_overlapping(font, data, glyph)
  local bits = padded_bits(font, glyph)
  local shared = math.min(#data, #bits)
  while shared > 0 and data:sub(-shared) ~= bits:sub(1, shared) do shared = shared - 1 end
  return data .. bits:sub(shared + 1)
end

local function append_whole(_, data, glyph) return data .. glyph.bits end

--- A choice of a font's glyphs, laid out as they will be in a file. It is never changed.
---@class perilune.Subset
---@field private font perilune.FileFont
---@field private append function
---@field private data string
---@field private starts table<integer, integer> by code: where each glyph is in `data`
---@field private lowest integer
---@field private highest integer
local Subset = {}
Subset.__index = Subset

--- A subset that has only the space. Its glyphs will overlap, unless `apart`.
---@param font perilune.FileFont
---@param apart boolean?
---@return perilune.Subset
function font_file.subset(font, apart)
  local append = apart and append_whole or append_overlapping
  local space = font.glyphs[SPACE]
  return setmetatable({
    font = font, append = append, data = space and append(font, "", space) or "",
    starts = { [SPACE] = space and 0 }, lowest = math.maxinteger, highest = 0,
  }, Subset)
end

--- This subset with more glyphs, or nil if its file would be larger than `limit`.
---@param codes integer[]
---@param limit number
---@return perilune.Subset?
function Subset:with(codes, limit)
  local font, data, starts = self.font, self.data, {}
  local lowest = math.min(self.lowest, table.unpack(codes))
  local highest = math.max(self.highest, table.unpack(codes))
  local room = limit - table_end(lowest, highest)
  for _, code in ipairs(codes) do
    if #data > room then return nil end
    if not self.starts[code] then
      data = self.append(font, data, font.glyphs[code])
      starts[code] = #data - #font.glyphs[code].bits
    end
  end
  if #data > room then return nil end
  for code, start in pairs(self.starts) do starts[code] = start end
  return setmetatable({
    font = font, append = self.append, data = data, starts = starts, lowest = lowest, highest = highest,
  }, Subset)
end

--- The file, and for each code of the whole font from 0, the file's own code or 0.
---@return string bytes
---@return string codes
function Subset:encode()
  local font, first = self.font, space_code(self.lowest)
  local data_start = table_end(self.lowest, self.highest)
  local entries, own_codes, widest = {}, {}, 0
  for code = 0, 255 do own_codes[code + 1] = 0 end
  local offset = data_start
  for own = first, self.highest do
    local code = own == first and SPACE or own
    local start, width = self.starts[code], 0
    if start then
      width = font.glyphs[code].width
      own_codes[code + 1] = own
      offset = data_start + start
    end
    table.insert(entries, ENTRY:pack(offset, width))
    if start then offset = offset + #font.glyphs[code].bits end
    widest = math.max(widest, width)
  end
  local header = HEADER:pack(widest, font.height, first, self.highest)
  return header .. table.concat(entries) .. self.data, string.char(table.unpack(own_codes))
end

return font_file
