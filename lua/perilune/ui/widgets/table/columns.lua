-- Works out where a table's columns go, and what each cell says.
local lines = require "perilune.ui.lines"
local properties = require "perilune.ui.properties"
local reading = require "perilune.ui.reading"

local columns = {}

---@class perilune.TableColumn
---@field [1]? string its heading
---@field align? "left"|"center"|"right" left by default
---@field w? number a fixed width
local ALLOWED = { align = { "left", "center", "right" }, w = "size" }

--- A column that has been given its place.
---@alias perilune.PlacedColumn { heading: string, align: string?, x: integer, w: integer }

-- Widths come from the rows in view and from this many at each end of the table. So a table of any length
-- takes the same time, and the columns of one with up to twice this many rows never move as it scrolls.
local ROWS_SAMPLED = 25

-- Text keeps this many characters before any number is cut.
local SHORTEST_TEXT = 3

--- What is wrong with a table's `columns`, if anything.
---@param list table
---@return string?
function columns.problem(list)
  if #list == 0 then return 'it needs columns, as in columns = { "Disk", "Size" }' end
  for index, column in ipairs(list) do
    local problem = properties.mismatch("it", "string|table", column)
    if not problem and type(column) == "table" then
      problem = properties.problem(column, ALLOWED)
        or (column[1] and properties.mismatch("its heading", "text", column[1]))
    end
    if problem then return ("column %d: %s"):format(index, problem) end
  end
end

--- A cell as one line. False leaves it blank, and a missing value shows as no reading.
---@param value any
---@return string
function columns.cell_text(value)
  if value == false then return "" end
  return lines.single(reading.text(value))
end

local function describe(column, font)
  if type(column) == "string" then column = { column } end
  local heading = columns.cell_text(column[1] or false)
  return {
    heading = heading, align = column.align or nil, fixed = column.w and math.floor(column.w),
    heading_width = font:measure(heading), cell_width = 0,
  }
end

local function measure_rows(placed, font, read_row, first, last)
  for index = first, last do
    local row = read_row(index)
    for number, column in ipairs(placed) do
      column.cell_width = math.max(column.cell_width, font:measure(columns.cell_text(row[number])))
    end
  end
end

--- The columns, with the widths that their headings and their cells need.
---@param node perilune.Node a table
---@param read_row fun(index: integer): table
---@param first integer the first row in view
---@param last integer
---@return table[]
function columns.measure(node, read_row, first, last)
  local font = node.theme.fonts.normal
  local count = #node.rows
  local placed = {}
  for number, column in ipairs(node.columns) do placed[number] = describe(column, font) end
  local head_end = math.min(count, ROWS_SAMPLED)
  local tail_start = math.max(head_end, count - ROWS_SAMPLED) + 1
  measure_rows(placed, font, read_row, 1, head_end)
  measure_rows(placed, font, read_row, math.max(first, head_end + 1), math.min(last, tail_start - 1))
  measure_rows(placed, font, read_row, tail_start, count)
  return placed
end

--- Narrows the widest columns first, none below its `least`. Returns the excess that is left.
local function narrow(placed, excess, least)
  while excess > 0 do
    local widest
    for _, column in ipairs(placed) do
      local can_narrow = not column.fixed and column.w > least(column)
      if can_narrow and (not widest or column.w > widest.w) then widest = column end
    end
    if not widest then break end
    local cut = math.min(widest.w - least(widest), math.max(1, excess // #placed))
    widest.w = widest.w - cut
    excess = excess - cut
  end
  return excess
end

--- Gives each column its `x` and `w` within `width`. Returns whether any cell is cut.
---@param placed table[] from `columns.measure`
---@param theme perilune.Theme
---@param width integer
---@return boolean
function columns.place(placed, theme, width)
  local letter = theme.fonts.normal:measure("0")
  local excess = letter * (#placed - 1) - width
  for _, column in ipairs(placed) do
    column.w = column.fixed or math.min(width, math.max(column.heading_width, column.cell_width))
    excess = excess + column.w
  end
  -- Headings are cut first, then text, and right-aligned columns last, since they hold the numbers.
  excess = narrow(placed, excess, function(column) return math.max(column.cell_width, letter) end)
  excess = narrow(placed, excess, function(column)
    return column.align == "right" and column.w or SHORTEST_TEXT * letter
  end)
  excess = narrow(placed, excess, function() return letter end)

  -- Spare room goes between the columns. A last column that is aligned right ends at the edge.
  local gaps = placed[#placed].align == "right" and math.max(1, #placed - 1) or #placed
  local spare = math.max(0, -excess)
  local x = 0
  local is_cut = false
  for number, column in ipairs(placed) do
    column.x = x + spare * (number - 1) // gaps
    x = x + column.w + letter
    if column.w < column.cell_width then is_cut = true end
  end
  if #placed == 1 and not placed[1].fixed then placed[1].w = width end
  return is_cut
end

return columns
