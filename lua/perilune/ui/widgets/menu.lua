-- A scrolling list, with submenus, switches, choices and numbers. By keys, up and down move, enter
-- chooses, and left or top_left goes back. By touch, lines are tapped and arrows scroll.
--
--   ui.menu {
--     { "Start", on_press = start },
--     { "Sound", value = state.sound, on_change = function(on) state.sound = on end },
--     { "More", items = { { "About", go = "about" } } },
--   }
local item = require "perilune.ui.widgets.menu.item"
local label = require "perilune.ui.widgets.label"
local line = require "perilune.ui.widgets.menu.line"
local list_view = require "perilune.ui.list_view"
local range = require "perilune.ui.range"
local scroller = require "perilune.ui.widgets.scroller"
local scrolling = require "perilune.ui.scrolling"
local stepper = require "perilune.ui.widgets.stepper"
local widget = require "perilune.ui.widget"

---@class perilune.MenuProperties: perilune.Placement
---@field [integer] perilune.MenuItem|string|false its items
---@field items? (perilune.MenuItem|string)[] its items as a list, whose length does not affect speed
---@field on_select? fun(index: integer, item: perilune.MenuItem|string) called for any item but a submenu

local menu = {
  name = "menu",
  items = "list",
  stretch = "both",
  is_list = true,
  properties = { items = "table", on_select = "function" },
  -- A level for each open submenu. In a submenu, line 0 is the way back.
  memory = { levels = { { cursor = 1, top = 1 } } },
}

function menu:check()
  if self.items and self.last_entry > 0 then return "give its items in one place only" end
end

local function top_level(self)
  if self.items then return item.present(self.items) end
  return item.present(self.entries, self.last_entry)
end

--- A submenu would open wherever the screen had been scrolled to, so a menu that has one scrolls by itself.
function menu:can_unfold()
  local list = top_level(self)
  if not list_view.can_unfold(self.theme, list) then return false end
  for index = 1, #list do
    if item.read(self, list, index).items then return false end
  end
  return true
end

function menu:measure()
  local count = self.is_unfolded and math.max(1, #top_level(self)) or 1
  return 8 * self.theme.line, count * list_view.row_height(self.theme)
end

local function current_entry(self, list, level)
  return list[level.cursor] and item.read(self, list, level.cursor)
end

--- Follows the open submenus, closing any that the app has taken away.
local function descend(self)
  local levels, parent = self.memory.levels, nil
  local list, places = top_level(self)
  for depth, level in ipairs(levels) do
    local found = list_view.follow(level, list, item.identify)
    local is_open = levels[depth + 1] ~= nil
    local entry = found and is_open and current_entry(self, list, level)
    if not (entry and entry.items) then
      if is_open or not found then self.memory.editing = nil end
      for deeper = #levels, depth + 1, -1 do levels[deeper] = nil end
      break
    end
    list_view.hold_cursor(level, list, item.identify)
    parent = entry
    list, places = item.present(entry.items)
  end
  self.level = levels[#levels]
  self.parent = parent
  self.first = parent and 0 or 1
  self.list, self.places = list, places
end

local function go_back(self) table.remove(self.memory.levels) end

local function choose(self, index)
  if index == 0 then return go_back(self) end
  local entry = item.read(self, self.list, index)
  if entry.items then
    self.level.cursor = index
    list_view.hold_cursor(self.level, self.list, item.identify)
    table.insert(self.memory.levels, { cursor = 1, top = 0 })
  elseif self.on_select then
    self.on_select(self.places[index] or index, self.list[index])
  end
  if item.is_number(entry) then self.memory.editing = true else item.choose(self, entry) end
end

--- A number is stepped in place by touch. Returns the widgets for that, and the width that they take.
local function make_steppers(self, entry, y, height)
  local width, value = self.theme.finger, item.value_text(entry)
  local middle = math.max(self.theme.fonts.normal:measure(value) + 6, width + 10)
  local left = self.list_width - 2 * width - middle
  local function button(sign, x, steps)
    local function on_step(repeats) range.nudge(entry, steps * range.stride(repeats)) end
    return stepper { sign = sign, x = x, y = y + 1, w = width, h = height - 3, on_step = on_step }
  end
  return {
    button("minus", left, -1),
    label { value, x = left + width, y = y, w = middle, h = height, align = "center" },
    button("plus", self.list_width - width, 1),
  }, self.list_width - left
end

local function add_line(self, parts, index, y, height)
  local theme = self.theme
  local entry = index == 0 and { self.parent[1] } or item.read(self, self.list, index)
  local current = theme.keys and index == self.level.cursor
  local steppers, reserved
  if theme.touch and item.is_number(entry) then
    steppers, reserved = make_steppers(self, entry, y, height)
    entry = { entry[1], icon = entry.icon }
  end
  table.insert(parts, line {
    entry[1], id = self.path .. index, x = 0, y = y, w = self.list_width, h = height, menu = self,
    entry = entry, back = index == 0, current = current, editing = current and self.memory.editing,
    ruled = theme.touch, reserved = reserved, enabled = theme.touch and not steppers,
    on_choose = function() choose(self, index) end,
  })
  for _, part in ipairs(steppers or {}) do table.insert(parts, part) end
end

local function make_scroller(self, height)
  local level = self.level
  return scroller {
    id = self.path, x = self.list_width, y = 0, w = self.width - self.list_width, h = height,
    above = level.top - self.first, shown = self.lines, below = self.last_top - level.top,
    on_scroll = function(way) level.top = level.top + way * math.max(1, self.lines - 1) end,
  }
end

function menu:build()
  local theme, height = self.theme, list_view.height(self)
  descend(self)
  self.lines = math.max(1, height // list_view.row_height(theme))
  list_view.turn_pages(self, self.level, self.list, self.lines)
  self.last_top = list_view.settle(self.level, self.list, item.identify,
    { first = self.first, rows = self.lines, has_cursor = theme.keys })
  local overflows = self.last_top > self.first
  self.list_width = self.width
  if overflows then self.list_width = math.max(0, self.width - scrolling.scroller_width(theme, height)) end

  local parts, top = {}, self.level.top
  local each = theme.touch and height // self.lines or theme.line
  for index = top, math.min(#self.list, top + self.lines - 1) do
    add_line(self, parts, index, (index - top) * each, each)
  end
  if overflows then table.insert(parts, make_scroller(self, height)) end
  return parts
end

function menu:paint(pen)
  pen:scrolls(0, 0, self.list_width, self.theme.touch and self.height or self.lines * self.theme.line)
end

local STEPS = { up = 1, right = 1, down = -1, left = -1 }

local function edit(self, name)
  -- A keypad with no arrows offers an unused digit again as an arrow.
  if name:find("^%d$") then return false end
  local entry = current_entry(self, self.list, self.level)
  if entry and item.is_number(entry) and STEPS[name] then
    range.nudge(entry, STEPS[name])
  else
    self.memory.editing = nil
  end
  return true
end

local function is_on_submenu(self)
  local entry = current_entry(self, self.list, self.level)
  return entry and entry.items
end

function menu:key(name)
  local level = self.level
  if list_view.is_out_of_view(self) then return false end
  if self.memory.editing then return edit(self, name) end
  if name == "up" or name == "down" then
    local cursor = level.cursor - STEPS[name]
    if cursor < self.first or cursor > #self.list then return false end
    level.cursor = cursor
    list_view.hold_cursor(level, self.list, item.identify)
  elseif (name == "left" or name == "top_left") and self.parent then
    go_back(self)
  elseif name == "enter" and (self.parent or #self.list > 0) then
    choose(self, level.cursor)
  elseif name == "right" and is_on_submenu(self) then
    choose(self, level.cursor)
  else
    return false
  end
  return true
end

---@type fun(properties: perilune.MenuProperties): perilune.Element
return widget.new(menu)
