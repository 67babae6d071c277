-- One line of a menu.
local item = require "perilune.ui.widgets.menu.item"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local line = {
  name = "menu_line",
  items = "text",
  properties = {
    entry = "table", menu = "table", current = "boolean", editing = "boolean", back = "boolean",
    on_choose = "function", enabled = "boolean",
  },
}

function line:measure() return 0, 0 end

local function paint_highlight(self, pen)
  local theme = self.theme
  local lit = self.pressed or self.current and self.menu.focused
  if theme.cells then
    if lit and not self.editing then shapes.arrow(pen, 0, 0, 1, "right") end
  elseif lit and not self.editing then
    pen:fill(0, 0, self.width, self.height)
    pen.inverted = true
  elseif self.editing then
    pen:rectangle(0, 0, self.width, self.height)
  elseif theme.touch then
    pen:fill(0, self.height - 1, self.width, 1)
  end
end

--- Paints what stands at the right, and returns where it starts.
local function paint_value(self, pen, right)
  local theme, entry, h = self.theme, self.entry, self.height
  local value = item.value_text(entry)
  if entry.items and theme.cells then
    right = right - pen:text(right - 1, 0, "→") - 1
  elseif entry.items then
    shapes.arrow(pen, right - 2, h // 2, 4, "right")
    right = right - 4 - theme.column_gap
  end
  if type(entry.value) == "boolean" then
    right = right - shapes.switch_size(theme)
    shapes.switch(pen, theme, right, h, entry.value)
  elseif value then
    local room, inverted = self.width * 2 // 3, pen.inverted
    pen.inverted = inverted or self.editing and not theme.cells
    if self.editing and theme.cells then value = "[" .. value .. "]" end
    right = right - pen:text(right - room, 0, value, { w = room, h = h, align = "right" })
    pen.inverted = inverted
  end
  return right
end

function line:paint(pen)
  local theme = self.theme
  local left = theme.cells and (theme.keys and 1 or 0) or theme.inset - 2
  paint_highlight(self, pen)
  local right = paint_value(self, pen, self.width - (theme.cells and 0 or left))
  if self.back and theme.cells then
    left = left + pen:text(left, 0, "←")
  elseif self.back then
    shapes.arrow(pen, left + 2, self.height // 2, 4, "left")
    left = left + 4 + theme.column_gap
  end
  local room = right - left - (right < self.width and theme.column_gap or 0)
  pen:text(left, 0, self.text, { w = room, h = self.height })
end

function line:press() self.on_choose() end

return widget.new(line)
