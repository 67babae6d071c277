-- The font half of `perilune convert`: any font in; a device font, a BDF or a sheet of glyphs out.
local graphics = require "perilune.graphics"
local report = require "perilune.cli.report"
local text = require "perilune.core.text"

local font = {}

local SHEET_COLUMNS = 16

--- A BDF whose codes all fit a byte keeps them, so that an edited device font comes back whole.
local function usual_codes(bytes)
  local first, last = math.huge, -1
  for code in (bytes:find("^STARTFONT") and bytes or ""):gmatch("\nENCODING +(%d+)") do
    first, last = math.min(first, tonumber(code)), math.max(last, tonumber(code))
  end
  if last >= 0 and last <= 255 then return first, last end
  return 32, 126
end

local function choose_codepoints(source, first, last, characters)
  local codepoints, missing = {}, {}
  if characters then
    for _, codepoint in utf8.codes(text.clean(characters)) do
      table.insert(codepoints, codepoint)
      if not source:has(codepoint) then table.insert(missing, utf8.char(codepoint)) end
    end
    if #codepoints > last - first + 1 then
      report.usage("%d characters do not fit the codes %d to %d", #codepoints, first, last)
    end
    if #missing > 0 then report.log("the font lacks %s; stand-ins used", table.concat(missing)) end
  else
    local any = false
    for code = first, last do
      table.insert(codepoints, source:has(code) and code or 0)
      any = any or source:has(code)
    end
    if not any then report.fail("the font has nothing at the codes %d to %d", first, last) end
  end
  return codepoints
end

--- The device font that `args` ask for.
---@param input perilune.convert.Input
---@param args table
---@return string
function font.device_file(input, args)
  local own = input.kind == "font" and input:check(graphics.decode_font(input.bytes))
  if own and not (args.codes or args.characters or args.invert) then return input.bytes end
  local source = input:check(graphics.load_font(input.bytes, args.size))
  local first, last = usual_codes(input.bytes)
  if own then first, last = own.first, own.last end
  if args.characters then first, last = 32, 255 end
  if args.codes then first, last = table.unpack(args.codes) end
  local codepoints = choose_codepoints(source, first, last, args.characters)
  local options = { first = first, inverted = args.invert }
  return (input:check(graphics.encode_font(source, codepoints, options)))
end

local function each_glyph(decoded)
  return coroutine.wrap(function()
    for code = decoded.first, decoded.last do
      local glyph = decoded.glyphs[code]
      if glyph:size() > 0 then coroutine.yield(code, glyph, (glyph:size())) end
    end
  end)
end

local function widest(decoded)
  local most = 1
  for _, _, width in each_glyph(decoded) do most = math.max(most, width) end
  return most
end

local function hex_rows(glyph)
  local row_size = (glyph:size() + 7) // 8
  local rows = glyph:pbm():match("^P4\n.-\n(.*)")
  local digits = rows:gsub(".", function(byte) return ("%02X"):format(byte:byte()) end)
  return (digits:gsub(("."):rep(2 * row_size), "%0\n"))
end

local BDF_HEADER = [[
STARTFONT 2.1
FONT -Misc-Device-Medium-R-Normal--%d-%d-72-72-P-%d-ISO10646-1
SIZE %d 72 72
FONTBOUNDINGBOX %d %d 0 %d
STARTPROPERTIES 5
PIXEL_SIZE %d
FONT_ASCENT %d
FONT_DESCENT %d
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS %d
]]

local BDF_GLYPH = [[
STARTCHAR uni%04X
ENCODING %d
SWIDTH %d 0
DWIDTH %d 0
BBX %d %d 0 %d
BITMAP
%sENDCHAR
]]

--- A device font as a BDF file, which font editors open.
---@param bytes string
---@return string
function font.bdf(bytes)
  local decoded, host_font = assert(graphics.decode_font(bytes)), graphics.load_font(bytes)
  local height, most = decoded.height, widest(decoded)
  local ascent = host_font and host_font:ascent() or height
  local glyphs = {}
  for code, glyph, width in each_glyph(decoded) do
    table.insert(glyphs, BDF_GLYPH:format(code, code, width * 1000 // height, width, width, height,
      ascent - height, hex_rows(glyph)))
  end
  local header = BDF_HEADER:format(height, height * 10, most * 10, height, most, height,
    ascent - height, height, ascent, height - ascent, #glyphs)
  return header .. table.concat(glyphs) .. "ENDFONT\n"
end

--- A device font's glyphs in rows of sixteen, each row labelled with its first code.
---@param bytes string
---@return perilune.Canvas
function font.sheet(bytes)
  local decoded, labels = assert(graphics.decode_font(bytes)), graphics.builtin_font("5x7")
  local w, h = widest(decoded) + 3, math.max(decoded.height, labels:height()) + 3
  local left, first_row = labels:measure("000") + 4, decoded.first // SHEET_COLUMNS
  local rows = decoded.last // SHEET_COLUMNS - first_row + 1
  local sheet = graphics.canvas(left + SHEET_COLUMNS * w + 1, rows * h + 1)
  for row = 0, rows - 1 do
    local label = ("%3d"):format((first_row + row) * SHEET_COLUMNS)
    sheet:text(2, row * h + (h - labels:height()) // 2 + 1, labels, label)
  end
  for code, glyph in each_glyph(decoded) do
    local x, y = left + code % SHEET_COLUMNS * w, (code // SHEET_COLUMNS - first_row) * h
    sheet:rectangle(x, y, w + 1, h + 1)
    sheet:blit(glyph, x + 2, y + 2)
  end
  return sheet
end

return font
