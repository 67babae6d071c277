-- The menu that holds the menus of all clients: where the user is in it, and what the keys do there.
local editors = require "perilune.lcdproc.menu.editors"
local items = require "perilune.lcdproc.menu.items"

local menu = {}

---@class perilune.lcdproc.Menu
---@field root perilune.lcdproc.MenuItem the server's own menu, with an item for each client that has one
---@field main perilune.lcdproc.MenuItem what Escape opens
---@field current? perilune.lcdproc.MenuItem the menu or editor that is open
---@field editor? perilune.lcdproc.Editor
---@field private places table<perilune.lcdproc.MenuItem, { cursor: integer, top: integer }>
---@field private on_change function
local Menu = {}
Menu.__index = Menu

---@param on_change function called when the menu may look different
---@return perilune.lcdproc.Menu
function menu.new(on_change)
  local root = { id = "_main_", text = "Menu" }
  items.initialize(root, "menu")
  local places = setmetatable({}, { __mode = "k" })
  return setmetatable({ root = root, main = root, places = places, on_change = on_change }, Menu)
end

--- The visible items of a menu, and the user's place among them: `cursor` is the selected item, and
--- `top` the first line in view, where 0 is the title.
---@param list_item perilune.lcdproc.MenuItem
---@return perilune.lcdproc.MenuItem[] visible
---@return { cursor: integer, top: integer } place
function Menu:list(list_item)
  local visible = items.visible(list_item)
  local place = self.places[list_item] or { cursor = 1, top = 0 }
  self.places[list_item] = place
  place.cursor = math.max(1, math.min(place.cursor, #visible))
  return visible, place
end

local function select_in_parent(self, item)
  local visible, place = self:list(item.parent)
  for index, each in ipairs(visible) do
    if each == item then place.cursor = index end
  end
end

--- Opens a menu or an editor; nil closes the menu. For any other item it opens the menu that holds
--- it, with the cursor on the item.
---@param item? perilune.lcdproc.MenuItem
function Menu:open(item)
  if item and not (item.children or editors.can_edit(item)) then
    self:open(item.parent)
    return select_in_parent(self, item)
  end
  local previous = self.current
  if item == self.root and #items.visible(item) == 0 then item = nil end
  local is_going_back = previous and previous.parent == item
  if item and not is_going_back then self.places[item] = nil end
  self.current = item
  self.editor = item and editors.can_edit(item) and editors.new(item) or nil
  if previous then items.report(previous, "leave") end
  if item then items.report(item, "enter") end
  self.on_change()
end

--- Follows the `prev` or `next` of an item. A link to an item that has been deleted does nothing.
local function follow(self, item, link)
  if link == "_quit_" then
    self:open(nil)
  elseif link == "_close_" then
    self:open(self.current ~= self.main and self.current.parent or nil)
  elseif link ~= "_none_" and item.client.items[link] then
    local target = item.client.items[link]
    select_in_parent(self, target)
    self:open(target)
  end
end

local function can_turn(item) return item.type == "checkbox" or item.type == "ring" end

local function turn(item, direction)
  items.turn(item, direction)
  items.report(item, "update", item.value)
end

local function choose(self, item)
  if item.type == "action" then
    items.report(item, "select")
  elseif can_turn(item) then
    turn(item, 1)
  else
    return self:open(item)
  end
  follow(self, item, item.next or "_none_")
end

local VERTICAL, HORIZONTAL = { Up = -1, Down = 1 }, { Left = -1, Right = 1 }

local function list_key(self, name)
  local visible, place = self:list(self.current)
  local selected = visible[place.cursor]
  if name == "Escape" then
    -- An item that has no screen of its own is left from its menu, so its `prev` applies here.
    local has_screen = not selected or selected.children or editors.can_edit(selected)
    local source = not has_screen and selected.prev and selected or self.current
    return follow(self, source, source.prev or "_close_")
  end
  if not selected then return end
  if VERTICAL[name] then
    place.cursor = (place.cursor - 1 + VERTICAL[name]) % #visible + 1
  elseif HORIZONTAL[name] and can_turn(selected) then
    turn(selected, HORIZONTAL[name])
  elseif name == "Enter" or name == "Right" and selected.children then
    choose(self, selected)
  end
end

local function editor_key(self, name, has_right_key)
  local item = self.current
  if name == "Escape" and (self.editor.position or 1) > 1 then
    -- As in LCDd, the first Escape undoes the edit and the second leaves.
    self.editor = editors.new(item)
  elseif name == "Escape" then
    follow(self, item, item.prev or "_close_")
  elseif self.editor:key(name, has_right_key) then
    follow(self, item, item.next or "_close_")
  end
end

--- Takes a key while the menu is open.
---@param name string
---@param has_right_key boolean without one, Enter moves through an editor's characters
function Menu:key(name, has_right_key)
  if self.editor then editor_key(self, name, has_right_key) else list_key(self, name) end
  self.on_change()
end

--- Says that a client has added or changed an item. An open editor of it starts again.
---@param item perilune.lcdproc.MenuItem
function Menu:item_changed(item)
  if item == self.current and self.editor then self.editor = editors.new(item) end
  if self.current then self.on_change() end
end

local function is_within(item, ancestor)
  while item and item ~= ancestor do item = item.parent end
  return item ~= nil
end

local function forget(item)
  for _, child in ipairs(item.children or {}) do forget(child) end
  item.client.items[item.id] = nil
  item.client:free(item)
end

--- Deletes an item and everything in it. If the user is there, they move to the menu that held it.
---@param item perilune.lcdproc.MenuItem
function Menu:delete(item)
  local siblings = item.parent.children
  for index = #siblings, 1, -1 do
    if siblings[index] == item then table.remove(siblings, index) end
  end
  if is_within(self.main, item) then self.main = self.root end
  local root_is_empty = self.current == self.root and #self.root.children == 0
  if is_within(self.current, item) or root_is_empty then self:open(item.parent) end
  forget(item)
  if self.current then self.on_change() end
end

---@param client perilune.lcdproc.Client
function Menu:remove_client(client)
  for _, item in ipairs(self.root.children) do
    if item.client == client then return self:delete(item) end
  end
end

return menu
