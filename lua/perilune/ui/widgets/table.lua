-- Rows in aligned columns, under headings that stay in place. It scrolls like a menu.
--
--   ui.table { columns = { "Disk", { "Size", align = "right" } }, rows = { { "sda", "4.0T" } } }
local columns = require "perilune.ui.widgets.table.columns"
local list_view = require "perilune.ui.list_view"
local marquee = require "perilune.ui.marquee"
local properties = require "perilune.ui.properties"
local reading = require "perilune.ui.reading"
local scroller = require "perilune.ui.widgets.scroller"
local scrolling = require "perilune.ui.scrolling"
local widget = require "perilune.ui.widget"

--- A value for each column. Other named fields are the app's own, and come back in `on_select`.
---@class perilune.TableRow
---@field [integer] string|number|boolean a cell; false leaves it blank
---@field id? string|number keeps the cursor and the view on it when the rows change

---@class perilune.TableProperties: perilune.Placement
---@field columns (string|perilune.TableColumn)[] a heading, or a table, for each
---@field rows? perilune.TableRow[] their number does not affect speed
---@field on_select? fun(index: integer, row: perilune.TableRow) called by a tap, or by enter

local data_table = {
  name = "table",
  stretch = "both",
  is_list = true,
  shrinks = true,
  properties = { columns = "table", rows = "table", on_select = "function" },
  defaults = { columns = {}, rows = {} },
  memory = { cursor = 1, top = 1 },
}

local table_row = {
  name = "table_row",
  items = "text",
  properties = {
    cells = "table", table = "table", current = "boolean", ruled = "boolean", enabled = "boolean",
    on_choose = "function",
  },
}

--- The room at the left and right of every row. On a character display it holds the cursor.
local function margins(self)
  if self.theme.cells then return self.has_cursor and 1 or 0, 0 end
  return self.theme.inset - 2, self.theme.inset - 2
end

local function paint_cells(node, pen, owner, cells, height, active)
  local left = margins(owner)
  for number, column in ipairs(owner.placed) do
    local how = { w = column.w, h = height, align = column.align }
    marquee.paint(pen, node, left + column.x, cells[number], how, active)
  end
end

function table_row:paint(pen)
  local lit = self.pressed or (self.current and self.table.focused)
  list_view.paint_row(pen, self, lit)
  paint_cells(self, pen, self.table, self.cells, self.height, lit)
end

function table_row:press() self.on_choose() end

local new_row = widget.new(table_row)

function data_table:check() return columns.problem(self.columns) end

local function identify(row)
  if type(row) ~= "table" then return nil end
  return reading.text(row[1]), reading.text(row[2]), row.id or nil
end

local CELL_TYPES = { string = true, number = true, boolean = true, ["nil"] = true }

--- The row at `index`, checked. Only a few are ever read, however many there are.
local function read_row(self, index)
  local row = self.rows[index]
  if type(row) ~= "table" or widget.is_element(row) then
    self.scene:complain(self, 'row %d must be a list of cells, as in { "sda", "4.0T" }', index)
  end
  for number = 1, #self.columns do
    local cell = row[number]
    if not (CELL_TYPES[type(cell)] or reading.is_null(cell)) then
      self.scene:complain(self, "row %d: %s", index, properties.mismatch("cell " .. number, "text", cell))
    end
  end
  return row
end

--- Rows that cannot be chosen need no room for a finger.
local function row_height(self)
  if self.on_select then return list_view.row_height(self.theme) end
  return math.min(self.theme.line, self.theme.fonts.normal:height() + 2)
end

local function has_headings(self)
  for _, column in ipairs(self.columns) do
    local heading = column
    if type(column) == "table" then heading = column[1] end
    if heading and heading ~= "" then return true end
  end
  return false
end

--- With room for only one row, the data matters more than the headings.
local function heading_height(self, height)
  local wanted = self.theme.cells and 1 or self.theme.fonts.normal:height() + 2
  if has_headings(self) and height >= wanted + row_height(self) then return wanted end
  return 0
end

function data_table:can_unfold() return list_view.can_unfold(self.theme, self.rows) end

function data_table:measure(width, height)
  if self.is_unfolded then height = math.maxinteger end
  local heading, each = heading_height(self, height), row_height(self)
  local count = math.max(1, math.min(#self.rows, (height - heading) // each))
  return math.min(width, 8 * self.theme.line), heading + count * each
end

local function place_columns(self)
  local left, right = margins(self)
  return columns.place(self.placed, self.theme, math.max(0, self.list_width - left - right))
end

--- A row takes the cursor or a finger if it can be chosen, or has cut cells to show in full.
local function has_active_rows(self)
  if #self.rows == 0 then return false end
  if self.on_select then return true end
  return self.is_cut
end

local function settle(self)
  local view, count = self.memory, self.rows_shown
  local top = math.max(1, math.min(view.top, #self.rows - count + 1))
  local function read(index) return read_row(self, index) end
  -- The cursor may take the view one row further.
  self.placed = columns.measure(self, read, top - 1, top + count)
  self.is_cut = place_columns(self)
  self.has_cursor = self.theme.keys and has_active_rows(self)
  if self.has_cursor and self.theme.cells then place_columns(self) end
  self.last_top = list_view.settle(view, self.rows, identify,
    { first = 1, rows = count, has_cursor = self.has_cursor })
  self.enabled = self.has_cursor
  self.is_reader = self.last_top > 1
end

local function choose(self, index)
  if self.on_select then self.on_select(index, self.rows[index]) end
end

local function make_row(self, index, y, height)
  local row, cells = read_row(self, index), {}
  for number = 1, #self.columns do cells[number] = columns.cell_text(row[number]) end
  return new_row {
    cells[1], id = self.path .. index, x = 0, y = y, w = self.list_width, h = height, table = self,
    cells = cells, current = self.has_cursor and index == self.memory.cursor,
    ruled = self.theme.touch and not not self.on_select,
    enabled = self.theme.touch and has_active_rows(self),
    on_choose = function() choose(self, index) end,
  }
end

function data_table:scroll(way, by_page)
  local view = self.memory
  local step = by_page and math.max(1, self.rows_shown - 1) or 1
  local top = math.max(1, math.min(view.top + way * step, self.last_top))
  local has_moved = top ~= view.top
  view.top = top
  return has_moved
end

function data_table:build()
  local view, height = self.memory, list_view.height(self)
  self.heading_height = heading_height(self, height)
  self.rows_shown = math.max(1, (height - self.heading_height) // row_height(self))
  local overflows = #self.rows > self.rows_shown
  local scroller_width = overflows and scrolling.scroller_width(self.theme, height) or 0
  self.list_width = math.max(0, self.width - scroller_width)

  list_view.follow(view, self.rows, identify)
  list_view.turn_pages(self, view, self.rows, self.rows_shown)
  settle(self)

  local parts, each = {}, row_height(self)
  for index = view.top, math.min(#self.rows, view.top + self.rows_shown - 1) do
    table.insert(parts, make_row(self, index, self.heading_height + (index - view.top) * each, each))
  end
  if not overflows then return parts end
  table.insert(parts, scroller {
    x = self.list_width, y = 0, w = scroller_width, h = height,
    above = view.top - 1, shown = self.rows_shown, below = self.last_top - view.top,
    on_scroll = function(way) data_table.scroll(self, way, true) end,
  })
  return parts
end

function data_table:paint(pen)
  local height = self.heading_height
  pen:scrolls(0, height, self.list_width, self.rows_shown * row_height(self))
  if height == 0 then return end
  local headings = {}
  for number, column in ipairs(self.placed) do headings[number] = column.heading end
  local rule = self.theme.cells and 0 or 1
  paint_cells(self, pen, self, headings, height - 2 * rule, false)
  pen:fill(0, height - 2, self.list_width, rule)
end

function data_table:key(name)
  local view = self.memory
  if list_view.is_out_of_view(self) then return false end
  if name == "enter" and self.on_select then
    choose(self, view.cursor)
    return true
  end
  -- Beside other controls, left and right are needed to reach them.
  local page = #self.scene.targets == 1 and self.rows_shown or 0
  local steps = ({ up = -1, down = 1, left = -page, right = page })[name] or 0
  local cursor = math.max(1, math.min(view.cursor + steps, #self.rows))
  local has_moved = cursor ~= view.cursor
  view.cursor = cursor
  return has_moved
end

---@type fun(properties: perilune.TableProperties): perilune.Element
return widget.new(data_table)
