-- Writes a Lua value as one line that is safe on a terminal.
local printable = require "perilune.util.printable"

local MOST_SHOWN = 100 -- items of a table, or bytes of binary data
local DEEPEST = 3

local function escape(byte) return ("\\%03d"):format(byte:byte()) end

local function quote(text)
  local is_binary = printable(text) ~= text
  if not is_binary then return ('"%s"'):format((text:gsub('[%c"\\]', escape))) end
  local shown = text:sub(1, MOST_SHOWN):gsub('[%c"\\\128-\255]', escape)
  if #text <= MOST_SHOWN then return ('"%s"'):format(shown) end
  return ('"%s"...[%d bytes]'):format(shown, #text)
end

---@param value any
---@param depth? integer
---@return string
local function inspect(value, depth)
  depth = (depth or 0) + 1
  if type(value) == "string" then return quote(value) end
  if type(value) ~= "table" or getmetatable(value) or depth > DEEPEST then
    return printable(tostring(value))
  end
  local items, fields = {}, {}
  for key, item in pairs(value) do
    if math.type(key) ~= "integer" or key < 1 or key > #value then
      local is_name = type(key) == "string" and key:find "^[%a_][%w_]*$"
      local label = is_name and key or ("[%s]"):format(inspect(key, depth))
      table.insert(fields, ("%s = %s"):format(label, inspect(item, depth)))
    end
  end
  table.sort(fields)
  for index = 1, math.min(#value, MOST_SHOWN) do items[index] = inspect(value[index], depth) end
  table.move(fields, 1, math.min(#fields, MOST_SHOWN), #items + 1, items)
  if #items < #value + #fields then table.insert(items, "...") end
  if #items == 0 then return "{}" end
  return "{ " .. table.concat(items, ", ") .. " }"
end

return inspect
