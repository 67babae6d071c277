-- Works out where each node of a layer is on the screen, how much of it shows, and which take input.
local layout = require "perilune.ui.layout"

local locate = {}

local function takes_input(node)
  local class = node.class
  if node.enabled == false then return false end
  return class.press or (node.theme.touch and class.touch) or (node.theme.keys and class.key)
end

local function note_input(found, node)
  if takes_input(node) then
    table.insert(found.targets, node)
    node.order = #found.targets
  elseif node.is_reader then
    table.insert(found.readers, node)
    node.targets_before = #found.targets
  end
end

--- `parent` gives the corner to count from, the box that clips the node, and the viewport that it scrolls
--- in, if it does. A node's `content_y` is where it would be if the screen were tall enough for all.
local function locate_node(found, node, parent)
  node.screen_x = parent.x + node.left
  node.screen_y = parent.y + node.top
  node.content_y = parent.content_y + node.top
  node.layer = found.layer
  node.scrolls_in = parent.scrolls_in
  node.visible = layout.intersect(parent.clip, node.screen_x, node.screen_y, node.width, node.height)
  if node.stays_whole and node.visible.h < node.height then node.visible.h = 0 end
  note_input(found, node)
  if not node.children[1] then return end
  local inside = {
    x = node.screen_x, y = node.screen_y, content_y = node.content_y, scrolls_in = node.scrolls_in,
    clip = node.visible,
  }
  for _, child in ipairs(node.children) do locate_node(found, child, inside) end
end

--- Locates a layer that has been laid out. Its free children stay in place. The others are clipped to its
--- viewport, and scroll.
---@param root perilune.Node
---@param layer integer its number; 0 for one that is only painted
---@return perilune.Node[] targets what takes input, in reading order
---@return perilune.Node[] readers what scrolls by keys without taking the focus
function locate.layer(root, layer)
  local whole = { x = 0, y = 0, w = root.width, h = root.height }
  local view = root.viewport or whole
  local fixed = { x = 0, y = 0, content_y = 0, clip = whole }
  local below = { x = 0, y = 0, content_y = 0, clip = whole }
  local clip = layout.intersect(whole, view.x, view.y, view.w, view.h)
  local inside = { x = 0, y = 0, content_y = 0, clip = clip }
  if root.stops then
    inside.y = -(root.scrolled or 0)
    inside.scrolls_in = view
    below.content_y = math.max(0, root.content_height - view.h)
  end

  local found = { layer = layer, targets = {}, readers = {} }
  root.screen_x, root.screen_y, root.content_y = 0, 0, 0
  root.layer = layer
  root.visible = whole
  note_input(found, root)
  for _, child in ipairs(root.children) do
    if not layout.is_free(child) then
      locate_node(found, child, inside)
    elseif child.top >= view.y + view.h then
      locate_node(found, child, below)
    else
      locate_node(found, child, fixed)
    end
  end
  return found.targets, found.readers
end

return locate
