-- Keeps a menu's cursors on their items while the app adds and removes others.
local cursors = {}

-- An item is looked for only so far, so that a list of any length takes the same time.
local FARTHEST_MOVE = 100

--- Where the user is in a menu or a submenu.
---@class perilune.MenuLevel
---@field cursor integer
---@field top integer the first line in view
---@field name? string|number the text of the item under the cursor
---@field count? integer how long the list was then

local function name_at(list, index)
  local entry = list[index]
  if type(entry) == "table" then return entry[1] end
  return entry
end

--- Moves a cursor to where its item is now. Returns false if the item has gone.
---@param level perilune.MenuLevel
---@param list table
---@return boolean
function cursors.follow(level, list)
  if not level.name then return true end
  for distance = 0, FARTHEST_MOVE do
    for index = level.cursor - distance, level.cursor + distance, math.max(1, 2 * distance) do
      if name_at(list, index) == level.name then
        level.cursor = index
        return true
      end
    end
  end
  -- In a list as long as before, it has only been renamed.
  return #list == level.count
end

---@param level perilune.MenuLevel
---@param list table
function cursors.remember(level, list)
  level.name = name_at(list, level.cursor)
  level.count = level.name and #list
end

---@param level perilune.MenuLevel
function cursors.forget(level) level.cursor, level.name, level.count = 1, nil, nil end

return cursors
