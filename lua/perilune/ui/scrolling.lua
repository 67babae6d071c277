-- Scrolls a screen or dialog that is too tall. With keys it follows the focus, and up and down also
-- reach what lies between and beyond the controls.
local scrolling = {}

-- A scroll bar and the space beside it.
local BAR_WIDTH = 5
-- A finger cannot hit a shorter arrow.
local MIN_ARROW_HEIGHT = 18

local PAGE_MS = 4000

--- Whether the arrows for touch stand side by side, because there is no room for one above the other.
---@param theme perilune.Theme
---@param height integer
---@return boolean
function scrolling.arrows_lie_flat(theme, height)
  return height < 2 * math.min(MIN_ARROW_HEIGHT, theme.control - 2) + theme.gap
end

--- The width that a scroller of this height takes from the content beside it.
---@param theme perilune.Theme
---@param height integer
---@return integer
function scrolling.scroller_width(theme, height)
  if theme.cells then return 1 end
  if not theme.touch then return BAR_WIDTH end
  local arrows = scrolling.arrows_lie_flat(theme, height) and 2 or 1
  return arrows * (theme.finger + theme.column_gap)
end

--- A layer's `stop` is where it has been scrolled to. It is nil while the focus decides. `rounds` counts how
--- often a layer that turns its own pages has been through them all.
local function memory_of(node) return node.scene:recall(node.path, {}) end

--- Whether pages must turn by themselves, because the display has no way to scroll them. A compiled app
--- has no clock to turn them by.
---@param scene perilune.Scene
---@return boolean
function scrolling.is_automatic(scene)
  return not (scene.theme.touch or scene.theme.keys or scene.standalone)
end

--- Whether `count` has grown since the last layout.
local function has_advanced(node, count)
  local memory = memory_of(node)
  local before = memory.turns
  memory.turns = count
  return before ~= nil and count > before
end

--- Whether a text or a list should show its next page now. Call it once for each layout.
---@param node perilune.Node
---@return boolean
function scrolling.is_time_to_turn(node)
  local scene = node.scene
  if not scrolling.is_automatic(scene) then return false end
  -- If it turned together with its screen, the same pages would always be out of view.
  local screen = scene.screen
  if screen.scroller_box then return has_advanced(node, memory_of(screen).rounds or 0) end
  return has_advanced(node, scene:tick(node, PAGE_MS))
end

--- The furthest stop in one direction that is no more than `reach` away, or else the nearest.
local function stop_within(stops, from, way, reach)
  local stop = from + way
  while stops[stop + way] and math.abs(stops[stop + way] - stops[from]) <= reach do stop = stop + way end
  return stop
end

local function turn_page(root)
  if not has_advanced(root, root.scene:tick(root, PAGE_MS)) then return end
  local memory = memory_of(root)
  local stop = memory.stop or 1
  if stop < #root.stops then
    memory.stop = stop_within(root.stops, stop, 1, root.viewport.h)
  else
    memory.stop = 1
    memory.rounds = (memory.rounds or 0) + 1
  end
end

--- The first stop at which a node is in view, or at which its top is.
local function stop_showing(root, node)
  local top = node.content_y - root.viewport.y
  local stops, stop = root.stops, 1
  while stops[stop + 1] and stops[stop + 1] <= top and stops[stop] + root.viewport.h < top + node.height do
    stop = stop + 1
  end
  return stop
end

local function has_scrolling_target(targets)
  for _, node in ipairs(targets) do
    if node.scrolls_in then return true end
  end
  return false
end

--- The stop that goes with having the focus on `node`. The last of several controls also shows as
--- much as it can of what follows it.
local function stop_for(root, node)
  local targets, stops = root.scene.targets, root.stops
  if not node then return 1 end
  if not node.scrolls_in then
    local follows_content = node.content_y >= root.viewport.y + root.content_height
    if follows_content and has_scrolling_target(targets) then return #stops end
    return 1
  end
  local stop = stop_showing(root, node)
  if #targets > 1 and node == targets[#targets] then
    while stops[stop + 1] and stops[stop + 1] <= node.content_y - root.viewport.y do stop = stop + 1 end
  end
  return stop
end

--- Sets `root.stop` and `root.scrolled`. The nodes must have been located.
---@param root perilune.Node a layer that has `stops`
---@param focus? perilune.Node
---@param is_new boolean whether the layer has only just appeared
function scrolling.settle(root, focus, is_new)
  local memory, usual = memory_of(root), stop_for(root, focus)
  -- A message is read from its start, even if the focus is on a control below it.
  if is_new and (root.opens_at_top or root.class.overlay) then memory.stop = 1 end
  if scrolling.is_automatic(root.scene) then turn_page(root) end
  root.stop = math.min(memory.stop or usual, #root.stops)
  root.scrolled = root.stops[root.stop]
  if root.stop == usual then memory.stop = nil end
end

--- Scrolls by a row, or by a page that keeps one row of the old one in view.
---@param root perilune.Node
---@param way integer -1 for up, 1 for down
---@param by_page? boolean
---@return boolean moved
function scrolling.move(root, way, by_page)
  if not root.stops[root.stop + way] then return false end
  local reach = by_page and root.viewport.h - root.theme.control or 0
  memory_of(root).stop = stop_within(root.stops, root.stop, way, reach)
  return true
end

--- Whether up or down should scroll by a row before it moves the focus.
---@param root perilune.Node
---@param way integer -1 for up, 1 for down
---@param focus perilune.Node
---@param goal perilune.Node where the key would take the focus
---@return boolean
function scrolling.comes_first(root, way, focus, goal)
  local is_hidden = focus.scrolls_in and focus.visible.h < focus.height
  if is_hidden and (stop_showing(root, focus) - root.stop) * way > 0 then return true end
  -- Otherwise the rows on the way to the goal would never be shown.
  local jump = (root.stops[stop_for(root, goal)] - root.scrolled) * way
  return jump > root.viewport.h and root.stops[root.stop + way] ~= root.stops[stop_for(root, goal)]
end

--- Lets the view follow the focus again, unless the focus only moves along a header or a footer.
---@param root perilune.Node
---@param from perilune.Node
---@param to perilune.Node
function scrolling.follow_focus(root, from, to)
  if from.scrolls_in or to.scrolls_in or stop_for(root, from) ~= stop_for(root, to) then
    memory_of(root).stop = nil
  end
end

return scrolling
