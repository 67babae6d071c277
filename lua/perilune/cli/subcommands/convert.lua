-- perilune convert: fonts and images to and from the display's own files.
local file = require "perilune.util.file"
local font = require "perilune.cli.convert.font"
local image = require "perilune.cli.convert.image"
local options = require "perilune.cli.options"
local report = require "perilune.cli.report"
local source_file = require "perilune.cli.convert.source_file"
local uv = require "perilune.util.loop"

local command = {}

local KINDS = { "font", "bitmap", "bitmap_mask", "nine_slice", "nine_slice_mask", "animation" }
local FONT_OPTIONS = { "size", "codes", "characters" }
local IMAGE_OPTIONS =
  { "width", "height", "fit", "threshold", "dither", "ordered", "borders", "delay" }
local READ_ONLY = { "jpg", "jpeg", "bmp", "webp", "svg", "ttf", "otf", "pcf", "gz" }

local function parse_kind(word)
  local kind = word:gsub("-", "_"):gsub("^9_?", "nine_"):gsub("^mask$", "bitmap_mask")
  for _, known in ipairs(KINDS) do
    if kind == known then return kind end
  end
  return nil, ("'%s' is not a kind of file; there are %s"):format(word, table.concat(KINDS, ", "))
end

local function parse_codes(word)
  local first, last = word:match("^(%w+)-(%w+)$")
  local byte = options.integer("a code", 0, 255)
  first, last = byte(first or ""), byte(last or "")
  if first and last and first <= last then return { first, last } end
  return nil, ("--codes takes a range within 0-255, such as 32-126, got '%s'"):format(word)
end

local function parse_borders(word)
  local four = word:find(",") and word or word:rep(4, ",")
  local sides = { four:match("^(%d%d?%d?),(%d%d?%d?),(%d%d?%d?),(%d%d?%d?)$") }
  for i, side in ipairs(sides) do sides[i] = tonumber(side) end
  if #sides == 4 then return sides end
  return nil, ("--borders takes one number, or TOP,BOTTOM,LEFT,RIGHT, got '%s'"):format(word)
end

---@param parser table
function command.configure(parser)
  local function number(name, description, lowest, highest)
    return parser:option(name, description):argname("N"):convert(options.integer(name, lowest, highest))
  end
  parser:argument("inputs", "A font, an image or a device file; or an animation's frames.")
    :args("+"):argname("FILE")
  parser:option("-o --output", "A .png, .pbm, .txt, .gif or .bdf file. Any other name is written"
    .. " as a device file."):argname("FILE"):count(1)
  parser:option("--to", "The kind of device file to write: " .. table.concat(KINDS, ", ")
    .. ". By default it follows from the input."):argname("KIND"):convert(parse_kind)
  parser:option("--from", "The kind of device file to read, when its content does not tell.")
    :argname("KIND"):convert(parse_kind)
  parser:flag("--invert", "Swap ink and background.")
  parser:group("Fonts",
    number("--size", "Pixels to the em, for TTF and OTF; 16 by default.", 1, 255),
    parser:option("--codes", "The codes to fill, as Latin-1; 32-126 by default.")
      :argname("FIRST-LAST"):convert(parse_codes),
    parser:option("--characters", "The glyphs to put at those codes instead, in order.")
      :argname("TEXT"))
  parser:group("Images",
    number("--width", "Scale to this width.", 1, 16384),
    number("--height", "Scale to this height.", 1, 16384),
    parser:option("--fit", "How it fills both; contain by default.")
      :choices({ "contain", "cover", "stretch", "none" }),
    number("--threshold", "Greys below this are ink; 128 by default.", 0, 255),
    parser:flag("--dither", "Show greys as scattered dots."),
    parser:flag("--ordered", "Show greys as regular patterns, which keep still in an animation."),
    parser:option("--borders", "A 9-slice's TOP,BOTTOM,LEFT,RIGHT, or one number for all.")
      :argname("SIZES"):convert(parse_borders),
    number("--delay", "Milliseconds for each frame of an animation.", 1, 600000),
    parser:flag("--big-endian", "Write an animation for a unit with the quirk animation_big_endian."))
end

local function write(args, path, bytes, description)
  local target = uv.fs_realpath(path)
  for _, source in ipairs(args.inputs) do
    if target and target == uv.fs_realpath(source) then
      report.usage("%s is an input; give the output another name", path)
    end
  end
  report.check(file.write(path, bytes))
  report.log("%s: %s, %d bytes", path, description, #bytes)
end

local function refuse_options(args, names, source, what)
  for _, name in ipairs(names) do
    if args[name] then report.usage("--%s is not for %s, which is %s", name, source.path, what) end
  end
end

local function convert_font(source, args, ending)
  refuse_options(args, IMAGE_OPTIONS, source, "a font")
  if #args.inputs > 1 then report.usage("fonts are converted one at a time") end
  if (args.to or "font") ~= "font" or ending == "gif" then
    report.usage("%s is a font, and becomes a device font, .bdf, .png, .pbm or .txt", source.path)
  end
  local bytes = font.device_file(source, args)
  local description = ("font %d high, codes %d to %d"):format(bytes:byte(2, 4))
  if ending == "bdf" then
    bytes = font.bdf(bytes)
  elseif image.stills[ending] then
    bytes = source:check(image.stills[ending]({ canvas = font.sheet(bytes) }))
  end
  write(args, args.output, bytes, description)
end

local function describe(kind, frames, borders)
  local words = ("%s %dx%d"):format(kind, frames[1].canvas:size())
  if #frames > 1 then return ("%s from %d frames"):format(words, #frames) end
  if not (borders and borders.top) then return words end
  return ("%s, --borders %d,%d,%d,%d"):format(words, borders.top, borders.bottom, borders.left,
    borders.right)
end

local function write_stills(source, args, ending, frames, borders)
  for i, frame in ipairs(frames) do
    local number = ("-%0" .. math.max(2, #tostring(#frames)) .. "d"):format(i)
    local path = #frames == 1 and args.output or args.output:gsub("%.%w+$", number .. "%0")
    local bytes = source:check(image.stills[ending](frame))
    write(args, path, bytes, describe("image", { frame }, borders))
  end
end

local function is_font(source) return source.kind:find("font") ~= nil end

local function default_kind(frames, borders)
  if borders then return "nine_slice" end
  if #frames > 1 then return "animation" end
  return "bitmap"
end

local function convert_images(sources, args, ending)
  local first = sources[1]
  local borders = args.borders
  local frames = {}
  refuse_options(args, FONT_OPTIONS, first, "an image")
  if args.to == "font" or ending == "bdf" then
    report.usage("%s is an image, and cannot become a font", first.path)
  end
  for _, source in ipairs(sources) do
    if is_font(source) then report.usage("%s is a font, and cannot be a frame", source.path) end
    local more, own_borders = image.frames(source, args)
    table.move(more, 1, #more, #frames + 1, frames)
    borders = borders or own_borders
  end
  for _, frame in ipairs(frames) do frame.delay = args.delay or frame.delay end

  if image.stills[ending] then return write_stills(first, args, ending, frames, borders) end
  if ending == "gif" then
    return write(args, args.output, first:check(image.gif(frames)), describe("image", frames))
  end
  local kind = args.to or default_kind(frames, borders)
  local bytes = first:check(image.device_file(kind, frames, borders, args.big_endian))
  write(args, args.output, bytes, describe(kind, frames))
end

---@param args table
function command.run(args)
  local ending = args.output:lower():match("%.(%w+)$")
  for _, unwritable in ipairs(READ_ONLY) do
    if ending == unwritable then
      report.usage("cannot write .%s; use .png, .pbm, .txt, .gif, .bdf, or .bin for a device file",
        ending)
    end
  end
  if args.to and (image.stills[ending] or ending == "gif" or ending == "bdf") then
    report.usage("--to makes a device file, which should not end in .%s", ending)
  end
  local sources = {}
  for i, path in ipairs(args.inputs) do
    sources[i] = source_file.read(path, args.from and (args.from:gsub("_mask$", "")))
  end
  if is_font(sources[1]) then return convert_font(sources[1], args, ending) end
  return convert_images(sources, args, ending)
end

return command
