-- The marks that give the widgets one look. Most are made of rectangles, which cost few bytes.
local glyphs = require "perilune.ui.glyphs"
local graphics = require "perilune.graphics"

local shapes = {}

local POINTERS = {
  right = { rows = "\16\24\28\30\28\24\16\0", fallback = ">" },
  left = { rows = "\1\3\7\15\7\3\1\0", fallback = "<" },
}

--- A box with softened corners, filled or outlined.
---@param pen perilune.Pen|perilune.Canvas
---@param filled? boolean
function shapes.box(pen, x, y, w, h, filled)
  if filled then
    pen:fill(x + 1, y, w - 2, h)
    pen:fill(x, y + 1, w, h - 2)
    return
  end
  pen:rectangle(x, y, w, h)
  for _, corner_y in ipairs { y, y + h - 1 } do
    pen:fill(x, corner_y, 1, 1, false)
    pen:fill(x + w - 1, corner_y, 1, 1, false)
  end
end

local function draw_key(canvas, key, x)
  shapes.box(canvas, x, 0, key.width, key.height)
  local arrow = key.class.arrow and key.class.arrow(key)
  if not arrow then return end
  local w, h = arrow:size()
  canvas:blit(arrow, x + key.width // 2 - w // 2, key.height // 2 - h // 2, arrow)
end

--- Draws the outlines of a node's keys as pictures for the display to keep, one for each row.
--- Sent one by one, the outlines would be most of what a keyboard costs. A key's `arrow` is included.
---@param pen perilune.Pen
---@param node perilune.Node
---@param keys perilune.Node[] row by row, from the left
function shapes.key_outlines(pen, node, keys)
  local first = 1
  for last, key in ipairs(keys) do
    if last == #keys or keys[last + 1].screen_y ~= key.screen_y then
      local left = keys[first].screen_x
      local width = math.min(key.screen_x + key.width - left, node.theme.width)
      local row = graphics.canvas(width, math.min(key.height, node.theme.height))
      for index = first, last do
        draw_key(row, keys[index], keys[index].screen_x - left)
      end
      pen:image(left - node.screen_x, key.screen_y - node.screen_y, row, { stored = true })
      first = last + 1
    end
  end
end

local function is_upright(direction) return direction == "up" or direction == "down" end

local function triangle(pen, x, y, size, direction, on)
  local tip_first = direction == "up" or direction == "left"
  for step = 0, size - 1 do
    local reach = tip_first and step or size - 1 - step
    local along = step - size // 2
    if is_upright(direction) then
      pen:fill(x - reach, y + along, 2 * reach + 1, 1, on)
    else
      pen:fill(x + along, y - reach, 1, 2 * reach + 1, on)
    end
  end
end

--- A solid triangle, `size` deep, centred on a point. In cells it is one character, left or right.
---@param pen perilune.Pen
---@param direction "up"|"down"|"left"|"right"
function shapes.arrow(pen, x, y, size, direction)
  if pen.cells then
    local pointer = POINTERS[direction]
    pen:glyph(x, y, pointer.rows, pointer.fallback, glyphs.FOCUS)
  else
    triangle(pen, x, y, size, direction, true)
  end
end

--- The arrow for a button of a graphic display: solid, or hollow if it cannot be used.
---@param size integer
---@param direction "up"|"down"|"left"|"right"
---@param solid boolean
---@return perilune.Canvas
function shapes.button_arrow(size, direction, solid)
  local w, h = size, 2 * size - 1
  if is_upright(direction) then w, h = h, w end
  local arrow = graphics.canvas(w, h)
  triangle(arrow, w // 2, h // 2, size, direction, true)
  if not solid then triangle(arrow, w // 2, h // 2, size - 2, direction, false) end
  return arrow
end

--- The edge of a control on a character display: brackets, which turn into arrows when it is lit.
---@param pen perilune.Pen
---@param lit boolean
function shapes.brackets(pen, w, h, lit)
  local y = (h - 1) // 2
  if lit then
    shapes.arrow(pen, 0, y, 1, "right")
    shapes.arrow(pen, w - 1, y, 1, "left")
  else
    pen:put(0, y, "[")
    pen:put(w - 1, y, "]")
  end
end

--- Only the corners of a control's usual edge, which costs few bytes to change to and from.
local function corners(pen, w, h)
  for _, y in ipairs { 0, h - 1 } do
    pen:fill(1, y, 3, 1)
    pen:fill(w - 4, y, 3, 1)
  end
  for _, x in ipairs { 0, w - 1 } do
    pen:fill(x, 1, 1, 3)
    pen:fill(x, h - 4, 1, 3)
  end
end

--- The edge of a control: lit when it is pressed or has the focus, and faint when it is disabled.
--- Leaves the pen ready for the control's contents.
---@param pen perilune.Pen
---@param node perilune.Node
function shapes.control(pen, node)
  local lit = node.pressed or node.focused
  if node.enabled == false then
    if not pen.cells then corners(pen, node.width, node.height) end
  elseif pen.cells then
    shapes.brackets(pen, node.width, node.height, lit)
  else
    shapes.box(pen, 0, 0, node.width, node.height, lit)
    pen.inverted = lit
  end
end

local LOWEST_SWITCH = 6

--- The size of `shapes.switch`.
---@param theme perilune.Theme
---@return integer, integer
function shapes.switch_size(theme)
  if theme.cells then return 3, 1 end
  local height = math.max(LOWEST_SWITCH, theme.line - 4)
  if theme.touch then height = math.min(14, theme.control - 6) end
  return 2 * height, height
end

--- An on-off switch, centred in the height `h`: solid with its knob to the right when on.
---@param pen perilune.Pen
---@param theme perilune.Theme
---@param on boolean
function shapes.switch(pen, theme, x, h, on)
  if theme.cells then return pen:text(x, 0, on and "on" or "off", { w = 3, h = h, align = "right" }) end
  local width, height = shapes.switch_size(theme)
  -- In a control that layout has made shorter, it keeps clear of the border.
  height = math.min(height, math.max(LOWEST_SWITCH, h - 4))
  local y = (h - height) // 2
  local rim = height > 10 and 3 or 2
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
    local lit = math.max(0, math.min(dots - cell * glyphs.WIDTH, glyphs.WIDTH))
    pen:glyph(x + cell, y, glyphs.across(lit))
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
