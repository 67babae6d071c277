-- The part of a long list that is in view, and the cursor in it: what menus and tables share.
local list_anchor = require "perilune.ui.list_anchor"
local scrolling = require "perilune.ui.scrolling"
local shapes = require "perilune.ui.shapes"

local list_view = {}

--- Where the user is in a list. Plain data, kept in a widget's memory.
---@class perilune.ListView
---@field cursor integer
---@field top integer the first row in view
---@field anchor? perilune.Anchor the item under the cursor or, with no cursor, the item at the top

-- On a screen that scrolls anyway, a list of up to this many rows is laid out whole and scrolls with it.
local MOST_ROWS_UNFOLDED = 50

local function clamp(value, lowest, highest) return math.max(lowest, math.min(value, highest)) end

--- The height of a row that can be chosen.
---@param theme perilune.Theme
---@return integer
function list_view.row_height(theme)
  if not theme.touch then return theme.line end
  -- It has no border, so it can be a little shorter than a control.
  return math.max(theme.control - 2, theme.line)
end

--- Moves the cursor and the view as far as their item has moved. Returns false if the item has gone.
---@param view perilune.ListView
---@param list table
---@param identify perilune.Identify
---@return boolean
function list_view.follow(view, list, identify)
  if not view.anchor then return true end
  local index, found = list_anchor.find(view.anchor, list, identify)
  local shift = index - view.anchor.index
  view.cursor = view.cursor + shift
  -- A user who is still on the first item sees the new items above it.
  if view.anchor.index > 1 then view.top = view.top + shift end
  return found
end

--- Whether a list can be laid out whole, and leave the scrolling to its screen. With keys it cannot, since
--- a screen follows the focus but not a cursor.
---@param theme perilune.Theme
---@param list table
---@return boolean
function list_view.can_unfold(theme, list) return not theme.keys and #list <= MOST_ROWS_UNFOLDED end

--- On a display with no input, moves the view to the next page when it is time, or back to the first.
---@param node perilune.Node
---@param view perilune.ListView
---@param list table
---@param rows integer how many are in view
function list_view.turn_pages(node, view, list, rows)
  if #list <= rows or not scrolling.is_time_to_turn(node) then return end
  view.top = view.top + rows
  if view.top > #list then view.top = 1 end
end

--- The height in which a list shows its rows. It is bounded, so that a huge `h` costs nothing.
---@param node perilune.Node
---@return integer
function list_view.height(node)
  if node.is_unfolded then return node.height end
  return math.min(node.height, node.theme.height)
end

--- Whether a list's screen has scrolled away from it. Keys must then scroll the screen, and not move or
--- choose with a cursor that the user cannot see.
---@param node perilune.Node
---@return boolean
function list_view.is_out_of_view(node) return node.scrolls_in ~= nil and node.visible.h == 0 end

--- Notes which item the cursor is on, for `follow`.
---@param view perilune.ListView
---@param list table
---@param identify perilune.Identify
function list_view.hold_cursor(view, list, identify)
  view.anchor = list_anchor.new(list, view.cursor, identify)
end

--- Keeps the view within the list and the cursor in view, and notes the item to follow.
---@param view perilune.ListView
---@param list table
---@param identify perilune.Identify
---@param shape { first: integer, rows: integer, has_cursor: boolean } `rows` is how many are in view
---@return integer last_top the greatest value that `view.top` can have
function list_view.settle(view, list, identify, shape)
  local last_top = math.max(shape.first, #list - shape.rows + 1)
  if shape.has_cursor then
    view.cursor = clamp(view.cursor, shape.first, #list)
    view.top = clamp(clamp(view.top, view.cursor - shape.rows + 1, view.cursor), shape.first, last_top)
    list_view.hold_cursor(view, list, identify)
  else
    -- Each different memory is a state of a compiled app, so nothing is kept that is not needed.
    view.cursor = 1
    view.top = clamp(view.top, shape.first, last_top)
    view.anchor = view.top > 1 and list_anchor.new(list, view.top, identify) or nil
  end
  return last_top
end

--- Lights the row that is current or pressed, and leaves the pen ready for its text.
---@param pen perilune.Pen
---@param row perilune.Node|{ ruled: boolean? } `ruled` draws a line under it
---@param lit boolean
function list_view.paint_row(pen, row, lit)
  if row.theme.cells then
    if lit then shapes.arrow(pen, 0, 0, 1, "right") end
  elseif lit then
    pen:fill(0, 0, row.width, row.height)
    pen.inverted = true
  elseif row.ruled then
    pen:fill(0, row.height - 1, row.width, 1)
  end
end

return list_view
