-- JSON for apps. Integers stay integers, and null is nil.
--
--   local event = json.decode('{"id":10,"note":null}')   -- event.id is 10, event.note is nil
--   local text = json.encode { pin = "1234" }
local decoder = require "perilune.data.json_decoder"
local encoder = require "perilune.data.json_encoder"
local lists = require "perilune.data.json_list"

local json = {}

--- Stands for null in a value to encode. Decoding never gives it.
---@type table
json.null = encoder.NULL

--- Reads JSON. A null in a list leaves a hole: later items keep their places, and `#` counts the holes.
---@param text string
---@return any value nil for malformed text, and for the text `null`
---@return string? message what is wrong, with its line and column
function json.decode(text)
  if type(text) ~= "string" then error("json.decode: the text must be a string, got " .. type(text), 2) end
  return decoder.decode(text)
end

--- Writes JSON on one line, with the keys in order. An empty table is `{}` unless it is a `json.list`.
---@param value any booleans, numbers, UTF-8 strings, and tables of them
---@return string? text
---@return string? message which part of the value JSON cannot hold
function json.encode(value) return encoder.encode(value) end

--- Marks a table as a list, so that it is written as `[]` when it is empty.
---@param items? table a new one by default
---@return table items
function json.list(items)
  if items ~= nil and type(items) ~= "table" then error("json.list: it takes a table", 2) end
  return lists.mark(items or {})
end

return json
