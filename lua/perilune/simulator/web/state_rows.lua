-- An app's state as rows for the page. However large or tangled the state, the work is bounded, and
-- none of the app's metamethods runs.
local text = require "perilune.simulator.web.text"

local MOST_ROWS, MOST_ITEMS, DEEPEST, LONGEST_TEXT = 300, 100, 6, 200

---@class perilune.web.Row
---@field depth integer
---@field name string
---@field value string
---@field type string

local function spell(value)
  local kind = type(value)
  if kind == "string" then return ('"%s"'):format(text(value, LONGEST_TEXT):gsub("\n", "\\n")) end
  return (kind == "number" or kind == "boolean") and tostring(value) or kind
end

local function label(key)
  local is_name = type(key) == "string" and #key <= LONGEST_TEXT and key:find("^[%a_][%w_]*$")
  return is_name and key or ("[%s]"):format(spell(key))
end

--- The first entries, a list's in order and then the rest by name; and whether there are more.
local function entries_of(value)
  local entries = {}
  local named = {}
  local length = math.min(rawlen(value), MOST_ITEMS)
  for index = 1, length do entries[index] = { name = label(index), value = rawget(value, index) } end
  local more = false
  for key, item in next, value do
    if math.type(key) ~= "integer" or key < 1 or key > length then
      more = length + #named == MOST_ITEMS
      if more then break end
      table.insert(named, { name = label(key), value = item })
    end
  end
  table.sort(named, function(a, b) return a.name < b.name end)
  return table.move(named, 1, #named, length + 1, entries), more, #named == 0
end

--- A list with no tables in it fits on one row.
local function one_row(entries, more)
  local words = {}
  for index, entry in ipairs(entries) do
    if type(entry.value) == "table" then return nil end
    words[index] = spell(entry.value)
  end
  if #words == 0 then return "{}" end
  return ("{ %s }"):format(text(table.concat(words, ", ") .. (more and ", …" or ""), LONGEST_TEXT))
end

local function add_rows(rows, entries, more, depth, open)
  for _, entry in ipairs(entries) do
    if #rows >= MOST_ROWS then
      more = true
      break
    end
    local value = entry.value
    local row = { depth = depth, name = entry.name, value = spell(value), type = type(value) }
    table.insert(rows, row)
    if row.type == "table" and (open[value] or depth == DEEPEST) then
      row.value = "{…}"
    elseif row.type == "table" then
      local inner, inner_more, is_list = entries_of(value)
      row.value = is_list and one_row(inner, inner_more) or ""
      open[value] = true
      if row.value == "" then add_rows(rows, inner, inner_more, depth + 1, open) end
      open[value] = nil
    end
  end
  if more then table.insert(rows, { depth = depth, name = "…", value = "", type = "nil" }) end
end

---@param state table
---@return perilune.web.Row[]
return function(state)
  local rows, entries, more = {}, entries_of(state)
  add_rows(rows, entries, more, 0, { [state] = true })
  return rows
end
