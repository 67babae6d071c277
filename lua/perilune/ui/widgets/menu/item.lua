-- What one entry of a menu shows and does.
local icons = require "perilune.ui.icons"
local plain = require "perilune.util.plain"
local properties = require "perilune.ui.properties"
local range = require "perilune.ui.range"
local reading = require "perilune.ui.reading"
local widget = require "perilune.ui.widget"

local item = {}

--- With `on_change`, a boolean value is a switch, a number is edited, and `choices` are taken in turn.
---@class perilune.MenuItem
---@field [1] string|number its text
---@field id? string|number keeps the cursor on it when the list changes and names repeat
---@field icon? string a built-in icon's name, or an image's path
---@field on_press? fun() called when it is chosen
---@field go? string the screen to go to, after `on_press`
---@field items? (perilune.MenuItem|string)[] a submenu
---@field value? any shown at the right
---@field on_change? fun(value: any) gets the new value
---@field choices? any[] the values that it goes round
---@field min? number the least that a number can be
---@field max? number the most that a number can be
---@field step? number how much a number changes at a time; 1 by default
---@field unit? string follows the value
local ALLOWED = {
  id = "string|number", icon = "string", on_press = "function", go = "string", items = "table",
  value = "any", on_change = "function", choices = "table", min = "number", max = "number",
  step = "number", unit = "string",
}

-- A longer list is used as it is, so that any length takes the same time.
local LONGEST_FILTERED = 100

--- A list without its absent entries, and the index that each of the others had in it.
---@param list table
---@param last? integer|false its last index, if it is to be filtered however long it is
---@return table, integer[]
function item.present(list, last)
  if not last and #list > LONGEST_FILTERED then return list, {} end
  local present, places = {}, {}
  for index = 1, last or math.max(#list, plain.last_index(list)) do
    if list[index] then
      table.insert(present, list[index])
      table.insert(places, index)
    end
  end
  return present, places
end

--- How an entry is recognised after the list has changed.
---@type perilune.Identify
function item.identify(entry)
  if not entry then return nil end
  if type(entry) ~= "table" then return reading.text(entry) end
  local detail = type(entry.value) ~= "table" and entry.value ~= nil and reading.text(entry.value)
  return reading.text(entry[1]), detail or nil, entry.id or nil
end

local function entry_problem(entry)
  if widget.is_element(entry) then return 'it is a widget; write { "Name", on_press = ... }' end
  if type(entry) ~= "table" then return properties.mismatch("it", "string|table", entry) end
  if type(entry.choices) == "table" and #entry.choices == 0 then return "choices must not be empty" end
  return properties.problem(entry, ALLOWED) or properties.mismatch("its text", "text", entry[1])
    or range.check(entry) or (entry.icon and icons.problem(entry.icon))
end

--- The entry at `index`, checked. Only those in view are ever read, however long the list.
---@param menu perilune.Node
---@param list table
---@param index integer
---@return perilune.MenuItem
function item.read(menu, list, index)
  local entry = list[index]
  if not properties.mismatch("it", "text", entry) then return { entry } end
  local problem = entry_problem(entry)
  if problem then menu.scene:complain(menu, "item %d: %s", index, problem) end
  return entry
end

--- Whether an entry is a number that the user can edit. One with no reading cannot be edited.
---@param entry perilune.MenuItem
---@return boolean
function item.is_number(entry)
  if not entry.on_change or entry.choices then return false end
  return reading.number(entry.value) ~= nil
end

--- The value as text; switches are drawn instead.
---@param entry perilune.MenuItem
---@return string?
function item.value_text(entry)
  local value = entry.value
  -- A unit shows that a value was meant to be there.
  if type(value) == "boolean" or (value == nil and not entry.unit) then return nil end
  if item.is_number(entry) and (entry.step or value % 1 == 0) then value = range.format(entry) end
  return reading.text(value, entry.unit)
end

--- A number with no reading must not be taken for a switch.
local function is_switch(entry)
  if entry.value == nil then return not (entry.unit or entry.min or entry.max or entry.step) end
  return type(entry.value) ~= "number" and not reading.is_null(entry.value)
end

local function next_choice(entry)
  for index, choice in ipairs(entry.choices) do
    if choice == entry.value then return entry.choices[index % #entry.choices + 1] end
  end
  return entry.choices[1]
end

--- Does what choosing an entry does, except for opening a submenu or an editor.
---@param menu perilune.Node
---@param entry perilune.MenuItem
function item.choose(menu, entry)
  if entry.on_change and entry.choices then
    entry.on_change(next_choice(entry))
  elseif entry.on_change and is_switch(entry) then
    entry.on_change(not entry.value)
  end
  if entry.on_press then entry.on_press() end
  if entry.go then menu.scene:go(menu, entry.go) end
end

return item
