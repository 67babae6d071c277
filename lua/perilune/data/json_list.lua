-- Marks the lists that a plain table cannot describe: empty ones, and those with holes.
local plain = require "perilune.util.plain"

local json_list = {}

local WITHOUT_HOLES = { is_json_list = true }

--- Marks `items` as a list. With `length`, `#items` starts as that, whatever holes it has.
---@param items table
---@param length? integer
---@return table items
function json_list.mark(items, length)
  if not length then return setmetatable(items, WITHOUT_HOLES) end
  -- Only holes at the end need remembering. `table.remove` writes nil to the last of them.
  local least = items[length] == nil and length or 0
  return setmetatable(items, {
    is_json_list = true,
    __len = function(list) return math.max(least, plain.last_index(list)) end,
    __newindex = function(list, key, value)
      rawset(list, key, value)
      if key == least and value == nil then least = math.max(0, least - 1) end
      if list[least] ~= nil then least = 0 end
    end,
  })
end

---@param value table
---@return boolean
function json_list.is_marked(value)
  local metatable = getmetatable(value)
  return type(metatable) == "table" and metatable.is_json_list == true
end

return json_list
