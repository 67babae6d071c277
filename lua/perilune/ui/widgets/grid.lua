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

function grid:check() return self.columns < 1 and "columns must be at least 1" or nil end

function grid:count_rows() return math.ceil(#flow.members(self) / layout.whole(self.columns)) end

local function shape(self)
  local members, columns = flow.members(self), layout.whole(self.columns)
  local across, down = self.gap or self.theme.column_gap, self.gap or self.theme.gap
  return members, columns, (#members + columns - 1) // columns, layout.whole(across),
    layout.whole(down), layout.whole(self.padding or 0)
end

function grid:measure(width, height)
  local members, columns, rows, across, down, padding = shape(self)
  local widest, tallest = 0, 0
  for _, child in ipairs(members) do
    local w, h = layout.measure(child, (width - 2 * padding + across) // columns - across, height)
    widest, tallest = math.max(widest, w), math.max(tallest, h)
  end
  return columns * (widest + across) - across + 2 * padding,
    math.max(0, rows * (tallest + down) - down) + 2 * padding
end

function grid:arrange()
  local members, columns, rows, across, down, padding = shape(self)
  if rows == 0 then return end
  -- On a character display whole words matter more than the space between them.
  if self.theme.cells and not self.gap and grid.measure(self, self.width * columns, 1) > self.width then
    across = 0
  end
  local width, height = self.width - 2 * padding + across, self.height - 2 * padding + down
  local pitch_x, pitch_y = width // columns, height // rows
  if self.theme.cells then pitch_y = math.max(1, pitch_y) end
  -- Equal cells look better than cells that fill the box to the last pixel.
  local left = padding + (width - pitch_x * columns) // 2
  for index, child in ipairs(members) do
    local cell_w, cell_h = pitch_x - across, pitch_y - down
    local w, h = layout.measure(child, cell_w, cell_h)
    w = (self.align or child.w) and math.min(w, cell_w) or cell_w
    h = (self.valign or child.h) and math.min(h, cell_h) or cell_h
    layout.place(child, left + (index - 1) % columns * pitch_x + layout.offset(self.align, cell_w - w),
      padding + (index - 1) // columns * pitch_y + layout.offset(self.valign, cell_h - h), w, h)
  end
end

---@type fun(properties: perilune.GridProperties): perilune.Element
return widget.new(grid)
