-- menu_add_item, menu_set_item, menu_del_item, menu_goto and menu_set_main.
local items = require "perilune.lcdproc.menu.items"
local tokens = require "perilune.lcdproc.commands.tokens"

---@type table<string, perilune.lcdproc.Command>
local handlers = {}

local OWN_MENU = "_client_menu_"
local LONGEST_ALPHA = 1000

local UNREADABLE = 'Could not interpret value at option: "%s"'

--- An empty id means the client's own menu.
local function find_menu(client, id) return client.items[id == "" and OWN_MENU or id] end

local function one_of(values)
  return function(word) return values[word] end
end

--- Each returns an option's value, or nil if the word is not one.
local readers = {
  boolean = one_of { ["true"] = true, ["false"] = false },
  state = one_of { off = "off", on = "on", gray = "gray" },
  result = one_of { none = "_none_", close = "_close_", quit = "_quit_" },
}

function readers.text(word) return word end

function readers.integer(word)
  local number = tokens.integer(word)
  return number and tokens.clamp(number)
end

local function set_field(item, name, value)
  local growth = type(value) == "string" and #value - #(item[name] or "") or 0
  if item.client:grow(item, growth) then item[name] = value end
end

--- Sets where an item leads: `field` is "prev" or "next".
local function set_link(item, field, id)
  local client = item.client
  if not (items.SPECIAL_LINKS[id] or client.items[id]) then
    local role = field == "prev" and "predecessor" or "successor"
    client:refuse(("Cannot find %s '%s' for item '%s'"):format(role, id, item.id))
  elseif field == "next" and item.type == "menu" then
    client:refuse(("Cannot set successor of '%s': wrong type 'menu'"):format(item.id))
  else
    set_field(item, field, id)
  end
end

local function apply(item, name, value)
  if name == "prev" or name == "next" then
    set_link(item, name, value)
  elseif name == "menu_result" then
    set_field(item, "next", value)
  elseif name == "maxlength" and (value < 0 or value > LONGEST_ALPHA) then
    item.client:refuse('Value out of range at option: "-maxlength"')
  else
    set_field(item, name, value)
    if item.type == "alpha" then set_field(item, "value", items.shortened(item.value, item.maxlength)) end
  end
end

--- Applies the option `word`, or sends an error. Returns true if that used up `argument` too.
local function set_option(item, word, argument)
  local client, name = item.client, word:match("^%-(.*)")
  if not name then return client:refuse(('Found non-option: "%s"'):format(word)) end
  if not items.is_option(name) then return client:refuse(('Unknown option: "%s"'):format(word)) end
  local kind = items.option_kind(item, name)
  if not kind then return client:refuse(('Option not valid for menuitem type: "%s"'):format(word)) end
  if not argument then return client:refuse(('Missing value at option: "%s"'):format(word)) end
  local value = readers[kind](argument)
  if value == nil then
    client:refuse(UNREADABLE:format(word))
    -- LCDd goes on to read a bad result as the next option.
    return kind ~= "result"
  end
  apply(item, name, value)
  return true
end

local function set_options(server, item, words, index)
  while words[index] do
    local used_argument = set_option(item, words[index], words[index + 1])
    index = index + (used_argument and 2 or 1)
  end
  server.menu:item_changed(item)
  item.client:accept()
end

local function add_item(client, parent, id, type_name)
  local item = client:allocate("menu items", id)
  if not item then return nil end
  items.initialize(item, type_name, parent)
  item.client = client
  client.items[id] = item
  return item
end

function handlers.menu_add_item(server, client, words)
  if not client.name then return client:refuse("You need to give your client a name first") end
  if #words < 4 then
    return client:refuse("Usage: menu_add_item <menuid> <newitemid> <type> [<text>] [<option>]+")
  end
  if not client.items[OWN_MENU] then
    local own = add_item(client, server.menu.root, OWN_MENU, "menu")
    if not own then return end
    own.text = client.name
    client:grow(own, #own.text)
  end
  local parent_id, id, type_name, text = table.unpack(words, 2, 5)
  local parent = find_menu(client, parent_id)
  if not (parent and parent.children) then return client:refuse("Cannot find menu id") end
  if client.items[id] then return client:refuse("Item id already in use") end
  if not items.is_type(type_name) then return client:refuse("Invalid menuitem type") end
  local item = add_item(client, parent, id, type_name)
  if not item then return end
  local has_text = text and not text:find("^%-")
  if has_text then set_field(item, "text", text) end
  set_options(server, item, words, has_text and 6 or 5)
end

function handlers.menu_set_item(server, client, words)
  if #words < 4 then return client:refuse("Usage: menu_set_item <menuid> <itemid> {<option>}+") end
  if not find_menu(client, words[2]) then return client:refuse("Cannot find menu id") end
  local item = client.items[words[3]]
  if not item then return client:refuse("Cannot find item") end
  set_options(server, item, words, 4)
end

function handlers.menu_del_item(server, client, words)
  if #words ~= 3 then return client:refuse("Usage: menu_del_item <menuid> <itemid>") end
  local own = client.items[OWN_MENU]
  if not own then return client:refuse("Client has no menu") end
  if not find_menu(client, words[2]) then return client:refuse("Cannot find menu id") end
  local item = client.items[words[3]]
  if not item then return client:refuse("Cannot find item") end
  server.menu:delete(item)
  if item ~= own and #own.children == 0 then server.menu:delete(own) end
  client:accept()
end

function handlers.menu_goto(server, client, words)
  if #words < 2 or #words > 3 then return client:refuse("Usage: menu_goto <menuid> [<predecessor_id>]") end
  local item = find_menu(client, words[2])
  if not item then return client:refuse("Cannot find menu id") end
  if words[3] then set_link(item, "prev", words[3]) end
  server.menu:open(item)
  client:accept()
end

function handlers.menu_set_main(server, client, words)
  if #words ~= 2 then return client:refuse("Usage: menu_set_main <menuid>") end
  local item = words[2] == "_main_" and server.menu.root or find_menu(client, words[2])
  if not item then return client:refuse("Cannot find menu id") end
  server.menu.main = item
  client:accept()
end

return handlers
