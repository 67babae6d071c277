-- Plain data: booleans, numbers, strings and tables of them.
local plain = {}

--- A copy that shares no table with the original, and keeps its shape and metatables.
---@generic T
---@param value T
---@param copies? table
---@return T
function plain.copy(value, copies)
  if type(value) ~= "table" then return value end
  copies = copies or {}
  if copies[value] then return copies[value] end
  local copy = {}
  copies[value] = copy
  for key, item in next, value do copy[key] = plain.copy(item, copies) end
  return setmetatable(copy, debug.getmetatable(value))
end

--- A shallow copy of each table that can be reached from `root`, by table.
local function contents_of(root)
  local contents, unread = { [root] = {} }, { root }
  while unread[1] do
    local subject = table.remove(unread)
    for key, item in next, subject do
      contents[subject][key] = item
      if type(item) == "table" and not contents[item] then
        contents[item] = {}
        table.insert(unread, item)
      end
    end
  end
  return contents
end

--- Notes what is in a table at every depth, and returns a function that puts it back in the same tables.
---@param root table
---@return function
function plain.bookmark(root)
  local contents = contents_of(root)
  return function()
    for subject, items in pairs(contents) do
      for key in next, subject do rawset(subject, key, nil) end
      for key, item in pairs(items) do rawset(subject, key, item) end
    end
  end
end

local function differs(a, b) return not rawequal(a, b) and (a == a or b == b) end -- NaN counts as itself

local function has_items(subject, items)
  for key, item in next, subject do
    if differs(item, items[key]) then return false end
  end
  for key in next, items do
    if rawget(subject, key) == nil then return false end
  end
  return true
end

--- Notes what is in a table at every depth, and returns a function that tells whether that has changed.
---@param root table
---@return fun(): boolean
function plain.change_detector(root)
  local contents = contents_of(root)
  return function()
    for subject, items in next, contents do
      if not has_items(subject, items) then return true end
    end
    return false
  end
end

--- The highest integer key, which unlike `#` sees past holes.
---@param list table
---@return integer
function plain.last_index(list)
  local last = 0
  for key in pairs(list) do
    if math.type(key) == "integer" and key > last then last = key end
  end
  return last
end

return plain
