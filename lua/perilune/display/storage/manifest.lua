-- The manifest's format: the list, kept on a display, of the files there that are Perilune's.
-- docs/drawing.md gives the layout; perilune.display.storage.store reads and writes it on a display.
local fnv = require "perilune.util.fnv"
local models = require "perilune.core.model"

local manifest = {}

---@class perilune.ManifestEntry
---@field kind string
---@field id integer
---@field size integer
---@field checksum integer
---@field pending boolean announced, but not known to have been written whole

---@class perilune.Manifest
---@field generation integer of two manifests on one display, the higher counts
---@field assets perilune.ManifestEntry[] what live runs uploaded, the oldest first
---@field deployed perilune.ManifestEntry[] the files of a compiled app
---@field values table<string, string> what else is known of the compiled app

local VERSION = 1
local KINDS =
  { "font", "bitmap", "script", "nine_slice", "animation", "bitmap_mask", "nine_slice_mask" }
local PENDING = 0x80

-- The file is shaped as a bitmap wider than any display, so no picture can be mistaken for it.
local WIDTH, ROW = 248, 31
local MAGIC = "Perilune"
local HEADER, ENTRY, VALUE, CHECKSUM = "<BBc8BI4I2I2B", "<BI2I3i8", "<s1s2", "<i8"

local kind_numbers = {}
for number, kind in ipairs(KINDS) do kind_numbers[kind] = number end

manifest.checksum = fnv.sum64

---@return perilune.Manifest
function manifest.new() return { generation = 0, assets = {}, deployed = {}, values = {} } end

--- Whether a file of this size could be a manifest, which spares reading most that are not.
---@param size integer
---@return boolean
function manifest.could_have_size(size) return size > ROW and size % ROW == 2 end

---@param contents perilune.Manifest
---@return string
function manifest.encode(contents)
  local parts, names = {}, {}
  for _, section in ipairs { contents.assets, contents.deployed } do
    for _, entry in ipairs(section) do
      local kind = kind_numbers[entry.kind]
      if entry.pending then kind = kind | PENDING end
      parts[#parts + 1] = ENTRY:pack(kind, entry.id, entry.size, entry.checksum)
    end
  end
  for name in pairs(contents.values) do names[#names + 1] = name end
  table.sort(names)
  for _, name in ipairs(names) do parts[#parts + 1] = VALUE:pack(name, contents.values[name]) end

  local body = table.concat(parts)
  local size = HEADER:packsize() + #body + CHECKSUM:packsize()
  local rows = (size - 2 + ROW - 1) // ROW
  local bytes = HEADER:pack(WIDTH, math.min(rows, 255), MAGIC, VERSION,
    contents.generation & 0xffffffff, #contents.assets, #contents.deployed, #names)
    .. body .. ("\0"):rep(2 + rows * ROW - size)
  return bytes .. CHECKSUM:pack(manifest.checksum(bytes))
end

--- At least the size that the file will have with `extra` more entries.
---@param contents perilune.Manifest
---@param extra integer
---@return integer
function manifest.size(contents, extra)
  return #manifest.encode(contents) + (extra * ENTRY:packsize() + ROW - 1) // ROW * ROW
end

--- How many entries a manifest of at most this size can list.
---@param size integer
---@return integer
function manifest.most_entries(size)
  local whole_rows = (size - 2) // ROW * ROW + 2
  return (whole_rows - HEADER:packsize() - CHECKSUM:packsize()) // ENTRY:packsize()
end

local function read_entries(bytes, at, count, entries)
  for index = 1, count do
    local kind, id, size, checksum
    kind, id, size, checksum, at = ENTRY:unpack(bytes, at)
    assert(id <= models.HIGHEST_FILE_ID)
    entries[index] = {
      kind = assert(KINDS[kind & ~PENDING]),
      id = id,
      size = size,
      checksum = checksum,
      pending = kind & PENDING ~= 0,
    }
  end
  return at
end

local function read_contents(bytes)
  local contents = manifest.new()
  local generation, assets, deployed, values, at = select(5, HEADER:unpack(bytes))
  contents.generation = generation
  at = read_entries(bytes, at, assets, contents.assets)
  at = read_entries(bytes, at, deployed, contents.deployed)
  for _ = 1, values do
    local name, value
    name, value, at = VALUE:unpack(bytes, at)
    contents.values[name] = value
  end
  return contents
end

-- Whether a file begins as a manifest does, as far as it goes before blank flash.
local function begins_as_manifest(bytes)
  local start = bytes:sub(1, 2 + #MAGIC)
  if start ~= bytes and not bytes:find("[^\0\255]", #start + 1) then
    start = start:match("^(.-)[\0\255]*$")
  end
  local name = start:sub(3)
  return (start == "" or start:byte() == WIDTH) and name == MAGIC:sub(1, #name)
end

--- Reads any bytes, and never raises.
---@param bytes string
---@return perilune.Manifest?
---@return ("foreign"|"damaged"|"newer")? # someone else's, ours but damaged, or a later format
function manifest.decode(bytes)
  if not begins_as_manifest(bytes) then return nil, "foreign" end
  local last = #bytes - CHECKSUM:packsize()
  if last < HEADER:packsize() then return nil, "damaged" end
  local sealed = bytes:sub(1, last)
  if CHECKSUM:unpack(bytes, last + 1) ~= manifest.checksum(sealed) then return nil, "damaged" end
  if select(4, HEADER:unpack(sealed)) > VERSION then return nil, "newer" end
  local ok, contents = pcall(read_contents, sealed)
  if not ok then return nil, "damaged" end
  return contents
end

return manifest
