-- Turns SVG into PNG by running rsvg-convert, so that librsvg is not needed to build Perilune.
local file = require "perilune.util.file"

local svg = {}

local SECONDS, MOST_KILOBYTES = 10, 2000000
local TIMED_OUT, NOT_FOUND = 124, 127

-- The image comes on standard input, where it has no folder and so cannot name other files. Only
-- numbers and a temporary file's name go into the command.
local COMMAND = "ulimit -v %d; timeout %d rsvg-convert %s <%s 2>/dev/null"

local function convert(path, flags)
  local program = io.popen(COMMAND:format(MOST_KILOBYTES, SECONDS, flags, path))
  if not program then return nil, "rsvg-convert could not be started" end
  local png = program:read("a") or ""
  local _, _, status = program:close()
  if png:find("^\137PNG") then return png end
  if status == NOT_FOUND then
    return nil, "reading SVG needs rsvg-convert: install librsvg2-bin, or save the image as PNG"
  elseif status == TIMED_OUT then
    return nil, ("the SVG image took over %d s to draw: simplify it, or save it as PNG"):format(SECONDS)
  end
  return nil, "the SVG image is damaged or has no size: run rsvg-convert on it to see why"
end

local function draw(path, w, h, fit)
  if fit == "none" or not (w or h) then return convert(path, "") end
  if not h then return convert(path, ("-a -w %d"):format(w)) end
  if not w then return convert(path, ("-a -h %d"):format(h)) end
  if fit == "stretch" then return convert(path, ("-w %d -h %d"):format(w, h)) end
  if fit == "contain" then return convert(path, ("-a -w %d -h %d"):format(w, h)) end

  -- To cover the area, one side must fit exactly and the other must be at least as long.
  local png, message = draw(path, w, nil, fit)
  if png and #png >= 24 and string.unpack(">I4", png, 21) < h then return draw(path, nil, h, fit) end
  return png, message
end

--- Draws the image at the size that it will be shown at, so that it is sharp.
---@param bytes string
---@param w? integer
---@param h? integer
---@param fit "contain"|"cover"|"stretch"|"none"
---@return string? png
---@return string? message
function svg.to_png(bytes, w, h, fit)
  local path = os.tmpname()
  local png, message = file.write(path, bytes)
  if png then png, message = draw(path, w, h, fit) end
  os.remove(path)
  return png, message
end

return svg
