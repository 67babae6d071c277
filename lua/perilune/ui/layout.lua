-- Turns elements into a tree of nodes and gives each its box.
local origin = require "perilune.util.origin"
local plain = require "perilune.util.plain"
local reading = require "perilune.ui.reading"
local themes = require "perilune.ui.theme"
local widget = require "perilune.ui.widget"

local layout = {}

layout.DEEPEST = 64

-- Far beyond any display, yet safe to add and multiply.
local FARTHEST = 1 << 20

---@alias perilune.Box { x: integer, y: integer, w: integer, h: integer }

--- A number from an app as a whole count of pixels or cells.
---@param value number
---@return integer
function layout.whole(value) return math.floor(math.max(-FARTHEST, math.min(value, FARTHEST))) end

local NO_CHILDREN = {}
local instantiate

local function add_entry(parent, entry, path, depth)
  if not entry then return end
  local scene, where = parent.scene, parent.where
  if depth > layout.DEEPEST then
    origin.raise(where, "widgets nest over %d deep; does one contain itself?", layout.DEEPEST)
  end
  if type(entry) == "string" or type(entry) == "number" or reading.is_null(entry) then
    entry = scene.label { entry }
  end
  if type(entry) ~= "table" then
    origin.raise(where, "ui.%s: a child must be a widget, got a %s", parent.class.name, type(entry))
  elseif not widget.is_element(entry) then
    if next(entry) ~= nil and plain.last_index(entry) == 0 then
      origin.raise(where, "ui.%s: a child is a plain table; is its ui.name missing?",
        parent.class.name)
    end
    for index = 1, plain.last_index(entry) do
      add_entry(parent, entry[index], path .. "." .. index, depth + 1)
    end
  else
    local siblings = entry.class.overlay and scene.layers or parent.children
    local place = #siblings + 1
    -- Instantiating may add overlays of its own, which belong above this one.
    table.insert(siblings, place, instantiate(scene, entry, path, depth, parent))
  end
end

local function build(node)
  node.children = {}
  add_entry(node, node.class.build(node), node.path, node.depth + 1)
end

--- A node's path names it from one frame to the next: its `id`, or else its place in the tree.
function instantiate(scene, element, path, depth, parent)
  local class = element.class
  local theme = parent.theme
  if element.font and widget.has_common_font(class) then
    theme = themes.with_font(theme, element.font, scene.assets)
  end
  if element.id then path = "#" .. element.id end
  path = path .. ":" .. class.name
  local node = setmetatable({
    scene = scene, theme = theme, app = scene.app, path = path, depth = depth,
    where = element.where or parent.where, children = NO_CHILDREN, focused = false, pressed = false,
  }, element)
  if class.memory then node.memory = scene:recall(path, class.memory) end

  if class.build then
    -- One that measures itself is built later, when it knows its size.
    if not class.measure then build(node) end
  elseif class.items == "children" then
    node.children = {}
    for index = 1, node.last_entry do
      add_entry(node, node.entries[index], path .. "." .. index, depth + 1)
    end
  end
  return node
end

---@param scene perilune.Scene
---@param element perilune.Element
---@param path string
---@param theme? perilune.Theme the scene's by default
---@return perilune.Node
function layout.root(scene, element, path, theme)
  return instantiate(scene, element, path, 1, { theme = theme or scene.theme })
end

--- Gives a node one more child, while it is being arranged, and returns the child.
---@param node perilune.Node
---@param element perilune.Element
---@param name? string tells it from other added children of its kind
---@param place? integer where it goes among the children; last by default
---@return perilune.Node
function layout.add(node, element, name, place)
  if node.children == NO_CHILDREN then node.children = {} end
  local child = instantiate(node.scene, element, node.path .. (name or ""), node.depth + 1, node)
  table.insert(node.children, place or #node.children + 1, child)
  return child
end

--- Makes a node measure itself again, after a change that may affect its size.
---@param node perilune.Node
function layout.forget_size(node) node.answers = nil end

--- The size that a node would like, given the room there is.
---@param node perilune.Node
---@param width integer
---@param height integer
---@return integer, integer
function layout.measure(node, width, height)
  local fixed_w, fixed_h = node.w and layout.whole(node.w), node.h and layout.whole(node.h)
  width = fixed_w or math.max(0, width)
  height = fixed_h or math.max(0, height)
  -- Nested rows and columns ask again and again. Without a cache the work doubles with each level.
  local question = width << 32 | height
  node.answers = node.answers or {}
  local answer = node.answers[question]
  if not answer then
    local w, h = 0, 0
    if node.class.measure then
      w, h = node.class.measure(node, width, height)
    elseif node.children[1] then
      w, h = layout.measure(node.children[1], width, height)
    end
    if type(w) ~= "number" or type(h) ~= "number" then
      origin.raise(node.where, "ui.%s: measure must return a width and a height", node.class.name)
    end
    answer = { fixed_w or layout.whole(w), fixed_h or layout.whole(h) }
    node.answers[question] = answer
  end
  return answer[1], answer[2]
end

--- Whether a node has left its parent's flow.
---@param node perilune.Node
---@return boolean
function layout.is_free(node) return not not (node.x or node.y) end

local function place_free(node, parent)
  local x, y = layout.whole(node.x or 0), layout.whole(node.y or 0)
  local room_w, room_h = parent.width - x, parent.height - y
  local w, h = layout.measure(node, room_w, room_h)
  layout.place(node, x, y, node.w and w or math.min(w, room_w), h)
end

--- Gives a node its box, counted from its parent's corner, and lays out what is inside it.
---@param node perilune.Node
---@param x integer
---@param y integer
---@param width integer
---@param height integer
function layout.place(node, x, y, width, height)
  node.left, node.top = x, y
  node.width, node.height = math.max(0, width), math.max(0, height)
  local class = node.class
  if class.build and class.measure then build(node) end
  if class.arrange then class.arrange(node) end
  for _, child in ipairs(node.children) do
    if layout.is_free(child) then
      place_free(child, node)
    elseif not class.arrange then
      layout.place(child, 0, 0, node.width, node.height)
    end
  end
end

local HALVES_BEFORE = { center = 1, right = 2, bottom = 2 }

--- How far in something starts when `spare` room is left around it.
---@param align? string
---@param spare integer
---@return integer
function layout.offset(align, spare) return math.max(0, spare) * (HALVES_BEFORE[align] or 0) // 2 end

--- The part of an area that lies within `box`.
---@param box perilune.Box
---@return perilune.Box
function layout.intersect(box, x, y, w, h)
  local left, top = math.max(box.x, x), math.max(box.y, y)
  local right, bottom = math.min(box.x + box.w, x + w), math.min(box.y + box.h, y + h)
  return { x = left, y = top, w = math.max(0, right - left), h = math.max(0, bottom - top) }
end

---@param a perilune.Box
---@param b perilune.Box
---@return boolean
function layout.overlap(a, b)
  return a.x < b.x + b.w and b.x < a.x + a.w and a.y < b.y + b.h and b.y < a.y + a.h
end

---@param box perilune.Box
---@return boolean
function layout.contains(box, x, y)
  return x >= box.x and x < box.x + box.w and y >= box.y and y < box.y + box.h
end

return layout
