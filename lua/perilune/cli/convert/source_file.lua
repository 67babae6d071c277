-- Reads a file for `perilune convert`, and works out what it is.
local file = require "perilune.util.file"
local formats = require "perilune.graphics.formats"
local graphics = require "perilune.graphics"
local report = require "perilune.cli.report"

local source_file = {}

---@class perilune.convert.Input
---@field path string
---@field bytes string
---@field kind "image"|"host_font"|"font"|"bitmap"|"nine_slice"|"animation"
local Input = {}
Input.__index = Input

--- Like `report.check`, naming this file.
---@generic T
---@param result T?
---@return T, any ...
function Input:check(result, ...)
  if not result then report.fail("%s: %s", self.path, (...)) end
  return result, ...
end

local FONT_SIGNATURES = { "\0\1\0\0", "OTTO", "true", "ttcf", "wOF[F2]", "STARTFONT", "\1fcp", "\31\139\8" }

local function packed_size(canvas)
  local w, h = canvas:size()
  return (w * h + 7) // 8
end

--- Device files have no signature, but each kind's header tells how long the file should be.
local EXPECTED_SIZES = {
  font = function(bytes)
    local font = graphics.decode_font(bytes)
    local size = font and 4
    for _, glyph in pairs(font and font.glyphs or {}) do size = size + 3 + packed_size(glyph) end
    return size
  end,
  bitmap = function(bytes)
    local canvas = graphics.from_bitmap(bytes)
    return canvas and 2 + packed_size(canvas)
  end,
  nine_slice = function(bytes)
    local canvas = graphics.decode_nine_slice(bytes)
    return canvas and 6 + packed_size(canvas)
  end,
  animation = function(bytes)
    local frames = graphics.decode_animation(bytes)
    return frames and #graphics.encode_animation(frames)
  end,
}

local function recognise(path, bytes)
  for _, signature in ipairs(FONT_SIGNATURES) do
    if bytes:find("^" .. signature) then return "host_font" end
  end
  if formats.of(bytes) then return "image" end
  local kinds = {}
  for kind, expected_size in pairs(EXPECTED_SIZES) do
    if expected_size(bytes) == #bytes then table.insert(kinds, kind) end
  end
  if #kinds == 1 then return kinds[1] end
  report.fail("%s is not an image (%s), a font (TTF, OTF, BDF or PCF) or a whole device file;"
    .. " if it is a device file, give its kind with --from", path, formats.NAMES)
end

---@param path string
---@param kind? string A kind of device file, when the user has named one.
---@return perilune.convert.Input
function source_file.read(path, kind)
  local bytes = report.check(file.read(path))
  return setmetatable({ path = path, bytes = bytes, kind = kind or recognise(path, bytes) }, Input)
end

return source_file
