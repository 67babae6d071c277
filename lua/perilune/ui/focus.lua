-- Moves the focus by where things are, so that no app keeps a table of neighbours.
local focus = {}

-- The fields of a node that give its place and size along an axis. `content_y` ignores scrolling.
local HORIZONTAL = { start = "screen_x", size = "width" }
local VERTICAL = { start = "content_y", size = "height" }

local DIRECTIONS = {
  left = { sign = -1, along = HORIZONTAL, across = VERTICAL },
  right = { sign = 1, along = HORIZONTAL, across = VERTICAL },
  up = { sign = -1, along = VERTICAL, across = HORIZONTAL, opposite = "down" },
  down = { sign = 1, along = VERTICAL, across = HORIZONTAL, opposite = "up" },
}

--- The room between two nodes along an axis; negative where they overlap.
local function distance(a, b, axis)
  local start, size = axis.start, axis.size
  return math.max(a[start] - b[start] - b[size], b[start] - a[start] - a[size])
end

--- Whether two nodes stand side by side.
---@param a perilune.Node
---@param b perilune.Node
---@return boolean
function focus.share_a_row(a, b) return distance(a, b, VERTICAL) < 0 end

local function nearest(targets, from, direction)
  local along, across = direction.along, direction.across
  local best, least
  for _, node in ipairs(targets) do
    local ahead, aside = distance(from, node, along), distance(from, node, across)
    local is_that_way = (node[along.start] - from[along.start]) * direction.sign > 0 and ahead >= 0
    -- Left and right keep to the row; up and down may also step sideways.
    if is_that_way and (aside < 0 or along == VERTICAL) then
      local misalignment = math.abs(node[across.start] - from[across.start])
      local cost = ahead * 10000 + math.max(0, aside + 1) * 100 + misalignment
      if not least or cost < least then best, least = node, cost end
    end
  end
  return best
end

--- Where a key takes the focus. An arrow with no widget in its direction moves in reading order, and
--- enter wraps, so every widget can be reached even when a screen keeps some keys for itself.
---@param targets perilune.Node[]
---@param from perilune.Node
---@param key string
---@return perilune.Node?
function focus.move(targets, from, key)
  if key == "enter" then return targets[from.order % #targets + 1] end
  local direction = DIRECTIONS[key]
  if not direction then return nil end
  local ahead = nearest(targets, from, direction)
  if ahead then return ahead end
  -- Up and down stop at the ends of a screen that has several rows.
  if direction.opposite and nearest(targets, from, DIRECTIONS[direction.opposite]) then return nil end
  return targets[from.order + direction.sign]
end

local function common_prefix_length(a, b)
  local count = 0
  while count < #a and a:byte(count + 1) == b:byte(count + 1) do count = count + 1 end
  return count
end

--- The first target, or the one of its group that it passes the first focus to.
local function first(targets)
  local node = targets[1]
  return node and node.first_focus or node
end

--- The target with this path or, if it has gone, the one that is closest to it in the tree.
---@param targets perilune.Node[]
---@param path? string
---@return perilune.Node?
function focus.find(targets, path)
  if not path then return first(targets) end
  local best, most
  for _, node in ipairs(targets) do
    if node.path == path then return node end
    local shared = common_prefix_length(path, node.path)
    if not most or shared > most or (shared == most and node.path < path) then
      best, most = node, shared
    end
  end
  return best
end

return focus
