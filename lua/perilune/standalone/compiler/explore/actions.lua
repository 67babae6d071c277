-- The touches and keys that could do something in a scene.
local boxes = require "perilune.standalone.boxes"
local layout = require "perilune.ui.layout"
local refusal = require "perilune.standalone.refusal"
local timed_pages = require "perilune.standalone.compiler.explore.timed_pages"

local actions = {}

--- A key, or an area in which every touch does the same. No two areas of a scene overlap.
---@class perilune.TriedInput
---@field action "key"|"tap"|"press"|"release" a tap does nothing until the finger lifts
---@field id string equal for the same key, or the same gesture in the same place
---@field name string for people
---@field key? string
---@field boxes? perilune.Box[]
---@field path? string the widget's
---@field where? perilune.Origin the widget's
---@field is_zone? boolean it is one of the widget's several areas, such as a step of a slider
---@field is_plain_button? boolean in a split app, it looks the same in every state
---@field is_background? boolean it is the gaps between the controls
---@field within? perilune.Box where a tap's finger may lift

actions.MOST_REGIONS = 32

local ARROWS = { up = true, down = true, left = true, right = true }
local TURNS_PAGES = { left = true, right = true, enter = true }
local NO_HOLDING = "%s cannot run on the display alone: a script cannot tell how long a press lasts; "
  .. "give the action a button or key of its own"

---@param action string
---@param name string
---@param area perilune.Box[]
---@return perilune.TriedInput
function actions.touch(action, name, area)
  local id = action
  for _, box in ipairs(area) do id = id .. string.char(box.x, box.y, box.w, box.h) end
  return { action = action, name = name, boxes = area, id = id }
end

--- The two ways in which a finger that is on `box` can lift.
---@param model perilune.Model
---@param box perilune.Box
---@return perilune.TriedInput on
---@return perilune.TriedInput? off none if the box is the whole screen
function actions.releases(model, box)
  local elsewhere = boxes.without(boxes.screen(model), { box })
  local off = elsewhere[1] and actions.touch("release", "slide off", elsewhere)
  return actions.touch("release", "release", { box }), off
end

--- Whether anything can happen when the finger lifts from this widget, which has had a press.
---@param node perilune.Node
---@return boolean
function actions.awaits_release(node)
  if node.class.wants_touch then return node.class.wants_touch(node, "release") end
  return not node.class.zones
end

--- Refuses a screen for the regions that it needs, and blames the widget that needs most.
---@param inputs perilune.TriedInput[]
---@param needed integer
function actions.refuse_regions(inputs, needed)
  local counts, greediest = {}, inputs[1]
  for _, input in ipairs(inputs) do
    counts[input.path] = (counts[input.path] or 0) + 1
    if counts[input.path] >= counts[greediest.path] then greediest = input end
  end
  local advice = "move some controls to another screen"
  if greediest.is_zone then
    advice = ("this slider takes %d, so give it a larger step"):format(counts[greediest.path])
  end
  refusal.raise(greediest.where, "this screen needs %d touch regions, and the display has %d; %s", needed,
    actions.MOST_REGIONS, advice)
end

local function name_of(node)
  local text = node.entry and node.entry[1] or node.sign or node.text
  if text and text ~= "" then return tostring(text) end
  return node.class.name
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

--- Adds a widget's inputs to a list. `above` has the boxes of the widgets that are on top of it.
local function add_touches(list, node, above)
  if node.class.wants_touch and node.class.wants_touch(node, "drag") then
    refusal.raise(node.where, "on_drag cannot run on the display alone: a scripted button knows only "
      .. "press and release; use on_press, or a slider")
  end
  local areas = areas_of(node)
  for index, area in ipairs(areas) do
    local uncovered = boxes.without(area, above)
    if uncovered[1] then
      local name = areas[2] and ("%s %d"):format(name_of(node), index) or name_of(node)
      local input = actions.touch(node.class.touch and "press" or "tap", name, uncovered)
      input.path = node.path
      input.where = node.where
      input.within = node.visible
      input.is_zone = areas[2] and true
      table.insert(list, input)
    end
  end
end

--- One zone of each slider is for the value that it has already, and may be left without a region.
local function check_regions(inputs)
  local needed = 0
  local spare = 0
  local sliders = {}
  for _, input in ipairs(inputs) do
    needed = needed + #input.boxes
    if input.is_zone and not sliders[input.path] then spare = spare + #input.boxes end
    sliders[input.path] = true
  end
  if needed - spare > actions.MOST_REGIONS then actions.refuse_regions(inputs, needed) end
end

local function touches(scene, host)
  local list, above = {}, {}
  for order, node in ipairs(scene.targets) do above[#scene.targets + 1 - order] = node.visible end
  for _, node in ipairs(scene.targets) do
    table.remove(above)
    local left_out = node.class.live_only_note and node.class.live_only_note(node)
    if left_out then
      host:note(node.where, left_out)
    elseif not timed_pages.includes(scene, node) then
      add_touches(list, node, above)
    end
  end
  check_regions(list)
  return list
end

local key_inputs = setmetatable({}, {
  __index = function(known, key)
    known[key] = { action = "key", id = key, name = key, key = key }
    return known[key]
  end,
})

--- Whether the screen's own `keys` has a handler for a key, under any of its names.
---@param session perilune.Session
---@param key string
---@return boolean
function actions.has_handler(session, key)
  local scene = session:scene()
  local handlers = not scene:is_covered() and scene.screen.keys or {}
  for _, name in ipairs(session:key_names(key)) do
    if handlers[name] then return true end
  end
  return false
end

--- Whether the focused widget would use a key in a way that a compiled app does without.
local function is_live_only(scene, name)
  local focus = scene.focus
  if timed_pages.includes(scene, focus) then return TURNS_PAGES[name] end
  return focus.class.is_live_only_key and focus.class.is_live_only_key(focus, name)
end

local function reaches_widgets(session, scene, key)
  local focus, is_used = scene.focus, false
  for _, name in ipairs(session:key_names(key)) do
    if focus and is_live_only(scene, name) then return false end
    local goes_to_focus = focus and (ARROWS[name] or name == "enter" or focus.class.key)
    is_used = is_used or goes_to_focus or scene:uses_key(name)
  end
  return is_used
end

local function keys(session, scene)
  local list = {}
  for _, key in ipairs(session.model.keys) do
    if scene.screen.long_keys and session:long_key_handler(key) then
      refusal.raise(scene.screen.where, NO_HOLDING, "long_keys")
    end
    if actions.has_handler(session, key) or reaches_widgets(session, scene, key) then
      table.insert(list, key_inputs[key])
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
  if not ARROWS[name] or scene.focus.class.key or scene:uses_key(name) then return false end
  return not actions.has_handler(session, input.key)
end

--- Whether a scene is laid out the same wherever its focus is.
---@param scene perilune.Scene
---@return boolean
function actions.layout_ignores_focus(scene)
  return scene.focus ~= nil and not scene:scrolls()
end

--- The inputs to try on the session's scene. It refuses those that the display cannot take.
---@param session perilune.Session
---@param host perilune.CompilerHost
---@return perilune.TriedInput[]
function actions.of(session, host)
  local scene = session:scene()
  for _, node in ipairs(scene.targets) do
    if node.on_long_press then refusal.raise(node.where, NO_HOLDING, "on_long_press") end
  end
  if session.model.touch then return touches(scene, host) end
  return keys(session, scene)
end

return actions
