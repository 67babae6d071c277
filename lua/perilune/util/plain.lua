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

--- Notes what is in a table at every depth, and returns a function that puts it back in the same tables.
---@param root table
---@return function
function plain.bookmark(root)
  local contents, unread = { [root] = {} }, { root }
  while unread[1] do
    local subject = table.remove(unread)
    for key, item in next, subject do
      contents[subject][key] = item
      if type(item) == "table" and not contents[item] then contents[item], unread[#unread + 1] = {}, item end
    end
  end
  return function()
    for subject, items in pairs(contents) do
      for key in next, subject do rawset(subject, key, nil) end
      for key, item in pairs(items) do rawset(subject, key, item) end
    end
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
