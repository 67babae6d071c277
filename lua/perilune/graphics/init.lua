-- One-bit pictures and fonts: drawing them, importing them, and the display's own file formats.
--
--   local canvas = graphics.canvas(64, 16)
--   canvas:rounded(0, 0, 64, 16, 4)
--   canvas:text(8, 3, graphics.builtin_font("6x10"), "Hello")
local core = require "perilune.core.graphics"

local graphics = {}

--- Coordinates count from 0 and are rounded down, drawing is clipped, and `on` (ink) defaults to
--- true. Two canvases are `==` when they hold the same pixels.
---@class perilune.Canvas
--- The width and the height.
---@field size fun(self): integer, integer
--- Whether a pixel is ink. Outside the canvas it is not.
---@field get fun(self, x: number, y: number): boolean
--- Draws one pixel.
---@field set fun(self, x: number, y: number, on?: boolean)
--- Fills an area.
---@field fill fun(self, x: number, y: number, w: number, h: number, on?: boolean)
--- Swaps ink and background in an area.
---@field invert fun(self, x: number, y: number, w: number, h: number)
--- Outlines an area.
---@field rectangle fun(self, x: number, y: number, w: number, h: number, on?: boolean)
--- Draws a straight line, with both its ends.
---@field line fun(self, x1: number, y1: number, x2: number, y2: number, on?: boolean)
--- Draws a rectangle with round corners.
---@field rounded fun(self, x:number, y:number, w:number, h:number, r:number, on?:boolean, filled?:boolean)
--- Draws a circle around `x`, `y`.
---@field circle fun(self, x: number, y: number, r: number, on?: boolean, filled?: boolean)
--- Draws an ellipse around `x`, `y`.
---@field ellipse fun(self, x: number, y: number, rx: number, ry: number, on?: boolean, filled?: boolean)
--- Copies another canvas onto this one. With a mask, only where that has ink.
---@field blit fun(self, source: perilune.Canvas, x: number, y: number, mask?: perilune.Canvas)
--- Draws a line of text, which covers what is beneath it. It is inverted when `on` is false.
---@field text fun(self, x: number, y: number, font: perilune.Font, text: string, on?: boolean)
--- A new canvas with the same pixels.
---@field copy fun(self): perilune.Canvas
--- A new canvas with the pixels of an area.
---@field crop fun(self, x: number, y: number, w: number, h: number): perilune.Canvas
--- A new canvas that is a whole number of times larger.
---@field scaled fun(self, factor: integer): perilune.Canvas
--- The canvas as a PBM file.
---@field pbm fun(self): string
--- The canvas as the display's bitmap file, or nil and a message if it does not fit that format.
---@field bitmap fun(self): string?, string?
--- The canvas as rows of "#" and ".".
---@field art fun(self): string

--- Each glyph is an opaque cell as high as the font, and text is cells side by side.
---@class perilune.Font
---@field height fun(self): integer The height of a line.
---@field ascent fun(self): integer The rows above the baseline.
---@field measure fun(self, text: string): integer The width of a line of text.
--- Whether the font itself has a character. Fallback fonts do not count.
---@field has fun(self, codepoint: integer): boolean
---@field key fun(self): string A hash of the font's content and size.

---@class perilune.ImageFrame
---@field canvas perilune.Canvas
---@field mask? perilune.Canvas Ink where the image is opaque; nil when all of it is.
---@field delay integer Milliseconds; 0 for a still image.

---@class perilune.ImageOptions
---@field w? integer With only one of `w` and `h`, the other keeps the proportions.
---@field h? integer
---@field fit? "contain"|"cover"|"stretch"|"none" How it fills `w` by `h`; "contain" by default.
---@field threshold? integer Greys below this, from 0 to 255, are ink; 128 by default.
---@field dither? boolean|"ordered" Shows greys as patterns.
---@field invert? boolean Makes light the ink. What is clear stays background.

---@alias perilune.Borders { top: integer, bottom: integer, left: integer, right: integer }

-- Each brings large libraries with it, so it is loaded only when needed.
local function codecs() return require "perilune.core.codecs" end
local function font_files() return require "perilune.core.font_files" end
local function qr_codes() return require "perilune.core.qr" end

--- A blank canvas.
---@type fun(w: integer, h: integer): perilune.Canvas
graphics.canvas = core.canvas

--- A canvas from rows of "#" (ink) and "." (none). Space around a row is ignored.
---@param art string
---@return perilune.Canvas
function graphics.from_art(art)
  local stray = art:match("[^#.%s][\128-\191]*")
  if stray then error(("art is drawn with '#' and '.', not '%s'"):format(stray), 2) end
  local rows, width = {}, 0
  for row in art:gmatch("%S+") do
    table.insert(rows, row)
    width = math.max(width, #row)
  end
  local canvas = core.canvas(width, #rows)
  for y, row in ipairs(rows) do
    for x in row:gmatch("()#") do canvas:set(x - 1, y - 1) end
  end
  return canvas
end

--- Reads a PBM file, raw (P4) or plain (P1).
---@param bytes string
---@return perilune.Canvas?
---@return string? message
function graphics.from_pbm(bytes) return require("perilune.graphics.one_bit").read_pbm(bytes) end

local builtin_fonts = {}

--- A font that needs no file. Raises an error for an unknown name.
---@param name "5x7"|"5x8"|"6x10"|"6x13"|"6x13B"|"7x13"|"7x13B"|"9x15B"|"10x20"
---@return perilune.Font
function graphics.builtin_font(name)
  local font = builtin_fonts[name] or core.builtin_font(name)
  if not font then
    local names = table.concat(core.builtin_fonts, ", ")
    error(("there is no built-in font '%s'; there are %s"):format(name, names), 2)
  end
  builtin_fonts[name] = font
  return font
end

--- Reads a TTF, OTF, BDF, PCF (gzipped or not) or device font.
---@param bytes string
---@param size? integer Pixels to the em, 16 by default. A bitmap font keeps its own size.
---@return perilune.Font?
---@return string? message
function graphics.load_font(bytes, size) return font_files().load_font(bytes, size) end

local function check_whole(options, name, lowest, highest)
  local value = options[name]
  if value == nil or (math.type(value) and value >= lowest and value <= highest) then
    return value and math.floor(value)
  end
  error(("%s must be a number from %d to %d, got %s"):format(name, lowest, highest, value), 3)
end

local FITS = { contain = true, cover = true, stretch = true, none = true }
local DITHERS = { [false] = "none", [true] = "diffused", ordered = "ordered" }

--- Turns the formats that the C code does not read into a canvas or a PNG file, which it does.
local function readable(source, w, h, fit)
  if type(source) ~= "string" then return source end
  local formats = require "perilune.graphics.formats"
  local format = formats.of(source)
  if format == "pbm" then
    return graphics.from_pbm(source)
  elseif format == "xbm" then
    return require("perilune.graphics.one_bit").read_xbm(formats.text_of(source))
  elseif format == "svg" then
    return require("perilune.graphics.svg").to_png(formats.text_of(source), w, h, fit)
  end
  return source
end

--- Reads a PNG, GIF, JPEG, BMP, PBM, PGM, PPM, XBM or SVG image as frames. Dark is ink, and clear is
--- background. SVG needs the program `rsvg-convert`.
---@param source string|perilune.Canvas A file's bytes, or a canvas to resize.
---@param options? perilune.ImageOptions
---@return perilune.ImageFrame[]?
---@return string? message
function graphics.load_image(source, options)
  options = options or {}
  local w = check_whole(options, "w", 1, core.max_side)
  local h = check_whole(options, "h", 1, core.max_side)
  local threshold = check_whole(options, "threshold", 0, 255) or 128
  local fit = options.fit or "contain"
  local dither = DITHERS[options.dither or false]
  if not FITS[fit] then
    error(('fit must be "contain", "cover", "stretch" or "none", got %s'):format(fit), 2)
  elseif not dither then
    error(('dither must be true, false or "ordered", got %s'):format(options.dither), 2)
  end
  local image, message = readable(source, w, h, fit)
  if message then return nil, message end
  return codecs().load_image(image, w or 0, h or 0, fit, threshold, dither, options.invert)
end

--- A QR code at one pixel a module, without the blank margin that scanners need around it.
---@param text string
---@return perilune.Canvas?
---@return string? message
function graphics.qr(text) return qr_codes().encode(text) end

local function sides(borders)
  return borders.top or borders[1], borders.bottom or borders[2], borders.left or borders[3],
    borders.right or borders[4]
end

--- Stretches a picture to `w` by `h`: its corners stay, and its edges and middle repeat.
---@param canvas perilune.Canvas
---@param borders perilune.Borders
---@param w integer
---@param h integer
---@return perilune.Canvas
function graphics.nine_slice(canvas, borders, w, h)
  local top, bottom, left, right = sides(borders)
  return core.nine_slice(canvas, top, bottom, left, right, w, h)
end

--- Reads the display's bitmap or mask file. `canvas:bitmap()` writes one.
---@type fun(bytes: string): perilune.Canvas?, string?
graphics.from_bitmap = core.decode_bitmap

--- A device font in which code `first` draws `codepoints[1]`, and so on. 0 leaves a code unused.
---@param font perilune.Font
---@param codepoints integer[]
---@param options? { first?: integer, inverted?: boolean } `first` is 32 by default.
---@return string? bytes
---@return string? message
function graphics.encode_font(font, codepoints, options)
  options = options or {}
  return core.encode_font(font, codepoints, options.first or 32, options.inverted)
end

---@class perilune.DeviceFont
---@field width integer Nominal; each glyph has its own.
---@field height integer
---@field first integer
---@field last integer
---@field glyphs table<integer, perilune.Canvas> By code.

--- Reads the display's font file.
---@type fun(bytes: string): perilune.DeviceFont?, string?
graphics.decode_font = core.decode_font

--- The display's 9-slice file.
---@param canvas perilune.Canvas
---@param borders perilune.Borders
---@return string? bytes
---@return string? message
function graphics.encode_nine_slice(canvas, borders)
  return core.encode_nine_slice(canvas, sides(borders))
end

--- Reads the display's 9-slice file. The second result is its borders, or a message.
---@type fun(bytes: string): perilune.Canvas?, perilune.Borders|string
graphics.decode_nine_slice = core.decode_nine_slice

--- The display's animation file, of up to 32 frames, with delays rounded to tenths of a second.
---@param frames perilune.ImageFrame[]
---@param options? { big_endian?: boolean } For a unit with the quirk `animation_big_endian`.
---@return string? bytes
---@return string? message
function graphics.encode_animation(frames, options)
  local arguments = {}
  for i, frame in ipairs(frames) do
    arguments[2 * i - 1], arguments[2 * i] = frame.canvas, frame.delay or 0
  end
  arguments[2 * #frames + 1] = options and options.big_endian
  return core.encode_animation(table.unpack(arguments, 1, 2 * #frames + 1))
end

--- Reads the display's animation file.
---@type fun(bytes: string): perilune.ImageFrame[]?, string?
graphics.decode_animation = core.decode_animation

return graphics
