-- What one entry of a menu shows and does.
local plain = require "perilune.util.plain"
local properties = require "perilune.ui.properties"
local range = require "perilune.ui.range"
local reading = require "perilune.ui.reading"
local widget = require "perilune.ui.widget"

local item = {}

--- With `on_change`, a boolean value is a switch, a number is edited, and `choices` go round.
---@class perilune.MenuItem
---@field [1] string|number
---@field on_press? fun()
---@field go? string
---@field items? (perilune.MenuItem|string)[] a submenu
---@field value? any shown at the right
---@field on_change? fun(value: any)
---@field choices? any[]
---@field min? number
---@field max? number
---@field step? number
---@field unit? string
local ALLOWED = {
  on_press = "function", go = "string", items = "table", value = "any", on_change = "function",
  choices = "table", min = "number", max = "number", step = "number", unit = "string",
}

-- A longer list is used as it is, so that any length takes the same time.
local LONGEST_SIFTED = 100

--- A list less its absent entries, and where each of the rest stood in it.
---@param list table
---@param last? integer|false its last index, if it is to be sifted however long it is
---@return table, integer[]
function item.present(list, last)
  if not last and #list > LONGEST_SIFTED then return list, {} end
  local present, places = {}, {}
  for index = 1, last or math.max(#list, plain.last_index(list)) do
    if list[index] then present[#present + 1], places[#places + 1] = list[index], index end
  end
  return present, places
end

--- The entry at `index`, checked. Only those in view are ever read, however long the list.
---@param menu perilune.Node
---@param list table
---@param index integer
---@return perilune.MenuItem
function item.read(menu, list, index)
  local entry = list[index]
  if type(entry) == "string" or type(entry) == "number" then return { entry } end
  local problem = widget.is_element(entry) and 'it is a widget; write { "Name", on_press = ... }'
    or properties.mismatch("it", "string|table", entry) or properties.problem(entry, ALLOWED)
    or properties.mismatch("its text", "string|number", entry[1]) or range.check(entry)
    or entry.choices and #entry.choices == 0 and "choices must not be empty"
  if problem then menu.scene:complain(menu, "item %d: %s", index, problem) end
  return entry
end

---@param entry perilune.MenuItem
---@return boolean
function item.is_number(entry)
  return entry.on_change and not entry.choices and reading.number(entry.value) ~= nil or false
end

--- The value as text; switches are drawn instead.
---@param entry perilune.MenuItem
---@return string?
function item.value_text(entry)
  if entry.value == nil or type(entry.value) == "boolean" then return nil end
  local stepped = item.is_number(entry) and (entry.step or entry.value % 1 == 0)
  return (stepped and range.format(entry) or reading.text(entry.value)) .. (entry.unit or "")
end

local function next_choice(entry)
  for index, choice in ipairs(entry.choices) do
    if choice == entry.value then return entry.choices[index % #entry.choices + 1] end
  end
  return entry.choices[1]
end

--- Does what choosing an entry does, short of opening a submenu or an editor.
---@param menu perilune.Node
---@param entry perilune.MenuItem
function item.choose(menu, entry)
  if entry.on_change and entry.choices then
    entry.on_change(next_choice(entry))
  elseif entry.on_change and not item.is_number(entry) then
    entry.on_change(not entry.value)
  end
  if entry.on_press then entry.on_press() end
  if entry.go then menu.scene:go(menu, entry.go) end
end

return item
