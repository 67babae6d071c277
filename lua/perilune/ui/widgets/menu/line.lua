-- One line of a menu.
local icons = require "perilune.ui.icons"
local item = require "perilune.ui.widgets.menu.item"
local lines = require "perilune.ui.lines"
local list_view = require "perilune.ui.list_view"
local marquee = require "perilune.ui.marquee"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local line = {
  name = "menu_line",
  items = "text",
  -- `reserved` is the width at its right that the menu has covered with other widgets.
  properties = {
    entry = "table", menu = "table", current = "boolean", editing = "boolean", back = "boolean",
    ruled = "boolean", reserved = "size", on_choose = "function", enabled = "boolean",
  },
  defaults = { reserved = 0 },
}

local ARROW_DEPTH = 4

local function is_lit(self) return self.pressed or (self.current and self.menu.focused) end

local function width_of(self, content) return self.theme.fonts.normal:measure(lines.single(content)) end

--- Paints what stands before the text, and returns where the text starts.
local function paint_start(self, pen, left)
  local icon = self.entry.icon
  if icon then icons.paint(self, pen, icon, left) end
  if not self.back then return left + icons.indent(self, icon) end
  if self.theme.cells then return left + pen:text(left, 0, "←") end
  shapes.arrow(pen, left + ARROW_DEPTH // 2, self.height // 2, ARROW_DEPTH, "left")
  return left + ARROW_DEPTH + self.theme.column_gap
end

--- Paints a submenu's arrow and a switch, and returns where the room for text ends.
local function paint_end(self, pen, right)
  local theme, entry = self.theme, self.entry
  if entry.items then
    if theme.cells then
      right = right - pen:text(right - 1, 0, "→")
    else
      shapes.arrow(pen, right - ARROW_DEPTH // 2, self.height // 2, ARROW_DEPTH, "right")
      right = right - ARROW_DEPTH
    end
    right = right - theme.column_gap
  end
  if type(entry.value) == "boolean" then
    right = right - shapes.switch_size(theme)
    shapes.switch(pen, theme, right, self.height, entry.value)
    right = right - theme.column_gap
  end
  return right
end

--- Paints the value, and returns where the room for the name ends. If both do not fit, the value gets
--- up to two thirds of the line.
local function paint_value(self, pen, value, left, right)
  local theme = self.theme
  if self.editing and theme.cells then value = "[" .. value .. "]" end
  local beside_name = right - left - width_of(self, self.text) - theme.column_gap
  local most = math.min(right - left, math.max(beside_name, self.width * 2 // 3))
  local width = math.min(width_of(self, value), most)
  local was_inverted = pen.inverted
  if self.editing and not theme.cells then pen.inverted = true end
  local how = { w = width, h = self.height, align = "right" }
  marquee.paint(pen, self, right - width, value, how, is_lit(self))
  pen.inverted = was_inverted
  return right - width - theme.column_gap
end

function line:paint(pen)
  local theme = self.theme
  local left, right = theme.inset - 2, self.width - self.reserved - (theme.inset - 2)
  if theme.cells then
    left = theme.keys and 1 or 0
    right = self.width
  end
  if not self.editing then
    list_view.paint_row(pen, self, is_lit(self))
  elseif not theme.cells then
    pen:rectangle(0, 0, self.width, self.height)
  end
  left = paint_start(self, pen, left)
  right = paint_end(self, pen, right)
  local value = item.value_text(self.entry)
  if value then right = paint_value(self, pen, value, left, right) end
  marquee.paint(pen, self, left, self.text, { w = right - left, h = self.height }, is_lit(self))
end

function line:press() self.on_choose() end

return widget.new(line)
