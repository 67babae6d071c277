-- What images and animations share: loading a file to suit a widget's box.
local glyphs = require "perilune.ui.glyphs"
local layout = require "perilune.ui.layout"

local image_file = {}

--- A picture from a file.
---@class perilune.ImageProperties: perilune.Placement
---@field [1] string the path of an image file, relative to the app
---@field fit? "contain"|"cover"|"stretch"|"none" by default it only shrinks, unless given a size
---@field threshold? integer greys below this, from 0 to 255, are ink
---@field dither? boolean shows greys as patterns of dots
---@field invert? boolean makes the light parts ink
---@field alt? string shown instead on a character display

image_file.PROPERTIES = {
  fit = { "contain", "cover", "stretch", "none" }, threshold = "size", dither = "boolean",
  invert = "boolean", alt = "string",
}

-- Eight custom characters make a picture of four cells by two.
local MOST_COLUMNS, MOST_ROWS = 4, 2

---@param self perilune.ImageProperties|{ text: string }
---@return string?
function image_file.check(self)
  if self.text == "" then return "its first item must be the file's path" end
  if self.threshold and self.threshold > 255 then return "threshold must be 0 to 255" end
end

local function load(node, w, h)
  return node.scene.assets:image(node.where, node.text, {
    w = w, h = h, fit = node.fit or nil, threshold = node.threshold or nil, dither = node.dither,
    invert = node.invert,
  })
end

--- The file's frames, fitted to the room, and their size in the theme's units.
---@param node perilune.Node
---@param width integer
---@param height integer
---@return perilune.ImageFrame[], integer, integer
function image_file.frames(node, width, height)
  local theme = node.theme
  local unit_x, unit_y = 1, 1
  width, height = math.min(width, theme.width), math.min(height, theme.height)
  if theme.cells then
    unit_x, unit_y = glyphs.WIDTH, glyphs.HEIGHT
    width, height = math.min(width, MOST_COLUMNS), math.min(height, MOST_ROWS)
  end
  width, height = math.max(1, width) * unit_x, math.max(1, height) * unit_y

  local frames = load(node)
  local w, h = frames[1].canvas:size()
  local scale = math.min(width / w, height / h)
  local may_grow = node.fit or node.w or node.h
  if node.fit and node.fit ~= "contain" then
    frames = load(node, width, height)
  elseif scale < 1 or (scale > 1 and may_grow) then
    frames = load(node, math.max(1, layout.whole(w * scale + 0.5)),
      math.max(1, layout.whole(h * scale + 0.5)))
  end
  w, h = frames[1].canvas:size()
  return frames, (w + unit_x - 1) // unit_x, (h + unit_y - 1) // unit_y
end

---@param node perilune.Node
---@param width integer
---@param height integer
---@return integer, integer
function image_file.measure(node, width, height)
  if node.theme.cells and node.alt then
    return node.theme.fonts.normal:measure(node.alt), node.alt == "" and 0 or 1
  end
  return select(2, image_file.frames(node, width, height))
end

--- Paints the frame that `choose` picks, centred in the node.
---@param node perilune.Node
---@param pen perilune.Pen
---@param choose fun(frames: perilune.ImageFrame[], box: perilune.Box): perilune.ImageFrame?
function image_file.paint(node, pen, choose)
  if node.theme.cells and node.alt then
    return pen:text(0, 0, node.alt, { w = node.width, h = node.height, align = "center" })
  end
  local frames, w, h = image_file.frames(node, node.width, node.height)
  local x, y = (node.width - w) // 2, (node.height - h) // 2
  local frame = choose(frames, { x = node.screen_x + x, y = node.screen_y + y, w = w, h = h })
  if frame then pen:image(x, y, frame.canvas, { mask = frame.mask, stored = true }) end
end

return image_file
