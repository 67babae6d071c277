-- Pictures of a display: as the panel looks, as its exact pixels, or as the text it shows.
local file = require "perilune.util.file"

local picture = {}

local CELL_WIDTH, CELL_HEIGHT = 5, 8
local USUAL_CONTRAST = 128
local LED_COLORS = { off = 0x3A3D44, green = 0x3CE65A, red = 0xFF3B30, yellow = 0xFFCC20 }

--- Combines two 0xRRGGBB colours, channel by channel.
local function combine(a, b, channel)
  local result = 0
  for shift = 0, 16, 8 do
    result = result | math.floor(channel(a >> shift & 255, b >> shift & 255) + 0.5) << shift
  end
  return result
end

local function mix(from, to, share)
  return combine(from, to, function(a, b) return a + (b - a) * share end)
end

local function tinted(color, light)
  if not light then return color end
  local rgb = (light.r or light[1]) << 16 | (light.g or light[2]) << 8 | (light.b or light[3])
  return combine(color, rgb, function(a, b) return a * b / 255 end)
end

--- The colours of a dot and of the background, as 0xRRGGBB, in the light that `status` describes.
---@param model perilune.Model
---@param status? table As an emulator's `status()` gives; any field may be missing.
---@return integer ink
---@return integer paper
function picture.colors(model, status)
  status = status or {}
  local ink, paper = model.colors.ink, model.colors.paper
  local is_off = status.backlight == false
  local light = is_off and 0 or (status.brightness or 255) / 255
  if model.glass ~= "lcd" then
    if is_off then return paper, paper end
    return mix(paper, ink, 0.3 + 0.7 * light), paper
  end

  -- Too little contrast fades the dots, and too much colours the background like them.
  local excess = ((status.contrast or USUAL_CONTRAST) - USUAL_CONTRAST) / USUAL_CONTRAST
  if excess < 0 then ink = mix(ink, paper, 0.9 * excess ^ 2) end
  if excess > 0 then paper = mix(paper, ink, 0.7 * excess ^ 2) end

  -- With the backlight off, the room still lights the screen a little.
  local function lit(color) return mix(mix(0, color, 0.4), tinted(color, status.color), light) end
  return lit(ink), lit(paper)
end

--- A PNG file that looks like the panel. The same screen always gives the same pixels.
---@param canvas perilune.Canvas On a character model, 5x8 dots a cell with no gaps.
---@param model perilune.Model
---@param status? table
---@return string
function picture.png(canvas, model, status)
  local ink, paper = picture.colors(model, status)
  local leds = {}
  for i = 1, model.leds do
    leds[i] = LED_COLORS[status and status.leds and status.leds[i]] or LED_COLORS.off
  end
  local cells = model.kind == "character"
  return assert(require("perilune.core.codecs").panel(canvas, ink, paper, model.glass ~= "lcd",
    cells and CELL_WIDTH or 0, cells and CELL_HEIGHT or 0, table.unpack(leds)))
end

---@class perilune.Shot
---@field canvas perilune.Canvas
---@field text string
---@field model perilune.Model
---@field status? table

---@type table<string, fun(shot: perilune.Shot): string>
local FORMATS = {
  png = function(shot) return picture.png(shot.canvas, shot.model, shot.status) end,
  pbm = function(shot) return shot.canvas:pbm() end,
  txt = function(shot) return (shot.text:gsub("[^\n]$", "%0\n")) end,
}

--- Whether `save` knows the ending of `path`, for refusing a name before any work is done.
---@param path string
---@return string? format
---@return string? message
function picture.format(path)
  local ending = path:lower():match("%.(%w+)$")
  if FORMATS[ending] then return ending end
  return nil, ("%s must end in .png (the panel), .pbm (its pixels) or .txt (its text)"):format(path)
end

--- Writes a .png, .pbm or .txt file.
---@param path string
---@param shot perilune.Shot
---@return true? ok
---@return string? message
function picture.save(path, shot)
  local format, message = picture.format(path)
  if not format then return nil, message end
  return file.write(path, FORMATS[format](shot))
end

return picture
