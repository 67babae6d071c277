-- Decodes JSON with lua-cjson, and puts back what that loses. It reads every number as a float, and
-- `[]` like `{}`. So before it runs, such tokens are turned into strings that begin with a marker.
local cjson = require("cjson").new()
local lists = require "perilune.data.json_list"
local text_file = require "perilune.util.text_file"

cjson.decode_invalid_numbers(false)

local json_decoder = {}

-- No UTF-8 text holds this byte, so no real string can begin with it.
local MARKER = "\255"
local MARKER_BYTE = MARKER:byte()
local EMPTY_LIST = MARKER .. "[]"
local MOST_EXACT_DIGITS = 15
local LONG_NUMBER = ("%d"):rep(MOST_EXACT_DIGITS + 1)
local SAFE_ESCAPES = { ['\\"'] = "\\u0022", ["\\\\"] = "\\u005c" }

local TOKENS = {
  T_ARR_BEGIN = "'['", T_ARR_END = "']'", T_BOOLEAN = "true or false", T_COLON = "':'", T_COMMA = "','",
  T_END = "the end", T_NULL = "null", T_NUMBER = "a number", T_OBJ_BEGIN = "'{'", T_OBJ_END = "'}'",
  T_STRING = "a string",
}

local function message_at(text, position, problem)
  local before = text:sub(1, position - 1)
  local _, breaks = before:gsub("\n", "")
  local line = before:match("^.*\n(.*)") or before
  local column = (utf8.len(line) or #line) + 1
  return ("bad JSON at line %d, column %d: %s"):format(breaks + 1, column, problem)
end

local function explain(text, complaint)
  local problem, position = complaint:match("^(.*) at character (%d+)")
  if not problem then error(complaint, 0) end -- no memory, or the app's time limit
  problem = problem:gsub("^%u", string.lower):gsub("T_[%u_]+", TOKENS)
  return message_at(text, tonumber(position), problem)
end

--- Marks a whole number whose type or value cjson would lose: a float such as 10.0, or an integer that is
--- too long for a float to hold.
local function mark_number(token)
  if #token <= MOST_EXACT_DIGITS and not token:find("[.eE]") then return nil end
  local number = tonumber(token)
  if number and number % 1 == 0 then return '"' .. MARKER .. token .. '"' end
end

local function mark_between_strings(between, quoted)
  if #between <= MOST_EXACT_DIGITS and not between:find("[.eE[]") then return nil end
  between = between:gsub("[%d-][%d.eE+-]*", mark_number):gsub("%[%s*%]", '"' .. EMPTY_LIST .. '"')
  return between .. quoted
end

--- `text` is valid JSON. Once its escaped quotes are rewritten, every quote starts or ends a string.
local function with_markers(text)
  return (text:gsub('\\["\\]', SAFE_ESCAPES):gsub('([^"]*)("?[^"]*"?)', mark_between_strings))
end

local function needs_markers(text)
  return text:find("[%d-][.eE]") or text:find(LONG_NUMBER) or text:find("%[%s*%]")
end

local function restore(value)
  local kind = type(value)
  if kind == "string" then
    if value:byte(1) ~= MARKER_BYTE then return value end
    if value == EMPTY_LIST then return lists.mark {} end
    return tonumber(value:sub(2))
  elseif kind == "number" then
    return math.tointeger(value) or value
  elseif kind == "boolean" then
    return value
  elseif value == cjson.null then
    return nil
  end
  local length = #value
  local has_null = false
  for key, item in pairs(value) do
    if item == cjson.null then has_null = true end
    value[key] = restore(item)
  end
  if has_null and length > 0 then lists.mark(value, length) end
  return value
end

---@param bytes string UTF-8 or UTF-16, with or without a byte-order mark
---@return any value
---@return string? message
function json_decoder.decode(bytes)
  local text = text_file.to_utf8(bytes, "JSON")
  if not text then
    local _, position = utf8.len(bytes)
    return nil, message_at(bytes, position or 1, "the text is not UTF-8; convert it to UTF-8 first")
  end
  -- cjson would take a zero byte for the end of the text.
  local zero = text:find("\0", 1, true)
  if zero then return nil, message_at(text, zero, "found a zero byte") end
  local ok, value = pcall(cjson.decode, text)
  if not ok then return nil, explain(text, value) end
  if needs_markers(text) then value = cjson.decode(with_markers(text)) end
  return restore(value)
end

return json_decoder
