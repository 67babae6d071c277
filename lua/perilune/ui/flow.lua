-- Lays children out one after another, downwards or across. Screens, columns and rows use it.
local layout = require "perilune.ui.layout"

local flow = {}

-- Pixels that a button can lose and still be hit by a finger.
local MOST_TIGHTENING = 6

---@class perilune.FlowProperties: perilune.Placement
---@field [integer] perilune.Element|perilune.Element[]|string|false its children
---@field gap? number between children
---@field padding? number around them
---@field align? "left"|"center"|"right" children fill the width unless this is given
---@field valign? "top"|"center"|"bottom" where children stand if there is spare height

--- The properties of a container, with `more` besides.
---@param more? table
---@return table
function flow.properties(more)
  more = more or {}
  more.gap = "size"
  more.padding = "size"
  more.align = { "left", "center", "right" }
  more.valign = { "top", "center", "bottom" }
  return more
end

--- The children that have not left the flow.
---@param node perilune.Node
---@return perilune.Node[]
function flow.members(node)
  local members = {}
  for _, child in ipairs(node.children) do
    if not layout.is_free(child) then table.insert(members, child) end
  end
  return members
end

--- Whether a node takes spare room without having `grow`. A container does if something in it does.
---@param node perilune.Node
---@param across? boolean rather than downwards
---@return boolean
function flow.stretches(node, across)
  if node[across and "w" or "h"] then return false end
  local stretch = node.class.stretch
  if stretch == "both" or (stretch == "across" and across) then return true end
  for _, child in ipairs(flow.members(node)) do
    if flow.stretches(child, across) then return true end
  end
  return false
end

--- Whether a node can do with less height than it would like.
local function shrinks(node)
  if node.h then return false end
  if node.wrap or node.class.shrinks then return true end
  for _, child in ipairs(flow.members(node)) do
    if shrinks(child) then return true end
  end
  return false
end

--- Each member's share of the spare room. If none has `grow`, those that stretch get it, when `by_default`.
local function weigh(members, across, by_default)
  local weights, any_grows = {}, false
  for index, child in ipairs(members) do
    weights[index] = child.grow or 0
    if child.grow == true then weights[index] = 1 end
    if weights[index] > 0 then any_grows = true end
  end
  if any_grows or not by_default then return weights end
  for index, child in ipairs(members) do
    if child.grow == nil and flow.stretches(child, across) then weights[index] = 1 end
  end
  return weights
end

--- Divides `whole` by weight, but gives none less than the size it has.
local function share(sizes, weights, whole)
  local total, room = 0, whole
  for index, size in ipairs(sizes) do
    if weights[index] > 0 then total = total + weights[index] else room = room - size end
  end
  for index, size in ipairs(sizes) do
    if weights[index] > 0 and size > room * (weights[index] / total) then
      weights[index] = 0
      return share(sizes, weights, whole)
    end
  end
  local passed, given = 0, 0
  for index, weight in ipairs(weights) do
    if weight > 0 then
      passed = passed + weight
      sizes[index] = math.floor(room * (passed / total) + 0.5) - given
      given = given + sizes[index]
    end
  end
end

local function sum(sizes)
  local total = 0
  for _, size in ipairs(sizes) do total = total + size end
  return total
end

--- The least width at which a node that would like `width` loses none of its text.
---@param node perilune.Node
---@param width integer
---@return integer
function flow.uncut_width(node, width)
  if node.w then return width end
  if node.class.button and not node.theme.cells then return width - 2 * (node.theme.inset - 2) end
  local has_no_text = node.class.stretch and not node.children[1] and (node.text or "") == ""
  return has_no_text and (width + 1) // 2 or width
end

--- Takes `excess` from the widest first, so that short texts stay whole. None goes below its `least`.
local function squeeze(sizes, least, excess)
  while excess > 0 do
    local widest
    for index, size in ipairs(sizes) do
      if size > least[index] and size > (sizes[widest] or 1) then widest = index end
    end
    if not widest then break end
    local cut = math.min(math.max(1, excess // #sizes), sizes[widest] // 2, sizes[widest] - least[widest])
    sizes[widest] = sizes[widest] - cut
    excess = excess - cut
  end
  return excess
end

--- Narrows a row's children by `excess` in all, and cuts text only if nothing else can give way.
local function narrow(sizes, members, excess)
  local uncut, smallest = {}, {}
  local equal_share = (sum(sizes) - excess) // math.max(1, #sizes)
  for index, child in ipairs(members) do
    uncut[index] = flow.uncut_width(child, sizes[index])
    smallest[index] = child.w and sizes[index] or 1
    -- Wrapped text can go on to more lines, so it gives way down to an equal share.
    if child.wrap and not child.w then uncut[index] = math.min(sizes[index], equal_share) end
  end
  squeeze(sizes, smallest, squeeze(sizes, uncut, excess))
end

--- The gap between a node's children, and the padding around them.
local function spacing(node, across)
  local usual_gap = across and node.theme.column_gap or node.theme.gap
  return layout.whole(node.gap or usual_gap), layout.whole(node.padding or 0)
end

--- The room between the children of a column.
---@param node perilune.Node
---@return integer
function flow.gap(node) return (spacing(node)) end

local function widths(node, members, room, height, spread)
  local sizes = {}
  for index, child in ipairs(members) do sizes[index] = layout.measure(child, room, height) end
  local excess = sum(sizes) - room
  if excess > 0 then
    narrow(sizes, members, excess)
  elseif spread then
    share(sizes, weigh(members, true, not node.align), room)
  end
  return sizes
end

---@param node perilune.Node
---@param width integer
---@param height integer
---@return integer, integer
function flow.measure_row(node, width, height)
  local members, tallest = flow.members(node), 0
  local gap, padding = spacing(node, true)
  local edges = 2 * padding + gap * math.max(0, #members - 1)
  local sizes = widths(node, members, width - edges, height - 2 * padding)
  for index, child in ipairs(members) do
    local _, h = layout.measure(child, sizes[index], height - 2 * padding)
    tallest = math.max(tallest, h)
  end
  return sum(sizes) + edges, tallest + 2 * padding
end

--- On a character display buttons have brackets, so whole words matter more than gaps between them.
local function is_crowded(node, members, gap)
  if not node.theme.cells or node.gap then return false end
  local width = -gap
  for _, child in ipairs(members) do
    if not child.class.button then return false end
    width = width + gap + layout.measure(child, node.width, node.height)
  end
  return width > node.width
end

---@param node perilune.Node
function flow.arrange_row(node)
  local members = flow.members(node)
  local gap, padding = spacing(node, true)
  local height = node.height - 2 * padding
  if is_crowded(node, members, gap) then gap = 0 end
  local room = node.width - 2 * padding - gap * (#members - 1)
  local sizes = widths(node, members, room, height, true)
  local x = padding + layout.offset(node.align, room - sum(sizes))
  for index, child in ipairs(members) do
    local h = height
    if node.valign or child.h or child.wrap then
      h = select(2, layout.measure(child, sizes[index], height))
    end
    local y = padding + layout.offset(node.valign or "center", height - h)
    layout.place(child, x, y, sizes[index], h)
    x = x + sizes[index] + gap
  end
end

---@param node perilune.Node
---@param width integer
---@param height integer
---@return integer, integer
function flow.measure_column(node, width, height)
  local members = flow.members(node)
  local widest, total = 0, 0
  local gap, padding = spacing(node)
  for _, child in ipairs(members) do
    local w, h = layout.measure(child, width - 2 * padding, height - 2 * padding)
    widest = math.max(widest, w)
    total = total + h
  end
  return widest + 2 * padding, total + gap * math.max(0, #members - 1) + 2 * padding
end

--- Whether a node is, or holds, something for the user to operate.
---@param node perilune.Node
---@return boolean
function flow.is_control(node)
  local class = node.class
  if class.control or (class.control == nil and class.stretch == "across") then return true end
  return flow.has_control(node.children)
end

--- Stops a group of controls, or one that has been unfolded, from being squeezed. That would gain nothing
--- in a box that scrolls anyway.
---@param node perilune.Node
function flow.keep_height(node)
  local is_group_of_controls = node.class.items == "children" and flow.is_control(node) and not shrinks(node)
  node.keeps_height = node.is_unfolded or is_group_of_controls
end

--- How many rows of controls high a node is.
local function control_rows(node)
  if node.h or not flow.is_control(node) then return 0 end
  if node.class.count_rows then return node.class.count_rows(node) end
  local rows = 0
  for _, child in ipairs(flow.members(node)) do
    if node.class.stacks then
      rows = rows + control_rows(child)
    else
      rows = math.max(rows, control_rows(child))
    end
  end
  return math.max(1, rows)
end

--- A control keeps room for a finger, and for its text within its border.
local function min_control_height(theme)
  if theme.cells then return 1 end
  return math.max(theme.control - MOST_TIGHTENING, theme.fonts.normal:height() + 2)
end

--- Whether any of these nodes is, or holds, a control.
---@param nodes perilune.Node[]
---@return boolean
function flow.has_control(nodes)
  for _, node in ipairs(nodes) do
    if flow.is_control(node) then return true end
  end
  return false
end

--- The least height in which any one of these nodes can be read or used.
---@param theme perilune.Theme
---@param nodes perilune.Node[]
---@return integer
function flow.min_row_height(theme, nodes) return flow.has_control(nodes) and theme.control or theme.line end

--- The room in which a node measures its children, when it has `box` itself.
local function room_inside(node, box)
  local _, padding = spacing(node)
  local across, down = 0, 0
  if node.class.border_size then across, down = node.class.border_size(node, box.w) end
  return { w = box.w - across - 2 * padding, h = box.h - down - 2 * padding }
end

--- How much of the height that a node would like it can give up, with nothing in it out of reach.
local function slack(node, box)
  local theme, members = node.theme, flow.members(node)
  local _, height = layout.measure(node, box.w, box.h)
  if node.h then return 0 end
  if not members[1] then
    if node.is_unfolded then return 0 end
    return math.max(0, height - (flow.is_control(node) and min_control_height(theme) or theme.line))
  end
  local weights = weigh(members, false, true)
  local inside = room_inside(node, box)
  local stacked, tallest, least = 0, 0, 0
  for index, child in ipairs(members) do
    local child_slack = slack(child, inside)
    local _, child_height = layout.measure(child, inside.w, inside.h)
    if weights[index] > 0 or shrinks(child) then stacked = stacked + child_slack end
    tallest = math.max(tallest, child_height)
    least = math.max(least, child_height - child_slack)
  end
  if node.class.stacks then return stacked end
  return (tallest - least) * (node.class.count_rows and node.class.count_rows(node) or 1)
end

--- Makes every row of controls a little shorter, if that is enough for all to fit. Controls that have
--- already given up their spare height can lose only the room around their text.
local function tighten(theme, members, sizes, has_given, excess)
  local rows, most = {}, theme.control - min_control_height(theme)
  for index, child in ipairs(members) do
    rows[index] = control_rows(child)
    if rows[index] > 0 and has_given[index] then
      most = math.min(most, min_control_height(theme) - (theme.fonts.normal:height() + 2))
    end
  end
  if excess > sum(rows) * most then return end
  for index, count in ipairs(rows) do
    sizes[index] = sizes[index] - count * math.ceil(excess / sum(rows))
  end
end

--- The heights that a node's children get in `box` before any spare room is shared out. Also their
--- widths, and their weights.
---@param node perilune.Node
---@param box perilune.Box
---@return integer[], integer[], number[]
function flow.heights(node, box)
  local members = flow.members(node)
  local natural, sizes = {}, {}
  local weights = weigh(members, false, true)
  for index, child in ipairs(members) do
    natural[index], sizes[index] = layout.measure(child, box.w, box.h)
  end
  local excess = sum(sizes) + flow.gap(node) * (#members - 1) - box.h
  local has_given = {}
  for index, child in ipairs(members) do
    if excess > 0 and not child.keeps_height and (weights[index] > 0 or shrinks(child)) then
      local cut = math.min(excess, slack(child, box))
      sizes[index] = sizes[index] - cut
      excess = excess - cut
      has_given[index] = cut > 0
    end
  end
  if excess > 0 and node.theme.touch then tighten(node.theme, members, sizes, has_given, excess) end
  return sizes, natural, weights
end

--- Stacks a node's children in `box`, and returns the height that they take.
---@param node perilune.Node
---@param box? perilune.Box all of the node, less its padding, by default
---@param filler? perilune.Node|"gaps" takes the spare room if no other child does
---@return integer
function flow.arrange_column(node, box, filler)
  local members = flow.members(node)
  local gap, padding = spacing(node)
  box = box
    or { x = padding, y = padding, w = node.width - 2 * padding, h = node.height - 2 * padding }
  local room = box.h - gap * (#members - 1)
  local sizes, natural, weights = flow.heights(node, box)
  local grows = sum(weights) > 0
  for index, child in ipairs(members) do
    if child == filler and not grows then weights[index] = 1 end
  end
  if room > sum(sizes) then share(sizes, weights, room) end

  local spare = room - sum(sizes)
  if filler == "gaps" and spare > 0 and #members > 1 then
    gap = gap + math.min(spare // (#members - 1), node.theme.control)
  end
  local y = box.y + layout.offset(node.valign, spare)
  for index, child in ipairs(members) do
    local w = box.w
    if child.w then
      w = natural[index]
    elseif node.align then
      w = math.min(natural[index], box.w)
    end
    layout.place(child, box.x + layout.offset(node.align, box.w - w), y, w, sizes[index])
    y = y + sizes[index] + gap
  end
  return y - gap - box.y
end

return flow
