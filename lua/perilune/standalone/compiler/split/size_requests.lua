-- What each widget asked of the layout, and how far a change in that can reach.
--
-- A screen, and the columns, frames and grids that fill its width, make slots. They place the slots by
-- the heights of what is in them, whatever its widths. So a width can move only what is in the same slot.
local column = require "perilune.ui.widgets.column"
local flow = require "perilune.ui.flow"
local frame = require "perilune.ui.widgets.frame"
local grid = require "perilune.ui.widgets.grid"
local layout = require "perilune.ui.layout"

local size_requests = {}

---@class perilune.SizeRequest
---@field slot string the path of the outermost widget in its slot
---@field whole string equal for equal requests
---@field outward string equal if no other slot can tell the requests apart

---@type perilune.SizeRequest
size_requests.NONE = { slot = "", whole = "", outward = "" }

local GRID = grid({}).class
local MAKES_SLOTS = { [column({}).class] = true, [frame({}).class] = true, [GRID] = true }

-- What containers read from a widget, besides its size.
local PLACEMENT = { "x", "y", "w", "h", "grow", "wrap", "align", "valign", "gap", "padding", "columns" }

local function placement_of(node)
  local words = {}
  for index, name in ipairs(PLACEMENT) do words[index] = tostring(node[name]) end
  return table.concat(words, " ")
end

--- The size that a node wanted for each room that it was offered, and the heights alone.
local function answers_of(node)
  local sizes = {}
  local heights = {}
  local last_height
  local has_one_height = true
  for room, answer in pairs(node.answers or {}) do
    table.insert(sizes, ("%d:%dx%d"):format(room, answer[1], answer[2]))
    table.insert(heights, ("%d:%d"):format(room, answer[2]))
    if last_height and answer[2] ~= last_height then has_one_height = false end
    last_height = answer[2]
  end
  table.sort(sizes)
  table.sort(heights)
  return table.concat(sizes, " "), has_one_height and tostring(last_height) or table.concat(heights, " ")
end

--- A grid's columns are equal until something is too wide for them. Then every width in it matters.
local function is_crowded_grid(node)
  if node.class ~= GRID then return false end
  local widest, narrowest = 0, math.huge
  for _, child in ipairs(flow.members(node)) do
    narrowest = math.min(narrowest, child.width)
    for _, answer in pairs(child.answers or {}) do
      widest = math.max(widest, flow.uncut_width(child, answer[1]))
    end
  end
  return widest > narrowest
end

local function makes_slots(node, parent)
  if not parent then return true end
  local has_given_width = node.w or not (parent.align or layout.is_free(node))
  return MAKES_SLOTS[node.class] and has_given_width
end

local function add(requests, node, parent, slot, widths_reach_out)
  if not (slot or makes_slots(node, parent)) then slot = node.path end
  local placement, sizes, heights = placement_of(node), answers_of(node)
  -- Texts that wrap alike in one room may not in another.
  local whole = ("%s %s %s"):format(placement, sizes, node.wrap and node.text)
  local outward = widths_reach_out and whole or placement .. " " .. heights
  requests[node] = { slot = slot or node.path, whole = whole, outward = outward }
  widths_reach_out = widths_reach_out or not slot and is_crowded_grid(node)
  for _, child in ipairs(node.children) do add(requests, child, node, slot, widths_reach_out) end
end

--- The request of every node of a screen that has been laid out.
---@param screen perilune.Node
---@return table<perilune.Node, perilune.SizeRequest>
function size_requests.of(screen)
  local requests = {}
  add(requests, screen)
  return requests
end

return size_requests
