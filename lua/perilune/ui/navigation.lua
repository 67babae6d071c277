-- What a key does when neither the screen nor the focused widget has used it: it goes back, scrolls,
-- or moves the focus.
local focus = require "perilune.ui.focus"
local scrolling = require "perilune.ui.scrolling"

local navigation = {}

local ROW_WAYS = { up = -1, down = 1 }
local PAGE_WAYS = { left = -1, right = 1 }

local function top_layer(scene) return scene.layers[#scene.layers] end

local function cancel_handler(scene)
  local root = top_layer(scene)
  return root.class.cancel_handler and root.class.cancel_handler(root)
end

local function is_in_focused_row(scene, node)
  return node ~= nil and (node == scene.focus or focus.share_a_row(node, scene.focus))
end

--- A reader is a widget that scrolls but never takes the focus, such as a long text. It borrows the keys
--- of the row of controls that follows it. If none follows, or that row may be out of view, it borrows those
--- of the row before it.
local function has_the_keys(scene, reader)
  if not scene.focus then return true end
  local before, after = scene.targets[reader.targets_before], scene.targets[reader.targets_before + 1]
  if is_in_focused_row(scene, after) then return true end
  return is_in_focused_row(scene, before) and (not after or top_layer(scene).stops ~= nil)
end

local function scroll_reader(scene, way, by_page)
  local readers = scene.readers
  for turn = 1, #readers do
    local reader = readers[way > 0 and turn or #readers + 1 - turn]
    if reader.visible.h > 0 and has_the_keys(scene, reader) and reader.class.scroll(reader, way, by_page) then
      return true
    end
  end
  return false
end

local function scroll(scene, key, goal)
  local root, from = top_layer(scene), scene.focus
  local way = ROW_WAYS[key]
  if way then
    if scroll_reader(scene, way) then return true end
    if not root.stops then return false end
    local focus_goes_first = goal and not focus.share_a_row(from, goal)
      and not scrolling.comes_first(root, way, from, goal)
    return not focus_goes_first and scrolling.move(root, way)
  end
  way = PAGE_WAYS[key]
  if not way or #scene.targets > 1 then return false end
  return scroll_reader(scene, way, true) or (root.stops ~= nil and scrolling.move(root, way, true))
end

--- Acts on a key. Returns the widget that should get the focus, if that changes.
---@param scene perilune.Scene
---@param key string
---@return perilune.Node?
function navigation.key(scene, key)
  if key == "top_left" then
    local handler = cancel_handler(scene)
    if handler then handler() end
    return nil
  end
  local goal = scene.focus and focus.move(scene.targets, scene.focus, key)
  if scroll(scene, key, goal) or not goal then return nil end
  if top_layer(scene).stops then scrolling.follow_focus(top_layer(scene), scene.focus, goal) end
  return goal
end

--- Whether `navigation.key` may do something with this key other than move the focus.
---@param scene perilune.Scene
---@param key string
---@return boolean
function navigation.uses_key(scene, key)
  if key == "top_left" then return not not cancel_handler(scene) end
  if not (scene.readers[1] or top_layer(scene).stops) then return false end
  return ROW_WAYS[key] ~= nil or (PAGE_WAYS[key] ~= nil and #scene.targets <= 1)
end

return navigation
