-- The marks that give the widgets one look. All are made of rectangles, which cost few bytes.
local glyphs = require "perilune.ui.glyphs"

local shapes = {}

local POINTERS = {
  right = { "\16\24\28\30\28\24\16\0", ">" },
  left = { "\1\3\7\15\7\3\1\0", "<" },
}

--- A box with softened corners, filled or outlined.
---@param pen perilune.Pen
---@param filled? boolean
function shapes.box(pen, x, y, w, h, filled)
  if filled then
    pen:fill(x + 1, y, w - 2, h)
    pen:fill(x, y + 1, w, h - 2)
  else
    pen:rectangle(x, y, w, h)
    for corner = 0, 3 do pen:fill(x + corner % 2 * (w - 1), y + corner // 2 * (h - 1), 1, 1, false) end
  end
end

--- A solid triangle, `size` deep, centred on a point. In cells it is one character.
---@param pen perilune.Pen
---@param direction "up"|"down"|"left"|"right"
function shapes.arrow(pen, x, y, size, direction)
  if pen.cells then
    local pointer = POINTERS[direction]
    return pen:glyph(x, y, pointer[1], pointer[2], glyphs.FOCUS)
  end
  local backwards = direction == "up" or direction == "left"
  for step = 0, size - 1 do
    local reach, along = backwards and step or size - 1 - step, step - size // 2
    if direction == "up" or direction == "down" then
      pen:fill(x - reach, y + along, 2 * reach + 1, 1)
    else
      pen:fill(x + along, y - reach, 1, 2 * reach + 1)
    end
  end
end

--- The edge of a control, lit when it is pressed or has the focus. Leaves the pen ready for its
--- contents. In cells the edge is a pair of brackets, which turn into arrows.
---@param pen perilune.Pen
---@param node perilune.Node
function shapes.control(pen, node)
  local lit, w, h = node.pressed or node.focused, node.width, node.height
  if not pen.cells then
    shapes.box(pen, 0, 0, w, h, lit)
    pen.inverted = lit
  elseif lit then
    shapes.arrow(pen, 0, (h - 1) // 2, 1, "right")
    shapes.arrow(pen, w - 1, (h - 1) // 2, 1, "left")
  else
    pen:put(0, (h - 1) // 2, "[")
    pen:put(w - 1, (h - 1) // 2, "]")
  end
end

--- The edge of a control that cannot be used: only the corners of the usual one, which is cheap
--- to change to and from.
---@param pen perilune.Pen
---@param node perilune.Node
function shapes.disabled(pen, node)
  for corner = 0, pen.cells and -1 or 3 do
    local right, bottom = corner % 2, corner // 2
    pen:fill(1 + right * (node.width - 5), bottom * (node.height - 1), 3, 1)
    pen:fill(right * (node.width - 1), 1 + bottom * (node.height - 5), 1, 3)
  end
end

--- The edge of an editor. While it is editing, only its cursor is lit.
---@param pen perilune.Pen
---@param node perilune.Node
---@param editing any
function shapes.field(pen, node, editing)
  if node.enabled == false then return shapes.disabled(pen, node) end
  if not editing then return shapes.control(pen, node) end
  if not pen.cells then shapes.box(pen, 0, 0, node.width, node.height) end
end

--- The size of `shapes.switch`.
---@param theme perilune.Theme
---@return integer, integer
function shapes.switch_size(theme)
  if theme.cells then return 3, 1 end
  local height = theme.touch and 14 or theme.line - 4
  return 2 * height, height
end

--- An on-off switch, centred in the height `h`: solid with its knob to the right when on.
---@param pen perilune.Pen
---@param theme perilune.Theme
---@param on boolean
function shapes.switch(pen, theme, x, h, on)
  if theme.cells then return pen:text(x, 0, on and "on" or "off", { w = 3, h = h, align = "right" }) end
  local width, height = shapes.switch_size(theme)
  local y, rim = (h - height) // 2, height > 10 and 3 or 2
  local knob = height - 2 * rim
  shapes.box(pen, x, y, width, height, on)
  if on then
    pen:fill(x + width - rim - knob, y + rim, knob, knob, false)
  else
    pen:rectangle(x + rim, y + rim, knob, knob)
  end
end

--- A level bar across `w` cells of a character display.
---@param pen perilune.Pen
---@param fraction number
function shapes.cell_bar(pen, x, y, w, fraction)
  local dots = math.floor(fraction * w * glyphs.WIDTH + 0.5)
  for cell = 0, math.min(w, pen.node.theme.width) - 1 do
    pen:glyph(x + cell, y, glyphs.across(math.max(0, math.min(dots - cell * glyphs.WIDTH, 5))))
  end
end

--- An upright bar in a column of a character display, `h` cells high.
---@param pen perilune.Pen
---@param dots integer
function shapes.cell_column(pen, x, h, dots)
  for cell = 0, math.min(h, (dots + glyphs.HEIGHT - 1) // glyphs.HEIGHT) - 1 do
    local lit = math.min(dots - cell * glyphs.HEIGHT, glyphs.HEIGHT)
    local rows, fallback = glyphs.upward(lit)
    pen:glyph(x, h - 1 - cell, rows, fallback, lit == glyphs.HEIGHT and glyphs.STRUCTURAL or 0)
  end
end

return shapes
