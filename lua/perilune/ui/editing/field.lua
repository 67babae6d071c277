-- Paints an editor: its name, its value, and the cursor while the value is being edited.
local lines = require "perilune.ui.lines"
local number_fit = require "perilune.ui.number_fit"
local shapes = require "perilune.ui.shapes"

local field = {}

--- A value that is being edited, split at the cursor.
---@class perilune.Entry
---@field before string
---@field current? string what the keys change. Without it, a caret stands between the other two
---@field after string
---@field at_end? boolean whether `after` is no part of the text, so that the caret is at its end
---@field at_rest? boolean whether there is no cursor at all
---@field separated? boolean whether a separator stands at each side of `current`

--- The entry's three parts as they are drawn. On a character display brackets mark the current one.
--- They take the place of separators, so that a whole IPv4 address fits in 16 cells.
local function drawn_parts(theme, entry)
  local before, current, after = entry.before, entry.current, entry.after
  if entry.at_rest then return before, "", after end
  if not current then
    local is_at_end = entry.at_end or after == ""
    return before, is_at_end and "_" or "", after
  end
  if not theme.cells then return before, current, after end
  if entry.separated then before, after = before:sub(1, -2), after:sub(2) end
  return before, "[" .. current .. "]", after
end

--- The width of an entry when all of it is shown.
---@param node perilune.Node
---@param entry perilune.Entry
---@param font? string
---@return integer
function field.entry_width(node, entry, font)
  return node.theme.fonts[font or "normal"]:measure(table.concat { drawn_parts(node.theme, entry) })
end

--- The end of a text, after an ellipsis that says there is more.
local function marked_tail(font, text, width)
  if font:measure(text) <= width then return text end
  if font:measure("…") > width then return "" end
  return "…" .. lines.tail(font, text, width - font:measure("…"))
end

--- Paints an entry in a box. One that is too long loses its ends, and the cursor stays in view.
---@param node perilune.Node
---@param pen perilune.Pen
---@param entry perilune.Entry
---@param box perilune.Box
---@param font_name? string
function field.paint_entry(node, pen, entry, box, font_name)
  local cells, font = node.theme.cells, node.theme.fonts[font_name or "normal"]
  local before, current, after = drawn_parts(node.theme, entry)
  local how = { h = box.h, font = font_name }
  if cells and entry.separated and font:measure(before .. current .. after) == box.w + 1 then
    -- When room is short, the bracket at an end of the entry is dropped before a digit is.
    if before == "" then current = current:sub(2) end
    if after == "" then current = current:sub(1, -2) end
  end
  local room = box.w - font:measure(current)
  if font:measure(before .. after) > room then
    local kept_after = math.min(font:measure(after), room // 3)
    before = marked_tail(font, before, room - kept_after)
  end

  local cursor_x = box.x + pen:text(box.x, box.y, before, how)
  pen.inverted = not cells and entry.current ~= nil
  local x = cursor_x + pen:text(cursor_x, box.y, current, how)
  pen.inverted = false
  how.w = box.x + box.w - x
  if how.w > 0 then pen:text(x, box.y, after, how) end

  if entry.at_rest then return end
  if cells then
    -- Inside brackets, the display's own cursor goes under the last character.
    if entry.current then cursor_x = x - (current:sub(-1) == "]" and 2 or 1) end
    pen:cursor(cursor_x, box.y + (box.h - 1) // 2)
  elseif current ~= "_" or entry.current then
    -- This line is the caret, or else a margin without which an inverted 8 would look like a 3.
    pen:fill(cursor_x - 1, box.y + (box.h - font:height() + 1) // 2, 1, font:height())
  end
end

--- What an editor shows.
---@class perilune.FieldContent
---@field name string
---@field value string|perilune.Entry
---@field unit? string follows a value that is a number, if there is room
---@field longest integer the width to keep for the value, so that nothing moves as it changes
---@field one_line? boolean whether the name is shortened rather than given a line of its own
---@field align? "right" where the value stands; by default it follows the name

local function name_width(node, name)
  if name == "" then return 0 end
  return node.theme.fonts.normal:measure(name .. " ")
end

local function fits_one_line(node, content, width)
  if content.one_line then return true end
  return name_width(node, content.name) + content.longest + 2 * node.theme.inset <= width
end

--- How much of `height` the user can see at once. A screen that scrolls offers its widgets any height.
local function height_in_view(node, height)
  local viewport = node.scene.screen.viewport
  return viewport and math.min(height, viewport.h) or height
end

--- An editor's size: one line, or two when its name and its value do not fit side by side.
---@param node perilune.Node
---@param content perilune.FieldContent
---@param width integer the room there is
---@param height integer
---@return integer, integer
function field.measure(node, content, width, height)
  local theme = node.theme
  local name = name_width(node, content.name)
  local two_lines = theme.control + theme.fonts.normal:height()
  height = height_in_view(node, height)
  if name == 0 or two_lines > height or fits_one_line(node, content, width) then
    return name + content.longest + 2 * theme.inset, theme.control
  end
  -- It asks for no more than it needs, so that a screen's scroll arrows do not cover the value's end.
  local margins = 2 * theme.inset
  local value = content.longest + (theme.cells and 0 or margins)
  return math.min(width, math.max(name + margins, value)), two_lines
end

local function value_width(node, content)
  local value = content.value
  if type(value) == "string" then return node.theme.fonts.normal:measure(value .. (content.unit or "")) end
  return field.entry_width(node, value)
end

--- The boxes of the name and of the value. On a shared line the value comes first, as far as it
--- needs its `longest` width.
local function boxes(node, content)
  local theme, line = node.theme, node.theme.fonts.normal:height()
  local inner = node.width - 2 * theme.inset
  local name = name_width(node, content.name)
  if name > 0 and node.height >= 2 * line and not fits_one_line(node, content, node.width) then
    local top = (node.height - 2 * line) // 2
    local margin = theme.cells and 0 or theme.inset
    return { x = theme.inset, y = top, w = inner, h = line },
      { x = margin, y = top + line, w = node.width - 2 * margin, h = line }, "right"
  end
  local wanted = value_width(node, content)
  local needed = content.align and wanted or math.min(wanted, math.max(content.longest, inner // 2))
  local edits_format = type(content.value) == "table" and content.value.separated
  if edits_format then needed = content.longest end
  name = math.max(0, math.min(name, inner - needed))
  if theme.cells and needed > inner then
    -- The value may cover the closing bracket. While it is being edited there are no brackets at all.
    local x = type(content.value) == "string" and 1 or 0
    return { w = 0 }, { x = x, y = 0, w = node.width - x, h = node.height }, content.align
  end
  -- A format's brackets need one more cell than its text. They use the cell of the control's own bracket.
  if theme.cells and edits_format then inner = inner + 1 end
  return { x = theme.inset, y = 0, w = name - theme.fonts.normal:measure(" "), h = node.height },
    { x = theme.inset + name, y = 0, w = inner - name, h = node.height }, content.align
end

--- Paints a whole editor. While its value is being edited, only the cursor is lit.
---@param node perilune.Node
---@param pen perilune.Pen
---@param content perilune.FieldContent
function field.paint(node, pen, content)
  local editing = type(content.value) ~= "string"
  if not editing then
    shapes.control(pen, node)
  elseif not node.theme.cells then
    shapes.box(pen, 0, 0, node.width, node.height)
  end

  local name, value, align = boxes(node, content)
  if name.w > 0 then pen:text(name.x, name.y, content.name, { w = name.w, h = name.h }) end
  if not editing then
    local shown = content.value
    if content.unit then shown = number_fit.fit(node.theme.fonts.normal, shown, content.unit, value.w) end
    pen:text(value.x, value.y, shown, { w = value.w, h = value.h, align = align })
    return
  end
  local spare = align and math.max(0, value.w - value_width(node, content)) or 0
  value.x, value.w = value.x + spare, value.w - spare
  field.paint_entry(node, pen, content.value, value)
end

return field
