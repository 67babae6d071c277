-- Lua's plain data to JSON and back, exactly. A value that JSON cannot hold exactly becomes an
-- object with one key: {"$number": "20.0"}, {"$bytes": "ff00"} or {"$pairs": [[key, value]]}.
local cjson = require("cjson").new()

cjson.decode_invalid_numbers(false)

local tagged_json = {}

local DEEPEST = 100
local UNWRITABLE = { ["inf"] = math.huge, ["-inf"] = -math.huge, ["nan"] = 0 / 0 }
local BRACKETS = { object = "{%s}", array = "[%s]", pairs = '{"$pairs": [%s]}' }

local function wrap_number(number)
  if math.type(number) == "integer" then
    if number > -1e14 and number < 1e14 then return number end -- cjson writes 14 digits
    return { ["$number"] = tostring(number) }
  elseif number ~= number then
    return { ["$number"] = "nan" }
  elseif math.abs(number) == math.huge then
    return { ["$number"] = tostring(number) }
  elseif number % 1 ~= 0 and tonumber(("%.14g"):format(number)) == number then
    return number
  end
  return { ["$number"] = ("%.17g"):format(number):gsub("^%-?%d+$", "%0.0") }
end

local function shape(value)
  local count, named = 0, 0
  for key in pairs(value) do
    count = count + 1
    if type(key) == "string" and not key:find("^%$") and utf8.len(key) then named = named + 1 end
  end
  if named == count then return "object" end
  for index = 1, count do
    if value[index] == nil then return "pairs" end
  end
  return "array"
end

local function write(value, name, indent)
  local kind = type(value)
  if kind == "number" then
    return cjson.encode(wrap_number(value))
  elseif kind == "string" and not utf8.len(value) then
    return cjson.encode { ["$bytes"] = value:gsub(".", function(c) return ("%02x"):format(c:byte()) end) }
  elseif kind == "string" or kind == "boolean" then
    return cjson.encode(value)
  elseif kind ~= "table" then
    error(("%s is a %s, which cannot be saved"):format(name, kind), 0)
  elseif #indent > 2 * DEEPEST then
    error(("%s... nests too deeply to be saved; does it contain itself?"):format(name:sub(1, 60)), 0)
  end

  local form = shape(value)
  local inner = indent .. "  "
  local parts = {}
  for key, item in (form == "array" and ipairs or pairs)(value) do
    local text = write(item, ("%s.%s"):format(name, key), inner)
    if form == "object" then text = cjson.encode(key) .. ": " .. text end
    if form == "pairs" then text = ("[%s, %s]"):format(write(key, name .. "'s key", inner), text) end
    table.insert(parts, inner .. text)
  end
  if #parts == 0 then return "{}" end
  if form ~= "array" then table.sort(parts) end
  return BRACKETS[form]:format("\n" .. table.concat(parts, ",\n") .. "\n" .. indent)
end

--- The same data always gives the same text.
---@param value any
---@param name string what to call it in a message
---@return string? text
---@return string? message
function tagged_json.encode(value, name)
  local ok, result = pcall(write, value, name, "")
  if ok then return result .. "\n" end
  return nil, result
end

local function restore(value)
  if value == cjson.null then return nil end
  if type(value) == "number" then return math.tointeger(value) or value end
  if type(value) ~= "table" then return value end
  if value["$number"] then
    return assert(UNWRITABLE[value["$number"]] or tonumber(value["$number"]), "a bad $number")
  elseif value["$bytes"] then
    return (value["$bytes"]:gsub("..", function(hex) return string.char(tonumber(hex, 16)) end))
  end
  local result = {}
  if value["$pairs"] then
    for _, pair in ipairs(value["$pairs"]) do result[restore(pair[1])] = restore(pair[2]) end
  else
    for key, item in pairs(value) do result[key] = restore(item) end
  end
  return result
end

---@param text string
---@return any value
---@return string? message
function tagged_json.decode(text)
  local ok, result = pcall(cjson.decode, text)
  if ok then ok, result = pcall(restore, result) end
  if ok then return result end
  return nil, (tostring(result):gsub("^.-:%d+: ", ""))
end

return tagged_json
