-- Stacks the children of a screen or a dialog in a box. If they do not fit, the box scrolls.
local flow = require "perilune.ui.flow"
local layout = require "perilune.ui.layout"
local scroll_stops = require "perilune.ui.scroll_stops"
local scrolling = require "perilune.ui.scrolling"

local scroll_area = {}

local BLINK_MS = 1000

--- How far the content reaches below the box, after all that can shrink has shrunk.
local function overflow(root, box)
  local theme, members = root.theme, flow.members(root)
  local heights, gap = flow.heights(root, box), flow.gap(root)
  local top, bottom = 0, 0
  for index, child in ipairs(members) do
    -- Scrolling would spoil a picture or a region that the app has made taller than the box.
    local is_clipped_on_purpose = not theme.keys and child.h and top < box.h and heights[index] > box.h
    if not is_clipped_on_purpose then bottom = top + heights[index] end
    top = top + heights[index] + gap
  end
  return bottom - box.h
end

--- A text or a list need not be squeezed, or scroll by itself, in a box that scrolls anyway. Returns whether
--- the node is one, or holds one.
local function unfold(node)
  if node.h then return false end
  local found = node.class.can_unfold and node.class.can_unfold(node)
  for _, child in ipairs(flow.members(node)) do
    if unfold(child) then found = true end
  end
  if found then
    node.is_unfolded = true
    layout.forget_size(node)
  end
  return found
end

--- Whether a column of arrows would cut something that fits without it, or stand beside a list's own arrows.
local function needs_every_column(root, box)
  for _, child in ipairs(flow.members(root)) do
    local width = layout.measure(child, box.w + 1, box.h)
    if not child.is_unfolded then
      if width == box.w or (width > box.w and flow.is_control(child)) then return true end
      if root.title_bar and child.class.is_list then return true end
    end
  end
  return false
end

--- The scroller takes its room from the right of the box. If a character display cannot spare that
--- column, it goes at the end of the title, or else over the corners of the content.
local function make_room_for_scroller(root, box)
  local width = scrolling.scroller_width(root.theme, box.h)
  root.scroller_box = { x = box.x + box.w - width, y = box.y, w = width, h = box.h }
  if not (root.theme.cells and needs_every_column(root, box)) then
    box.w = math.max(0, box.w - width)
  elseif root.title_bar then
    root.title_bar.w = math.max(0, root.width - 1)
    root.scroller_box = { x = root.width - 1, y = 0, w = 1, h = 1 }
  else
    root.scroller_covers_text = true
  end
end

local function arrange_scrolling(root, box)
  for _, child in ipairs(flow.members(root)) do
    if unfold(child) then root.opens_at_top = true end
    flow.keep_height(child)
  end
  make_room_for_scroller(root, box)
  root.content_height = flow.arrange_column(root, box)
  root.stops = scroll_stops.of(root)
end

--- Places a layer's children. Sets its `viewport` and `content_height`, and its `stops` if it scrolls.
---@param root perilune.Node
---@param box perilune.Box
---@param margin integer blank room under the box, which the content may use to avoid scrolling
---@param filler? perilune.Node|"gaps" takes the spare room if no other child does
function scroll_area.arrange(root, box, margin, filler)
  root.viewport = box
  local theme, excess = root.theme, overflow(root, box)
  local can_scroll = theme.touch or theme.keys or scrolling.is_automatic(root.scene)
  if excess > margin and box.h > 0 and can_scroll then
    arrange_scrolling(root, box)
  else
    root.content_height = flow.arrange_column(root, box, filler)
    if excess > 0 and excess <= margin then box.h = box.h + excess end
  end
end

--- Adds the arrows or the scroll bar, once it is known how far the layer has scrolled. Arrows that stand
--- over text blink, so that the text can be read too.
---@param root perilune.Node
function scroll_area.add_scroller(root)
  local box, scene = root.scroller_box, root.scene
  local blinks = root.scroller_covers_text and not scene.standalone
  if blinks and scene:tick(root, BLINK_MS) % 2 == 1 then return end
  local scroller = require "perilune.ui.widgets.scroller"
  local node = layout.add(root, scroller {
    x = box.x, y = box.y,
    above = root.scrolled, shown = root.viewport.h,
    below = root.stops[#root.stops] - root.scrolled,
    on_scroll = function(way) scrolling.move(root, way, true) end,
  })
  layout.place(node, box.x, box.y, box.w, box.h)
end

return scroll_area
