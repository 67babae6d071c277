-- Describes a scene without painting it. Scenes with the same outline and focus paint the same. That
-- saves much painting, since many states differ only in fields that are not shown.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local widget = require "perilune.ui.widget"

local outline = {}

local MOST_WORDS = 2000
local UNSEEN = { class = true, where = true, __index = true }

--- Leaves out handlers, and widgets, which are described as nodes. Returns false for what it cannot describe.
local function add(value, words, constants)
  local kind, count = type(value), #words
  if kind == "string" then
    words[count + 1] = #value
    words[count + 2] = value
  elseif kind == "number" or kind == "boolean" then
    words[count + 1] = ("%q"):format(value)
  elseif kind == "function" or widget.is_element(value) or kind == "table" and rawget(value, "scene") then
    words[count + 1] = "unseen"
  elseif constants[value] then
    words[count + 1] = "@" .. constants[value]
  elseif kind ~= "table" or getmetatable(value) or count > MOST_WORDS then
    return false
  else
    words[count + 1] = "{"
    for key, item in next, value do
      if not (add(key, words, constants) and add(item, words, constants)) then return false end
    end
    words[#words + 1] = "}"
  end
  return true
end

local runs_apps_code = setmetatable({}, {
  __mode = "k",
  __index = function(known, class)
    known[class] = class.painted_by_app or false
    for _, member in pairs(class) do
      known[class] = known[class] or type(member) == "function" and checkpoint.is_in_app(member)
    end
    return known[class]
  end,
})

local function add_node(node, words, constants)
  local class = node.class
  if runs_apps_code[class] then return false end
  words[#words + 1] =
    ("%s %d %d %d %d"):format(node.path, node.screen_x, node.screen_y, node.width, node.height)
  for name, value in next, getmetatable(node) do
    if not UNSEEN[name] then
      words[#words + 1] = name
      if not add(value, words, constants) then return false end
    end
  end
  for _, child in ipairs(node.children) do
    if not add_node(child, words, constants) then return false end
  end
  return not node.memory or add(node.memory, words, constants)
end

--- Nil if the app's own code paints a part of it, or it is too large to be worth describing.
---@param scene perilune.Scene
---@param constants table<any, integer> a number for each value that never changes
---@return string?
function outline.of(scene, constants)
  local words = {}
  for _, layer in ipairs(scene.layers) do
    if not add_node(layer, words, constants) then return nil end
  end
  return table.concat(words, " ")
end

return outline
