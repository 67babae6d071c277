-- Encodes JSON. lua-cjson quotes the strings; it is not given numbers, which it rounds to 14 digits.
local cjson = require("cjson").new()
local lists = require "perilune.data.json_list"

local json_encoder = {}

json_encoder.NULL = setmetatable({}, { __name = "json.null" })

local DEEPEST = 1000
local MOST_HOLES = 1000

local Refusal = {}

local function refuse(path, problem)
  local name = "the value"
  if path[1] then name = table.concat(path, ".", 1, math.min(#path, 8)) end
  if type(path[1]) == "number" then name = "item " .. name end
  error(setmetatable({ message = ("cannot write JSON: %s %s"):format(name, problem) }, Refusal))
end

local function write_number(number, path)
  if math.type(number) == "integer" then return ("%d"):format(number) end
  if number - number ~= 0 then refuse(path, "is not a finite number") end
  local text
  for digits = 15, 17 do
    text = ("%." .. digits .. "g"):format(number)
    if tonumber(text) == number then break end
  end
  if text:find("[.e]") then return text end
  return text .. ".0"
end

local function write_string(text, path)
  if not utf8.len(text) then refuse(path, "is not UTF-8 text") end
  return (cjson.encode(text):gsub("\\/", "/"))
end

--- The sorted names of an object, or else nil and the length of a list.
local function shape_of(value, path)
  local names = {}
  local count, length = 0, 0
  for key in pairs(value) do
    if type(key) == "string" then
      table.insert(names, key)
    elseif math.type(key) == "integer" and key > 0 then
      count = count + 1
      length = math.max(length, key)
    else
      refuse(path, "has a key that is neither a string nor a place in a list")
    end
  end
  if names[1] and count > 0 then refuse(path, "has both names and numbers as keys") end
  if not names[1] and lists.is_marked(value) then return nil, math.max(length, #value) end
  if length - count > MOST_HOLES then refuse(path, "is a list of mostly holes; use strings as its keys") end
  if count > 0 then return nil, length end
  table.sort(names)
  return names
end

local function write(value, path)
  local kind = type(value)
  if value == nil or value == json_encoder.NULL then return "null" end
  if kind == "boolean" then return tostring(value) end
  if kind == "number" then return write_number(value, path) end
  if kind == "string" then return write_string(value, path) end
  if kind ~= "table" then refuse(path, "is a " .. kind) end
  if #path == DEEPEST then refuse(path, "nests too deeply; does it contain itself?") end

  local names, length = shape_of(value, path)
  local parts = {}
  for index = 1, length or #names do
    local key = names and names[index] or index
    table.insert(path, key)
    parts[index] = write(value[key], path)
    if names then parts[index] = write_string(key, path) .. ":" .. parts[index] end
    table.remove(path)
  end
  if names then return "{" .. table.concat(parts, ",") .. "}" end
  return "[" .. table.concat(parts, ",") .. "]"
end

---@param value any
---@return string? text
---@return string? message
function json_encoder.encode(value)
  local ok, result = pcall(write, value, {})
  if ok then return result end
  if getmetatable(result) ~= Refusal then error(result, 0) end
  return nil, result.message
end

return json_encoder
