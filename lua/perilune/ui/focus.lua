-- Moves the focus by where things are, so that no app keeps a table of neighbours.
local focus = {}

local DIRECTIONS = {
  left = { -1, "screen_x", "width", "screen_y", "height" },
  right = { 1, "screen_x", "width", "screen_y", "height" },
  up = { -1, "screen_y", "height", "screen_x", "width" },
  down = { 1, "screen_y", "height", "screen_x", "width" },
}

--- The room between two nodes along an axis; negative where they overlap.
local function between(a, b, start, size)
  return math.max(a[start] - b[start] - b[size], b[start] - a[start] - a[size])
end

local function nearest(targets, from, direction)
  local sign, start, size, side, breadth = table.unpack(DIRECTIONS[direction])
  local best, least
  for _, node in ipairs(targets) do
    local ahead, aside = between(from, node, start, size), between(from, node, side, breadth)
    -- Left and right keep to the row; up and down may also step sideways.
    local in_reach = aside < 0 or start == "screen_y"
    if (node[start] - from[start]) * sign > 0 and ahead >= 0 and in_reach then
      local cost = ahead * 10000 + math.max(0, aside + 1) * 100 + math.abs(node[side] - from[side])
      if not least or cost < least then best, least = node, cost end
    end
  end
  return best
end

--- Where a key takes the focus. An arrow with nothing in its way goes on in reading order, and
--- enter goes round, so every widget can be reached even when a screen keeps some keys for itself.
---@param targets perilune.Node[]
---@param from perilune.Node
---@param key string
---@return perilune.Node?
function focus.move(targets, from, key)
  if key == "enter" then return targets[from.order % #targets + 1] end
  if not DIRECTIONS[key] then return nil end
  local ahead = nearest(targets, from, key)
  if ahead or (key == "up" or key == "down") and nearest(targets, from, key == "up" and "down" or "up") then
    return ahead
  end
  return targets[from.order + DIRECTIONS[key][1]]
end

local function shared_start(a, b)
  local count = 0
  while count < #a and a:byte(count + 1) == b:byte(count + 1) do count = count + 1 end
  return count
end

--- The target with this path or, if it has gone, its closest relative.
---@param targets perilune.Node[]
---@param path? string
---@return perilune.Node?
function focus.find(targets, path)
  if not path then return targets[1] end
  local best, most
  for _, node in ipairs(targets) do
    if node.path == path then return node end
    local shared = shared_start(path, node.path)
    if not most or shared > most or shared == most and node.path < path then
      best, most = node, shared
    end
  end
  return best
end

return focus
