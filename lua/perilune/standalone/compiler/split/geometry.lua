-- Where each part of a screen draws. Parts are joined if they draw in the same place, or move each
-- other's widgets.
local boxes = require "perilune.standalone.boxes"

local geometry = {}

--- A widget as one layout placed it.
---@class perilune.PlacedWidget
---@field path string
---@field box perilune.Box what is visible of it
---@field place string equal for the same position and size
---@field text? string
---@field taint integer the fields that decide its properties
---@field size integer the widths and heights that it asked for, added up
---@field request string equal for equal requests
---@field subject string
---@field where? perilune.Origin

--- One layout of the screen, with one part in some state and the others as they start.
---@class perilune.Arrangement
---@field widgets table<string, perilune.PlacedWidget> by path
---@field order perilune.PlacedWidget[]
---@field values perilune.FieldValues the part's
---@field frame perilune.CompiledFrame

local MOST_COMBINATIONS = 64

local function size_request(node)
  local requests, size = {}, 0
  for room, answer in pairs(node.answers or {}) do
    table.insert(requests, ("%d %d %d"):format(room, answer[1], answer[2]))
    size = math.max(size, answer[1] + answer[2])
  end
  table.sort(requests)
  return ("%s %s"):format(table.concat(requests, " "), node.grow), size
end

local function add_widget(arrangement, placed)
  while arrangement.widgets[placed.path] do placed.path = placed.path .. "+" end
  arrangement.widgets[placed.path] = placed
  table.insert(arrangement.order, placed)
end

local function add_node(arrangement, node, taint, taint_of)
  taint = taint | taint_of(node)
  local request, size = size_request(node)
  local outer = { x = node.screen_x, y = node.screen_y, w = node.width, h = node.height }
  add_widget(arrangement, {
    path = node.path, box = node.visible, place = boxes.key(node.visible) .. boxes.key(outer),
    text = node.text, taint = taint, request = request, size = size,
    subject = "the ui." .. node.class.name, where = node.where,
  })
  for _, child in ipairs(node.children) do add_node(arrangement, child, taint, taint_of) end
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
  add_node(arrangement, screen, 0, taint_of)
  local bar = title_bar(screen)
  add_widget(arrangement, {
    path = "title bar", box = bar, place = boxes.key(bar), taint = title_taint, request = "", size = 0,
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

--- One arrangement for each way in which a part's widgets ask for room, the smallest first.
local function distinct_sizes(part, owners)
  local list, seen = {}, {}
  for _, arrangement in ipairs(part.arrangements) do
    local requests, size = {}, 0
    for _, placed in ipairs(arrangement.order) do
      if (owners[placed.path] or 0) & part.set ~= 0 then
        table.insert(requests, placed.path .. placed.request)
        size = size + placed.size
      end
    end
    local key = table.concat(requests, "\n")
    if not seen[key] then
      table.insert(list, { part = part, arrangement = arrangement, size = size, order = #list })
    end
    seen[key] = true
  end
  table.sort(list, function(a, b) return a.size < b.size or a.size == b.size and a.order < b.order end)
  return list
end

--- Each combination has an item from each list. If there are too many, it gives the smallest of each
--- list together, then the largest, then the second smallest, and so on.
local function combinations(lists)
  local total, longest, all = 1, 0, {}
  for _, list in ipairs(lists) do
    total = math.min(total * #list, MOST_COMBINATIONS + 1)
    longest = math.max(longest, #list)
  end
  local is_complete = total <= MOST_COMBINATIONS
  for number = 0, (is_complete and total or math.min(2 * longest, MOST_COMBINATIONS)) - 1 do
    local combination, rest = {}, number
    for index, list in ipairs(lists) do
      local rank = is_complete and rest % #list or number // 2 % #list
      local from_largest = not is_complete and number % 2 == 1
      combination[index] = list[from_largest and #list - rank or rank + 1]
      rest = rest // #list
    end
    table.insert(all, combination)
  end
  return all
end

--- A widget that is not where its own part alone would put it, if there is one.
local function misplaced(actual, combination, first, owners)
  local function expected_for(path)
    for _, choice in ipairs(combination) do
      if (owners[path] or 0) & choice.part.set ~= 0 then return choice.arrangement.widgets[path] end
    end
    return first.widgets[path]
  end
  for _, placed in ipairs(actual.order) do
    local expected = expected_for(placed.path)
    if not expected or expected.place ~= placed.place then return placed end
  end
  for _, placed in ipairs(first.order) do
    if expected_for(placed.path) and not actual.widgets[placed.path] then return placed end
  end
end

--- Two labels may each fit when they widen, yet not both. So this lays out the screen with several
--- parts at other sizes together, and joins them if any widget is then out of place.
---@param parts perilune.SearchedPart[]
---@param first perilune.Arrangement
---@param owners table<string, integer>
---@param groups perilune.Groups
---@param arrange fun(choices: table[]): perilune.Arrangement each choice has a `part` and its `arrangement`
function geometry.try_sizes_together(parts, first, owners, groups, arrange)
  local lists, resizing = {}, 0
  for _, part in ipairs(parts) do
    local sizes = distinct_sizes(part, owners)
    if sizes[2] then
      table.insert(lists, sizes)
      resizing = resizing | part.set
    end
  end
  for _, combination in ipairs(lists[2] and combinations(lists) or {}) do
    local placed = misplaced(arrange(combination), combination, first, owners)
    if placed then return groups:join(resizing, "layout", placed.subject, placed.where) end
  end
end

return geometry
