-- The touches and keys that could do something in a scene.
local layout = require "perilune.ui.layout"
local refusal = require "perilune.standalone.refusal"

local actions = {}

--- A key, or an area in which every touch does the same. No two areas of a scene overlap.
---@class perilune.TriedInput
---@field action "key"|"tap"|"press"|"release" a tap does nothing until the finger lifts
---@field id string equal for the same key, or the same gesture in the same place
---@field name string for people
---@field key? string
---@field boxes? perilune.Box[]
---@field path? string the widget's
---@field within? perilune.Box where a tap's finger may lift

actions.MOST_REGIONS = 32

local FOCUS_KEYS = { up = true, down = true, left = true, right = true, enter = true }
local NO_HOLDING = "%s cannot run on the display alone: a script cannot tell how long a press lasts; "
  .. "give the action a button or key of its own"

--- What is left of `box` around `hole`: up to four boxes.
---@param box perilune.Box
---@param hole perilune.Box
---@return perilune.Box[]
function actions.around(box, hole)
  hole = layout.intersect(box, hole.x, hole.y, hole.w, hole.h)
  if hole.w == 0 or hole.h == 0 then return { box } end
  local right, bottom, rest = hole.x + hole.w, hole.y + hole.h, {}
  for _, part in ipairs {
    { x = box.x, y = box.y, w = box.w, h = hole.y - box.y },
    { x = box.x, y = bottom, w = box.w, h = box.y + box.h - bottom },
    { x = box.x, y = hole.y, w = hole.x - box.x, h = hole.h },
    { x = right, y = hole.y, w = box.x + box.w - right, h = hole.h },
  } do
    if part.w > 0 and part.h > 0 then table.insert(rest, part) end
  end
  return rest
end

---@param action string
---@param name string
---@param boxes perilune.Box[]
---@return perilune.TriedInput
function actions.touch(action, name, boxes)
  local id = action
  for _, box in ipairs(boxes) do id = id .. string.char(box.x, box.y, box.w, box.h) end
  return { action = action, name = name, boxes = boxes, id = id }
end

--- The two ways in which a finger that is on `box` can lift.
---@param model perilune.Model
---@param box perilune.Box
---@return perilune.TriedInput on, perilune.TriedInput off
function actions.releases(model, box)
  local glass = { x = 0, y = 0, w = model.width, h = model.height }
  return actions.touch("release", "release", { box }),
    actions.touch("release", "slide off", actions.around(glass, box))
end

--- Whether anything can happen when the finger lifts from this widget, which has had a press.
---@param node perilune.Node
---@return boolean
function actions.awaits_release(node)
  if node.class.name == "region" then return not not node.on_release end
  return not node.class.zones
end

local function name_of(node)
  local text = node.entry and node.entry[1] or node.sign or node.text
  return text and text ~= "" and tostring(text) or node.class.name
end

local function overlaps(a, b)
  return a.x < b.x + b.w and b.x < a.x + a.w and a.y < b.y + b.h and b.y < a.y + a.h
end

local function uncovered(box, targets, first_above)
  local boxes = { box.w > 0 and box.h > 0 and box or nil }
  for index = first_above, #targets do
    if overlaps(box, targets[index].visible) then
      local rest = {}
      for _, part in ipairs(boxes) do
        for _, piece in ipairs(actions.around(part, targets[index].visible)) do table.insert(rest, piece) end
      end
      boxes = rest
    end
  end
  return boxes
end

local function areas_of(node)
  if not node.class.zones then return { node.visible } end
  local areas = {}
  for index, zone in ipairs(node.class.zones(node)) do
    areas[index] =
      layout.intersect(node.visible, node.screen_x + zone.x, node.screen_y + zone.y, zone.w, zone.h)
  end
  return areas
end

local function touches(scene)
  local list, regions, greediest, most = {}, 0, nil, 0
  for order, node in ipairs(scene.targets) do
    if node.class.name == "region" and node.on_drag then
      refusal.raise(node.where, "on_drag cannot run on the display alone: a scripted button knows only "
        .. "press and release; use on_press, or a slider")
    end
    local areas = areas_of(node)
    if #areas >= most then greediest, most = node, #areas end
    for index, area in ipairs(areas) do
      local boxes = uncovered(area, scene.targets, order + 1)
      local name = areas[2] and ("%s %d"):format(name_of(node), index) or name_of(node)
      local input = boxes[1] and actions.touch(node.class.touch and "press" or "tap", name, boxes)
      if input then input.path, input.within, list[#list + 1] = node.path, node.visible, input end
      regions = regions + #boxes
    end
  end
  if regions > actions.MOST_REGIONS then
    refusal.raise(greediest.where, "this screen needs %d touch regions, and the display has %d; %s", regions,
      actions.MOST_REGIONS, most > 1 and ("this slider takes %d, so give it a larger step"):format(most)
        or "move some controls to another screen")
  end
  return list
end

local key_inputs = setmetatable({}, {
  __index = function(known, key)
    known[key] = { action = "key", id = key, name = key, key = key }
    return known[key]
  end,
})

local function keys(session, scene)
  local list, focus = {}, scene.focus
  local handlers = not scene:is_covered() and scene.screen.keys or {}
  for _, key in ipairs(session.model.keys) do
    if scene.screen.long_keys and session:long_key_handler(key) then
      refusal.raise(scene.screen.where, NO_HOLDING, "long_keys")
    end
    local name = session:key_name(key)
    local scrolls = scene.screen.scrolled and (name == "up" or name == "down")
    if handlers[key] or handlers[name] or scrolls or focus and (FOCUS_KEYS[name] or focus.class.key) then
      list[#list + 1] = key_inputs[key]
    end
  end
  return list
end

--- Whether an input can only move the focus, and so runs none of the app's code.
---@param session perilune.Session
---@param input perilune.TriedInput
---@return boolean
function actions.is_focus_move(session, input)
  local scene, name = session:scene(), session:key_name(input.key)
  if not FOCUS_KEYS[name] or name == "enter" or scene.focus.class.key then return false end
  local handlers = not scene:is_covered() and scene.screen.keys
  return not (handlers and (handlers[input.key] or handlers[name]))
end

--- Refuses a scene whose input the display cannot take.
---@param session perilune.Session
---@return perilune.TriedInput[]
function actions.of(session)
  local scene = session:scene()
  for _, node in ipairs(scene.targets) do
    if node.on_long_press then refusal.raise(node.where, NO_HOLDING, "on_long_press") end
  end
  return session.model.touch and touches(scene) or keys(session, scene)
end

return actions
