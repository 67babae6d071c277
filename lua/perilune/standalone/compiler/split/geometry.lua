-- Where each part of a screen draws. Parts are joined if they draw in the same place, or move each
-- other's widgets.
local boxes = require "perilune.standalone.boxes"
local size_requests = require "perilune.standalone.compiler.split.size_requests"

local geometry = {}

--- A widget as one layout placed it.
---@class perilune.PlacedWidget
---@field path string
---@field box perilune.Box what is visible of it
---@field place string equal for the same position and size
---@field text? string
---@field taint integer the fields that decide its properties
---@field request perilune.SizeRequest
---@field subject string
---@field where? perilune.Origin

--- One layout of the screen, with one part in some state and the others as they start.
---@class perilune.Arrangement
---@field widgets table<string, perilune.PlacedWidget> by path
---@field order perilune.PlacedWidget[]
---@field values perilune.FieldValues the part's
---@field frame perilune.CompiledFrame

local function add_widget(arrangement, placed)
  while arrangement.widgets[placed.path] do placed.path = placed.path .. "+" end
  arrangement.widgets[placed.path] = placed
  table.insert(arrangement.order, placed)
end

local function add_node(arrangement, node, taint, taint_of, requests)
  taint = taint | taint_of(node)
  local outer = { x = node.screen_x, y = node.screen_y, w = node.width, h = node.height }
  add_widget(arrangement, {
    path = node.path, box = node.visible, place = boxes.key(node.visible) .. boxes.key(outer),
    text = node.text, taint = taint, request = requests[node],
    subject = "the ui." .. node.class.name, where = node.where,
  })
  for _, child in ipairs(node.children) do add_node(arrangement, child, taint, taint_of, requests) end
end

--- The bar ends above the screen's content, and above its header if it has one.
local function title_bar(screen)
  local bar = { x = 0, y = 0, w = screen.width, h = 0 }
  if not (screen.title or screen.status or screen.back) then return bar end
  bar.h = screen.viewport.y
  for _, child in ipairs(screen.header and screen.children or {}) do
    if child.screen_y > 0 then bar.h = math.min(bar.h, child.screen_y) end
  end
  return bar
end

--- Records a scene's layout.
---@param scene perilune.Scene
---@param taint_of fun(node: perilune.Node): integer
---@param title_taint integer
---@return perilune.Arrangement
function geometry.arrangement(scene, taint_of, title_taint)
  local screen, arrangement = scene.screen, { widgets = {}, order = {} }
  add_node(arrangement, screen, 0, taint_of, size_requests.of(screen))
  local bar = title_bar(screen)
  add_widget(arrangement, {
    path = "title bar", box = bar, place = boxes.key(bar), taint = title_taint, request = size_requests.NONE,
    subject = "the title bar", where = screen.where,
  })
  return arrangement
end

--- The fields that decide each widget: its properties, its place, or whether it is there at all.
local function find_owners(parts, first, groups)
  local owners = {}
  local function claim(placed, set)
    owners[placed.path] = (owners[placed.path] or 0) | set
    groups:join(owners[placed.path], "layout", placed.subject, placed.where)
  end
  for _, part in ipairs(parts) do
    for _, arrangement in ipairs(part.arrangements) do
      for _, placed in ipairs(arrangement.order) do
        local before = first.widgets[placed.path]
        local is_same = before and before.place == placed.place and before.text == placed.text
        if not is_same then claim(placed, placed.taint | part.set) end
        if placed.taint ~= 0 then claim(placed, placed.taint) end
      end
      for _, placed in ipairs(first.order) do
        if not arrangement.widgets[placed.path] then claim(placed, part.set) end
      end
    end
  end
  return owners
end

local function area_of(part, owners)
  local area, seen = {}, {}
  for _, arrangement in ipairs(part.arrangements) do
    for _, placed in ipairs(arrangement.order) do
      local is_own = (owners[placed.path] or 0) & part.set ~= 0
      if is_own and not boxes.is_empty(placed.box) and not seen[boxes.key(placed.box)] then
        seen[boxes.key(placed.box)] = true
        table.insert(area, placed.box)
        part.sample = part.sample or placed
      end
    end
  end
  return area
end

--- Gives each part its `area`, and joins those whose areas overlap.
---@param parts perilune.SearchedPart[]
---@param first perilune.Arrangement the one that the app starts with
---@param groups perilune.Groups
---@return table<string, integer> owners the fields that decide each widget, by its path
function geometry.assign_areas(parts, first, groups)
  local owners = find_owners(parts, first, groups)
  for index, part in ipairs(parts) do
    part.area = area_of(part, owners)
    for other = 1, index - 1 do
      if boxes.any_overlap(part.area, parts[other].area) then
        groups:join(part.set | parts[other].set, "layout", part.sample.subject, part.sample.where)
      end
    end
  end
  return owners
end

--- Whether a part changes pixels only inside its area.
---@param part perilune.SearchedPart
---@param first perilune.Arrangement
---@return boolean
function geometry.keeps_to_area(part, first)
  local expected = first.frame.painted:canvas()
  boxes.fill(expected, part.area)
  for _, arrangement in ipairs(part.arrangements) do
    local canvas = arrangement.frame.painted:canvas()
    boxes.fill(canvas, part.area)
    if canvas ~= expected then return false end
  end
  return true
end

return geometry
