-- Sets its children in equal cells, row by row.
--
--   ui.grid { columns = 3, ui.button { "1" }, ui.button { "2" }, ui.button { "3" } }
local flow = require "perilune.ui.flow"
local layout = require "perilune.ui.layout"
local widget = require "perilune.ui.widget"

---@class perilune.GridProperties: perilune.FlowProperties
---@field columns? integer 2 by default

local grid = {
  name = "grid",
  items = "children",
  properties = flow.properties { columns = "size" },
  defaults = { columns = 2 },
}

function grid:check()
  if self.columns < 1 then return "columns must be at least 1" end
end

function grid:count_rows() return math.ceil(#flow.members(self) / layout.whole(self.columns)) end

local function shape_of(self)
  return {
    columns = layout.whole(self.columns),
    rows = grid.count_rows(self),
    column_gap = layout.whole(self.gap or self.theme.column_gap),
    row_gap = layout.whole(self.gap or self.theme.gap),
    padding = layout.whole(self.padding or 0),
  }
end

function grid:measure(width, height)
  local shape = shape_of(self)
  local cell_width = (width - 2 * shape.padding + shape.column_gap) // shape.columns - shape.column_gap
  local widest, tallest = 0, 0
  for _, child in ipairs(flow.members(self)) do
    local w, h = layout.measure(child, cell_width, height)
    widest = math.max(widest, w)
    tallest = math.max(tallest, h)
  end
  return shape.columns * (widest + shape.column_gap) - shape.column_gap + 2 * shape.padding,
    math.max(0, shape.rows * (tallest + shape.row_gap) - shape.row_gap) + 2 * shape.padding
end

--- The width that each column needs for nothing in it to be cut, and the total.
local function needed_widths(self, members, shape)
  local widths, total = {}, 0
  for index, child in ipairs(members) do
    local column = (index - 1) % shape.columns + 1
    local width = flow.uncut_width(child, (layout.measure(child, self.width, self.height)))
    if child.wrap or flow.stretches(child) then width = 0 end
    total = total + math.max(0, width - (widths[column] or 0))
    widths[column] = math.max(width, widths[column] or 0)
  end
  return widths, total
end

--- Where each column starts, and how wide it is. They are equal, unless that would cut a text which
--- unequal ones show whole.
local function place_columns(self, members, shape)
  local room, gap = self.width - 2 * shape.padding, shape.column_gap
  local needed, total = needed_widths(self, members, shape)
  local widest = 0
  for _, width in ipairs(needed) do widest = math.max(widest, width) end
  -- On a character display whole words matter more than the space between them.
  if self.theme.cells and not self.gap and shape.columns * (widest + gap) - gap > room then gap = 0 end

  local equal = (room + gap) // shape.columns - gap
  local spare = room - gap * (shape.columns - 1) - total
  local is_uneven = widest > equal and spare >= 0
  -- Equal cells look better than cells that fill the box to the last pixel.
  local shared_width = is_uneven and spare or room + gap
  local x = shape.padding + (shared_width % shape.columns) // 2
  local columns = {}
  for column, width in ipairs(needed) do
    columns[column] = { x = x, w = is_uneven and width + spare // shape.columns or equal }
    x = x + columns[column].w + gap
  end
  return columns
end

function grid:arrange()
  local members, shape = flow.members(self), shape_of(self)
  if shape.rows == 0 then return end
  local columns = place_columns(self, members, shape)
  local row_pitch = (self.height - 2 * shape.padding + shape.row_gap) // shape.rows
  if self.theme.cells then row_pitch = math.max(1, row_pitch) end
  local cell_height = row_pitch - shape.row_gap
  for index, child in ipairs(members) do
    local column = columns[(index - 1) % shape.columns + 1]
    local w, h = layout.measure(child, column.w, cell_height)
    if not (self.align or child.w) or w > column.w then w = column.w end
    if not (self.valign or child.h) or h > cell_height then h = cell_height end
    local top = shape.padding + (index - 1) // shape.columns * row_pitch
    layout.place(child, column.x + layout.offset(self.align, column.w - w),
      top + layout.offset(self.valign, cell_height - h), w, h)
  end
end

---@type fun(properties: perilune.GridProperties): perilune.Element
return widget.new(grid)
