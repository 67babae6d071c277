-- Marks the lists that a plain table cannot describe: empty ones, and those with holes.
local plain = require "perilune.util.plain"

local json_list = {}

local WITHOUT_HOLES = { is_json_list = true }

--- Marks `items` as a list. With `length`, `#items` is at least that, whatever holes it has.
---@param items table
---@param length? integer
---@return table items
function json_list.mark(items, length)
  if not length then return setmetatable(items, WITHOUT_HOLES) end
  return setmetatable(items, {
    is_json_list = true,
    __len = function(list) return math.max(length, plain.last_index(list)) end,
  })
end

---@param value table
---@return boolean
function json_list.is_marked(value)
  local metatable = getmetatable(value)
  return type(metatable) == "table" and metatable.is_json_list == true
end

return json_list
