-- The picture half of `perilune convert`: everything is read as frames, and written from them.
local codecs = require "perilune.core.codecs"
local graphics = require "perilune.graphics"
local report = require "perilune.cli.report"

local image = {}

local MOST_FRAMES = 32
local USUAL_DELAY = 100

local function decode(input)
  if input.kind == "animation" then return input:check(graphics.decode_animation(input.bytes)) end
  local decoder = input.kind == "bitmap" and graphics.from_bitmap or graphics.decode_nine_slice
  local canvas, borders = input:check(decoder(input.bytes))
  return { { canvas = canvas, delay = 0 } }, borders
end

--- The frames of an image or a device file, sized and shaded as `args` ask.
---@param input perilune.convert.Input
---@param args table
---@return perilune.ImageFrame[] frames
---@return perilune.Borders? borders of a 9-slice
function image.frames(input, args)
  local options = {
    w = args.width,
    h = args.height,
    fit = args.fit,
    threshold = args.threshold,
    dither = args.ordered and "ordered" or args.dither,
    invert = args.invert,
  }
  if input.kind == "image" then return (input:check(graphics.load_image(input.bytes, options))) end
  local frames, borders = decode(input)
  for _, frame in ipairs(frames) do
    frame.canvas = input:check(graphics.load_image(frame.canvas, options))[1].canvas
  end
  return frames, borders
end

local function delay_of(frame) return frame.delay > 0 and frame.delay or USUAL_DELAY end

--- Drops frames evenly until a display can hold the rest, which take over their time.
local function thinned(frames)
  local kept = {}
  for i, frame in ipairs(frames) do
    local place = #frames > MOST_FRAMES and (i - 1) * MOST_FRAMES // #frames + 1 or i
    kept[place] = kept[place] or { canvas = frame.canvas, delay = 0 }
    kept[place].delay = kept[place].delay + delay_of(frame)
  end
  if #kept < #frames then report.log("kept %d of %d frames, a display's most", #kept, #frames) end
  return kept
end

--- A device file of that kind. A mask is the opaque part of an image, or its ink if none is clear.
---@param kind string
---@param frames perilune.ImageFrame[]
---@param borders? perilune.Borders
---@param big_endian? boolean of an animation
---@return string? bytes
---@return string? message
function image.device_file(kind, frames, borders, big_endian)
  if kind == "animation" then
    return graphics.encode_animation(thinned(frames), { big_endian = big_endian })
  end
  if #frames > 1 then report.log("took the first of %d frames", #frames) end
  local canvas = kind:find("mask") and frames[1].mask or frames[1].canvas
  if kind:find("bitmap") then return canvas:bitmap() end
  if not borders then report.usage("a 9-slice needs --borders TOP,BOTTOM,LEFT,RIGHT") end
  return graphics.encode_nine_slice(canvas, borders)
end

---@param frames perilune.ImageFrame[]
---@return string? bytes
---@return string? message
function image.gif(frames)
  local arguments = {}
  for i, frame in ipairs(frames) do
    arguments[2 * i - 1], arguments[2 * i] = frame.canvas, delay_of(frame)
  end
  return codecs.gif(table.unpack(arguments))
end

--- Writers of one frame, by the file's ending.
---@type table<string, fun(frame: perilune.ImageFrame): string?, string?>
image.stills = {
  png = function(frame) return codecs.png(frame.canvas, frame.mask) end,
  pbm = function(frame) return frame.canvas:pbm() end,
  txt = function(frame) return frame.canvas:art() .. "\n" end,
}

return image
