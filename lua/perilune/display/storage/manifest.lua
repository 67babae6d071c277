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
---@field kept boolean? the manifest's `keeper` uses it, and does not evict it

---@class perilune.Manifest
---@field generation integer of two manifests on one display, the higher counts
---@field assets perilune.ManifestEntry[] what live runs uploaded, the oldest first
---@field deployed perilune.ManifestEntry[] the files of a compiled app
---@field values table<string, string> what else is known of the compiled app
---@field keeper integer? the checksum of the app that last found the display full
---@field segments integer[]? the checksums of further files, whose entries come before these

-- A file is still written as version 1 if it has nothing that came with version 2: segments, a keeper
-- and kept entries. Every release can then read it.
local FIRST_VERSION, VERSION = 1, 2

-- With one that is not full and the head, this makes half of the ids that manifests may have.
local MOST_FULL_SEGMENTS = 6

local KINDS =
  { "font", "bitmap", "script", "nine_slice", "animation", "bitmap_mask", "nine_slice_mask" }
local PENDING, KEPT = 0x80, 0x40

-- The file is shaped as a bitmap wider than any display, so no picture can be mistaken for it.
local WIDTH, ROW = 248, 31
local MAGIC = "Perilune"
local HEADER, ENTRY, VALUE, CHECKSUM = "<BBc8BI4I2I2B", "<BI2I3i8", "<s1s2", "<i8"
local EXTENSION = "<I4B"

local kind_numbers = {}
for number, kind in ipairs(KINDS) do kind_numbers[kind] = number end

manifest.checksum = fnv.sum64

--- The `keeper` for an app: 32 bits, and never 0.
---@param source string
---@return integer
function manifest.keeper_for(source) return manifest.checksum(source) >> 32 | 1 end

---@return perilune.Manifest
function manifest.new() return { generation = 0, assets = {}, deployed = {}, values = {} } end

--- Whether a file of this size could be a manifest, which spares reading most that are not.
---@param size integer
---@return boolean
function manifest.could_have_size(size) return size > ROW and size % ROW == 2 end

local function rows_for(body_size)
  return (HEADER:packsize() + body_size + CHECKSUM:packsize() - 2 + ROW - 1) // ROW
end

local function needs_extension(contents, segment_count)
  for _, entry in ipairs(contents.assets) do
    if entry.kept then return true end
  end
  return contents.keeper ~= nil or segment_count > 0
end

---@param contents perilune.Manifest
---@return string
function manifest.encode(contents)
  local parts, names, segments = {}, {}, contents.segments or {}
  local version = needs_extension(contents, #segments) and VERSION or FIRST_VERSION
  if version == VERSION then parts[1] = EXTENSION:pack(contents.keeper or 0, #segments) end
  for _, checksum in ipairs(segments) do parts[#parts + 1] = CHECKSUM:pack(checksum) end
  for _, section in ipairs { contents.assets, contents.deployed } do
    for _, entry in ipairs(section) do
      local kind = kind_numbers[entry.kind]
      if entry.pending then kind = kind | PENDING end
      if entry.kept then kind = kind | KEPT end
      parts[#parts + 1] = ENTRY:pack(kind, entry.id, entry.size, entry.checksum)
    end
  end
  for name in pairs(contents.values) do names[#names + 1] = name end
  table.sort(names)
  for _, name in ipairs(names) do parts[#parts + 1] = VALUE:pack(name, contents.values[name]) end

  local body = table.concat(parts)
  local size = HEADER:packsize() + #body + CHECKSUM:packsize()
  local rows = rows_for(#body)
  local bytes = HEADER:pack(WIDTH, math.min(rows, 255), MAGIC, version,
    contents.generation & 0xffffffff, #contents.assets, #contents.deployed, #names)
    .. body .. ("\0"):rep(2 + rows * ROW - size)
  return bytes .. CHECKSUM:pack(manifest.checksum(bytes))
end

--- How many entries a manifest of at most this size can list.
---@param size integer
---@return integer
function manifest.most_entries(size)
  local whole_rows = (size - 2) // ROW * ROW + 2
  return (whole_rows - HEADER:packsize() - EXTENSION:packsize() - CHECKSUM:packsize()) // ENTRY:packsize()
end

local function size_of(contents, segment_count)
  local size = (#contents.assets + #contents.deployed) * ENTRY:packsize()
  for name, value in pairs(contents.values) do size = size + #VALUE:pack(name, value) end
  if needs_extension(contents, segment_count) then size = size + EXTENSION:packsize() end
  return 2 + rows_for(size + segment_count * CHECKSUM:packsize()) * ROW
end

local function slice(entries, first, last) return table.move(entries, first, last, 1, {}) end

--- Moves the oldest entries into segments until the head is small enough. A full segment then stays the
--- same as more entries are added.
local function split(contents, largest)
  local head, segments = manifest.join(contents, {}), {}
  if not largest then return head, segments end
  local total = #head.assets + #head.deployed
  local length = math.max(manifest.most_entries(largest), math.ceil(total / MOST_FULL_SEGMENTS))
  for _, section in ipairs { "deployed", "assets" } do
    while head[section][1] and size_of(head, #segments) > largest do
      local entries, segment = head[section], manifest.new()
      segment[section] = slice(entries, 1, length)
      head[section] = slice(entries, length + 1, #entries)
      table.insert(segments, segment)
    end
  end
  return head, segments
end

--- The files that hold a manifest: its segments, and last its head. Each has at most `largest` bytes,
--- unless that would take too many.
---@param contents perilune.Manifest
---@param largest integer?
---@return string[]
function manifest.to_files(contents, largest)
  local head, segments = split(contents, largest)
  local list = {}
  if segments[1] then head.segments = {} end
  for index, segment in ipairs(segments) do
    list[index] = manifest.encode(segment)
    head.segments[index] = manifest.checksum(list[index])
  end
  table.insert(list, manifest.encode(head))
  return list
end

--- The whole manifest, from its head and those of its segments that could be read.
---@param head perilune.Manifest
---@param segments perilune.Manifest[] in order
---@return perilune.Manifest
function manifest.join(head, segments)
  local whole = manifest.new()
  whole.generation, whole.values, whole.keeper = head.generation, head.values, head.keeper
  local function add(part)
    table.move(part.assets, 1, #part.assets, #whole.assets + 1, whole.assets)
    table.move(part.deployed, 1, #part.deployed, #whole.deployed + 1, whole.deployed)
  end
  for _, segment in ipairs(segments) do add(segment) end
  add(head)
  return whole
end

--- The sizes that its files will have with `extra` more assets.
---@param contents perilune.Manifest
---@param extra integer
---@param largest integer?
---@return integer[]
function manifest.sizes(contents, extra, largest)
  local larger = manifest.join(contents, {})
  for _ = 1, extra do table.insert(larger.assets, {}) end
  local head, segments = split(larger, largest)
  local sizes = {}
  for index, segment in ipairs(segments) do sizes[index] = size_of(segment, 0) end
  table.insert(sizes, size_of(head, #segments))
  return sizes
end

local function read_extension(bytes, start, contents)
  local keeper, count, at = EXTENSION:unpack(bytes, start)
  if keeper ~= 0 then contents.keeper = keeper end
  if count > 0 then contents.segments = {} end
  for index = 1, count do contents.segments[index], at = CHECKSUM:unpack(bytes, at) end
  return at
end

local function read_entries(bytes, at, count, entries)
  for index = 1, count do
    local kind, id, size, checksum
    kind, id, size, checksum, at = ENTRY:unpack(bytes, at)
    assert(id <= models.HIGHEST_FILE_ID)
    entries[index] = {
      kind = assert(KINDS[kind & ~(PENDING | KEPT)]),
      id = id,
      size = size,
      checksum = checksum,
      pending = kind & PENDING ~= 0,
      kept = kind & KEPT ~= 0 or nil,
    }
  end
  return at
end

local function read_contents(bytes)
  local contents = manifest.new()
  local version, generation, assets, deployed, values, at = select(4, HEADER:unpack(bytes))
  contents.generation = generation
  if version == VERSION then at = read_extension(bytes, at, contents) end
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
