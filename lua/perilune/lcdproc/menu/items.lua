-- The types of menu item: their options, their defaults and their values.
local encoding = require "perilune.util.encoding"

local items = {}

--- It also has a field for each option of its type.
---@class perilune.lcdproc.MenuItem: perilune.lcdproc.Stored
---@field id string
---@field type string
---@field client? perilune.lcdproc.Client the server's own menu has none
---@field parent? perilune.lcdproc.MenuItem
---@field children? perilune.lcdproc.MenuItem[] those of a menu
---@field text? string
---@field is_hidden? boolean
---@field prev? string the id that Escape leads to
---@field next? string the id that Enter leads to
---@field value? string|integer

--- What `prev` and `next` may be besides the id of an item.
items.SPECIAL_LINKS = { _quit_ = true, _close_ = true, _none_ = true }

-- Each option is its kind of value, and then its default.
local COMMON_OPTIONS = { text = { "text" }, is_hidden = { "boolean" }, prev = { "text" }, next = { "text" } }
local OPTIONS = {
  menu = {},
  action = { menu_result = { "result" } },
  checkbox = { value = { "state", "off" }, allow_gray = { "boolean", false } },
  ring = { value = { "integer", 0 }, strings = { "text", "" } },
  slider = {
    value = { "integer", 25 }, minvalue = { "integer", 0 }, maxvalue = { "integer", 100 },
    stepsize = { "integer", 1 }, mintext = { "text", "" }, maxtext = { "text", "" },
  },
  numeric = { value = { "integer", 0 }, minvalue = { "integer", 0 }, maxvalue = { "integer", 100 } },
  alpha = {
    value = { "text", "" }, minlength = { "integer", 0 }, maxlength = { "integer", 10 },
    password_char = { "text", "" }, allow_caps = { "boolean", true }, allow_noncaps = { "boolean", false },
    allow_numbers = { "boolean", true }, allowed_extra = { "text", "-./" },
  },
  ip = { value = { "text", "192.168.1.245" }, v6 = { "boolean", false } },
}

---@param name string
---@return boolean
function items.is_type(name) return OPTIONS[name] ~= nil end

--- Whether any type of item has this option.
---@param name string
---@return boolean
function items.is_option(name)
  for _, options in pairs(OPTIONS) do
    if options[name] then return true end
  end
  return COMMON_OPTIONS[name] ~= nil
end

--- The kind of value that an option of this item takes, or nil if the item has no such option.
---@param item perilune.lcdproc.MenuItem
---@param name string
---@return string?
function items.option_kind(item, name)
  local option = OPTIONS[item.type][name] or COMMON_OPTIONS[name]
  return option and option[1]
end

--- Gives a new item its type and defaults, and puts it at the end of its menu.
---@param item table
---@param type_name string
---@param parent? perilune.lcdproc.MenuItem
function items.initialize(item, type_name, parent)
  item.type = type_name
  item.parent = parent
  for name, option in pairs(OPTIONS[type_name]) do item[name] = option[2] end
  if type_name == "menu" then item.children = {} end
  if parent then table.insert(parent.children, item) end
end

--- The items of a menu that the user can see.
---@param menu perilune.lcdproc.MenuItem
---@return perilune.lcdproc.MenuItem[]
function items.visible(menu)
  local visible = {}
  for _, item in ipairs(menu.children) do
    if not item.is_hidden then table.insert(visible, item) end
  end
  return visible
end

--- Splits a client's text into characters, which keep its encoding so that they can be sent back.
---@param text string UTF-8 or Latin-1
---@return string[]
function items.characters(text)
  local is_utf8 = encoding.utf8_or_latin1(text) == text
  local characters = {}
  for character in text:gmatch(is_utf8 and utf8.charpattern or ".") do table.insert(characters, character) end
  return characters
end

---@param text string
---@param length integer the most characters to keep
---@return string
function items.shortened(text, length)
  if #text <= length then return text end
  local characters = items.characters(text)
  return table.concat(characters, "", 1, math.min(length, #characters))
end

--- The texts that a ring offers.
---@param ring perilune.lcdproc.MenuItem
---@return string[]
function items.choices(ring)
  local choices = {}
  for choice in (ring.strings .. "\t"):gmatch("([^\t]*)\t") do table.insert(choices, choice) end
  return choices
end

local STATES = { "off", "on", "gray" }
local STATE_NUMBERS = { off = 0, on = 1, gray = 2 }

--- Moves a checkbox or a ring to its next value, or with -1 to the one before.
---@param item perilune.lcdproc.MenuItem
---@param direction integer
function items.turn(item, direction)
  if item.type == "ring" then
    item.value = (item.value + direction) % #items.choices(item)
  else
    item.value = STATES[(STATE_NUMBERS[item.value] + direction) % (item.allow_gray and 3 or 2) + 1]
  end
end

--- Sends the item's client a menu event, such as "select" or "update".
---@param item perilune.lcdproc.MenuItem
---@param event string
---@param value? string|integer
function items.report(item, event, value)
  if not item.client then return end
  item.client:send(table.concat({ "menuevent", event, item.id, value }, " "))
end

return items
