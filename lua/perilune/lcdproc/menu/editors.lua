-- The editors of menu items: a slider, and a row of characters for a number, a text or an address.
local addresses = require "perilune.lcdproc.menu.addresses"
local items = require "perilune.lcdproc.menu.items"

local editors = {}

---@class perilune.lcdproc.Editor
---@field item perilune.lcdproc.MenuItem
---@field characters? (string|false)[] what is being edited, which ends at the first false or nil
---@field position? integer of the cursor in `characters`
---@field problem? string why the last key was refused
---@field key fun(self, name: string, has_right_key: boolean): boolean? true when the edit is done

local Slider = {}
Slider.__index = Slider

function Slider:key(name)
  local item = self.item
  if name == "Up" or name == "Right" then
    item.value = math.min(item.value + item.stepsize, item.maxvalue)
    items.report(item, "plus", item.value)
  elseif name == "Down" or name == "Left" then
    item.value = math.max(item.value - item.stepsize, item.minvalue)
    items.report(item, "minus", item.value)
  end
  return name == "Enter"
end

--- Edits a character at a time. Its `form` is one of `forms`.
local Row = {}
Row.__index = Row

--- Each form of row has these.
---@class perilune.lcdproc.RowForm
---@field start fun(item: table): string[] the characters to begin with
---@field longest fun(item: table): integer
---@field change fun(row: table, direction: integer) changes the character under the cursor
---@field finish fun(item: table, text: string): string|integer|nil, string? the value, or why there is none
---@field separator? string a pattern for the characters that the cursor skips

---@type table<string, perilune.lcdproc.RowForm>
local forms = { numeric = {}, alpha = {}, ip = { separator = "[.:]" } }

--- Between the last character of the wheel and its first comes "no character", which ends the text.
local function turn_wheel(row, wheel, direction)
  local place = 0
  for index = #wheel, 1, -1 do
    if wheel[index] == row.characters[row.position] then place = index end
  end
  row.characters[row.position] = wheel[(place + direction) % (#wheel + 1)] or false
end

local DIGITS = items.characters("0123456789")

local function is_signed(item) return item.minvalue < 0 end

function forms.numeric.start(item)
  return items.characters((is_signed(item) and "%+d" or "%d"):format(item.value))
end

function forms.numeric.longest(item)
  local largest = math.max(math.abs(item.minvalue), math.abs(item.maxvalue))
  return #tostring(largest) + (is_signed(item) and 1 or 0)
end

function forms.numeric.change(row, direction)
  if row.position > 1 or not is_signed(row.item) then return turn_wheel(row, DIGITS, direction) end
  row.characters[1] = row.characters[1] == "-" and "+" or "-"
end

function forms.numeric.finish(item, text)
  local number = tonumber(text)
  if not number or number < item.minvalue or number > item.maxvalue then return nil, "Out of range" end
  return number
end

function forms.alpha.start(item) return items.characters(item.value) end

function forms.alpha.longest(item) return item.maxlength end

function forms.alpha.change(row, direction)
  local item = row.item
  local wheel = table.concat {
    item.allow_caps and "ABCDEFGHIJKLMNOPQRSTUVWXYZ" or "",
    item.allow_noncaps and "abcdefghijklmnopqrstuvwxyz" or "",
    item.allow_numbers and "0123456789" or "",
    item.allowed_extra,
  }
  turn_wheel(row, items.characters(wheel), direction)
end

function forms.alpha.finish(item, text)
  if #items.characters(text) < item.minlength then return nil, "Too short" end
  return text
end

function forms.ip.start(item) return items.characters(addresses.padded(item.value, item.v6)) end

function forms.ip.longest(item) return #addresses.padded("", item.v6) end

function forms.ip.change(row, direction)
  local address = table.concat(row.characters)
  row.characters = items.characters(addresses.step(address, row.item.v6, row.position, direction))
end

function forms.ip.finish(item, text) return addresses.unpadded(text, item.v6) end

--- The characters up to the end of the text.
---@param editor perilune.lcdproc.Editor
---@return string[]
function editors.text_of(editor)
  local characters = {}
  while editor.characters[#characters + 1] do
    table.insert(characters, editor.characters[#characters + 1])
  end
  return characters
end

local function move(self, direction)
  self.position = self.position + direction
  local separator = self.form.separator
  if separator and self.characters[self.position]:find(separator) then move(self, direction) end
end

local function finish(self)
  local value, problem = self.form.finish(self.item, table.concat(editors.text_of(self)))
  if not value then
    self.problem = problem
    -- A text that is too short is continued, but a wrong number is started again.
    if self.item.type == "numeric" then self.position = 1 end
    return false
  end
  self.item.value = value
  items.report(self.item, "update", value)
  return true
end

local function change(self, direction, longest)
  if self.position <= longest then return self.form.change(self, direction) end
  self.problem = "Too long"
  self.position = 1
end

function Row:key(name, has_right_key)
  local longest = self.form.longest(self.item)
  local on_character = self.characters[self.position]
  local at_end = not on_character or self.form.separator and self.position == longest
  self.problem = nil
  if name == "Enter" then
    if has_right_key or at_end then return finish(self) end
    move(self, 1)
  elseif name == "Right" and on_character and self.position < longest then
    move(self, 1)
  elseif name == "Left" and self.position > 1 then
    move(self, -1)
  elseif name == "Up" or name == "Down" then
    change(self, name == "Up" and 1 or -1, longest)
  end
end

---@param item perilune.lcdproc.MenuItem
---@return boolean
function editors.can_edit(item) return item.type == "slider" or forms[item.type] ~= nil end

---@param item perilune.lcdproc.MenuItem
---@return perilune.lcdproc.Editor
function editors.new(item)
  if item.type == "slider" then return setmetatable({ item = item }, Slider) end
  local form = forms[item.type]
  return setmetatable({ item = item, form = form, characters = form.start(item), position = 1 }, Row)
end

return editors
