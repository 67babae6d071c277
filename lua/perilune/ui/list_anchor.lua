-- Finds an item again after the app has changed its list, so that the cursor and the view stay on it.
local list_anchor = {}

-- An item with no id is looked for only this far, so that a list of any length takes the same time.
local FARTHEST_MOVE = 100

--- Where an item was, and how to recognise it. Plain data, kept in a widget's memory.
---@class perilune.Anchor
---@field index integer
---@field count integer how long the list was
---@field id? string|number the app's own name for the item
---@field name? string
---@field detail? string tells items of the same name apart
---@field before? string the name of the item above
---@field after? string the name of the item below

--- Gives an entry's name, and its detail and id if it has them. It is also called with nil.
---@alias perilune.Identify fun(entry: any): string?, string?, (string|number)?

---@param list table
---@param index integer
---@param identify perilune.Identify
---@return perilune.Anchor? anchor nil if the list has nothing there
function list_anchor.new(list, index, identify)
  if not list[index] then return nil end
  local name, detail, id = identify(list[index])
  return {
    index = index, count = #list, id = id, name = name, detail = detail,
    before = identify(list[index - 1]), after = (identify(list[index + 1])),
  }
end

-- The points that `likeness` gives an entry for each thing that it shares with the remembered item.
local SAME_NAME, SAME_NEIGHBOUR, SAME_DETAIL = 1, 1, 2
local CERTAIN = SAME_NAME + 2 * SAME_NEIGHBOUR + SAME_DETAIL

local function likeness(held, list, index, identify)
  if not list[index] then return 0 end
  local name, detail, id = identify(list[index])
  if held.id ~= nil then return id == held.id and CERTAIN or 0 end
  if name ~= held.name then return 0 end
  local points = SAME_NAME
  if identify(list[index - 1]) == held.before then points = points + SAME_NEIGHBOUR end
  if identify(list[index + 1]) == held.after then points = points + SAME_NEIGHBOUR end
  -- An item that has kept its place among its neighbours has only changed its value.
  local has_not_moved = index == held.index and #list == held.count and points == CERTAIN - SAME_DETAIL
  if detail == held.detail or has_not_moved then points = points + SAME_DETAIL end
  return points
end

--- Looks outwards from two places: where the item was, and where it is if all changes were above it.
local function search_nearby(held, list, identify)
  local centres = { held.index }
  if #list ~= held.count then table.insert(centres, held.index + #list - held.count) end
  local best, most = nil, 0
  for distance = 0, FARTHEST_MOVE do
    for _, centre in ipairs(centres) do
      for index = centre - distance, centre + distance, math.max(1, 2 * distance) do
        local points = likeness(held, list, index, identify)
        if points == CERTAIN then return index end
        if points > most then best, most = index, points end
      end
    end
  end
  return best
end

local function search_by_id(held, list, identify)
  for index = 1, #list do
    if select(3, identify(list[index])) == held.id then return index end
  end
end

--- Where the item is now. If it has gone, the result is the place of the item that followed it.
---@param held perilune.Anchor
---@param list table
---@param identify perilune.Identify
---@return integer index
---@return boolean found
function list_anchor.find(held, list, identify)
  local index = search_nearby(held, list, identify)
  if not index and held.id ~= nil then index = search_by_id(held, list, identify) end
  if index then return index, true end
  -- In a list that is as long as before, an item with no id has only been renamed.
  if held.id == nil and #list == held.count then return held.index, true end
  local follower = { index = held.index, count = held.count, name = held.after, before = held.before }
  return held.after and search_nearby(follower, list, identify) or held.index, false
end

return list_anchor
