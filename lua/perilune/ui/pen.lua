-- What a widget paints with. Coordinates count from its corner, and drawing is clipped to its box.
local glyphs = require "perilune.ui.glyphs"
local layout = require "perilune.ui.layout"
local lines = require "perilune.ui.lines"
local reading = require "perilune.ui.reading"

local pen = {}

local whole = layout.whole

---@class perilune.Pen
---@field inverted boolean swaps ink and paper for what is drawn next
---@field private scene perilune.Scene
---@field private frame perilune.Frame
---@field private node perilune.Node
local Pen = {}
Pen.__index = Pen

---@param scene perilune.Scene
---@param frame perilune.Frame
---@return perilune.Pen
function pen.new(scene, frame)
  return setmetatable({ scene = scene, frame = frame, cells = scene.theme.cells }, Pen)
end

---@package
---@param node perilune.Node
function Pen:begin(node)
  self.node = node
  self.x, self.y = node.screen_x, node.screen_y
  self.inverted = false
  self:clip(0, 0, node.width, node.height)
end

--- Confines what follows to a part of the widget.
---@param x integer
---@param y integer
---@param w integer
---@param h integer
function Pen:clip(x, y, w, h)
  local box = layout.intersect(self.node.visible, self.x + x, self.y + y, w, h)
  self.frame:clip(box.x, box.y, box.w, box.h)
end

--- Fills an area with ink, or with paper if `on` is false.
---@param x number
---@param y number
---@param w number
---@param h number
---@param on? boolean
function Pen:fill(x, y, w, h, on)
  x, y, w, h = whole(x), whole(y), whole(w), whole(h)
  on = on ~= false
  if self.inverted then on = not on end
  if w <= 0 or h <= 0 then return end
  if not self.cells then return self.frame:fill(self.x + x, self.y + y, w, h, on) end
  for row = math.max(0, y), math.min(y + h, self.node.height) - 1 do
    for column = math.max(0, x), math.min(x + w, self.node.width) - 1 do
      if on then self:glyph(column, row, glyphs.SOLID, "#") else self:put(column, row, " ") end
    end
  end
end

--- Outlines an area.
---@param x number
---@param y number
---@param w number
---@param h number
function Pen:rectangle(x, y, w, h)
  x, y, w, h = whole(x), whole(y), whole(w), whole(h)
  if w <= 0 or h <= 0 then return end
  if not self.cells then
    return self.frame:rectangle(self.x + x, self.y + y, w, h, not self.inverted)
  end
  for _, edge in ipairs { { x, y, w, 1 }, { x, y + h - 1, w, 1 }, { x, y, 1, h },
    { x + w - 1, y, 1, h } } do
    self:fill(table.unpack(edge))
  end
end

---@package
function Pen:put(x, y, content, font)
  self.frame:text(self.x + x, self.y + y, font, content, self.inverted)
end

--- Whether the edge of a scrolling area, or of a dialog, would cut through a text that stood here.
---@package
function Pen:would_be_cut(x, y, w, h)
  local view, top = self.node.scrolls_in, self.y + y
  if view and h <= view.h and (top < view.y or top + h > view.y + view.h) then return true end
  return self.scene:is_covered()
    and self.scene:is_hidden(self.node.layer, { x = self.x + x, y = top, w = w, h = h })
end

--- Draws a line of text, and returns its width. Given `w`, it is aligned and shortened within that;
--- given `h`, it is centred in that.
---@param x number
---@param y number
---@param content string|number
---@param how? { font: string|perilune.FontFile?, w: integer?, h: integer?, align: string? }
---@return integer
function Pen:text(x, y, content, how)
  how = how or {}
  local font = self.scene.assets:font(self.node.theme, how.font)
  x, y = whole(x), whole(y)
  content = lines.single(reading.text(content))
  local shown = how.w and lines.shorten(font, content, how.w) or content
  local width = font:measure(shown)
  if how.w then x = x + layout.offset(how.align, whole(how.w) - width) end
  if how.h then y = y + (whole(how.h) - font:height() + (self.cells and 0 or 1)) // 2 end
  if shown ~= "" and not self:would_be_cut(x, y, width, font:height()) then
    self:put(x, y, shown, not self.cells and font or nil)
    self.scene:note_text(self.node, content, x, y, width, font:height())
  end
  return width
end

--- Draws one cell of a character display from eight rows of five bits. When the display has run out
--- of custom characters, `fallback` stands there instead.
---@param x integer
---@param y integer
---@param rows string
---@param fallback string
---@param priority? integer
function Pen:glyph(x, y, rows, fallback, priority)
  self.frame:glyph(self.x + whole(x), self.y + whole(y), rows, fallback, priority)
end

--- Shows the display's own cursor in a cell of a character display. A screen has one cursor, so show it
--- only while the widget has the focus. Call this after drawing the cell, since drawing there removes
--- the cursor. It does nothing on a graphic display.
---@param x integer
---@param y integer
---@param style? "underline"|"block" an underline by default, if the display has one; a block blinks
function Pen:cursor(x, y, style)
  if not self.cells then return end
  if not self.scene.model:has("underline_cursor_on") then style = "block" end
  self.frame:cursor(self.x + whole(x), self.y + whole(y), style)
end

--- Draws a canvas; on a character display, as custom characters of 5x8 dots.
---@param x number
---@param y number
---@param canvas perilune.Canvas
---@param how? { mask: perilune.Canvas?, stored: boolean? } `stored`: worth keeping on the display
function Pen:image(x, y, canvas, how)
  x, y = whole(x), whole(y)
  how = how or {}
  if self.cells then
    return glyphs.each_cell(canvas, function(column, row, rows, fallback)
      self:glyph(x + column, y + row, rows, fallback)
    end)
  end
  self.frame:image(self.x + x, self.y + y, canvas,
    { mask = how.mask, stored = how.stored, inverted = self.inverted })
end

--- Tells the planner that what is in this area may have slid since the last frame.
---@package
function Pen:scrolls(x, y, w, h)
  if self.cells then return end
  local box = layout.intersect(self.node.visible, self.x + x, self.y + y, w, h)
  if box.w > 0 and box.h > 0 then self.frame:scrolls(box.x, box.y, box.w, box.h) end
end

return pen
