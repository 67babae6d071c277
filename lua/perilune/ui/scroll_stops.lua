-- Finds the offsets at which a tall screen or dialog may rest, so that it shows only whole rows.
local layout = require "perilune.ui.layout"

local scroll_stops = {}

--- Something that must be shown whole or not at all, measured from the top of the content.
---@alias perilune.Band { top: integer, bottom: integer }

local function is_container(node, room)
  local class = node.class
  if not node.children[1] then return false end
  return class.items == "children" or (class.build and not class.measure) or node.height > room
end

--- A border or a title belongs with the first and last rows inside it, if there is room for both.
local function include_edges(bands, first, top, bottom, room)
  local head, tail = bands[first], bands[#bands]
  if not head then return end
  if bottom - tail.top <= room then tail.bottom = bottom end
  if head.bottom - top <= room then
    head.top = top
  elseif head.top > top then
    table.insert(bands, first, { top = top, bottom = head.top })
  end
end

local function add_bands(bands, node, top, room)
  local bottom = top + node.height
  if is_container(node, room) then
    local first = #bands + 1
    for _, child in ipairs(node.children) do add_bands(bands, child, top + child.top, room) end
    if node.class.paint then include_edges(bands, first, top, bottom, room) end
  elseif node.class.text_rows and not node.children[1] then
    local y, height, count = node.class.text_rows(node)
    for row = 0, count - 1 do
      table.insert(bands, { top = top + y + row * height, bottom = top + y + (row + 1) * height })
    end
  elseif node.height <= room then
    node.stays_whole = true
    table.insert(bands, { top = top, bottom = bottom })
  else
    -- This can never be seen whole, so it passes by in slices.
    local slice = math.min(room, node.theme.line)
    for y = top, bottom - 1, slice do
      table.insert(bands, { top = y, bottom = math.min(bottom, y + slice) })
    end
  end
end

local function by_top(a, b)
  if a.top ~= b.top then return a.top < b.top end
  return a.bottom > b.bottom
end

--- The offsets, in order and starting with 0. Marks the nodes that `stays_whole`.
---@param root perilune.Node its children have been placed in its `viewport`
---@return integer[]
function scroll_stops.of(root)
  local bands, room = {}, root.viewport.h
  for _, child in ipairs(root.children) do
    if not layout.is_free(child) then add_bands(bands, child, child.top - root.viewport.y, room) end
  end
  table.sort(bands, by_top)
  local lowest = 0
  for _, band in ipairs(bands) do lowest = math.max(lowest, band.bottom) end

  local stops, covered = { 0 }, 0
  for index, band in ipairs(bands) do
    local last = stops[#stops]
    if last + room >= lowest then break end
    -- Stopping part of the way down an earlier band hides that band, so do it only to show this one.
    local starts_a_row = index > 1 and band.top >= covered
    if band.top > last and (starts_a_row or band.bottom > last + room) then table.insert(stops, band.top) end
    covered = math.max(covered, band.bottom)
  end
  return stops
end

return scroll_stops
