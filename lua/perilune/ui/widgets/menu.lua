-- A scrolling list, with submenus, switches, choices and numbers. By keys, up and down move, enter
-- chooses, and left or top_left goes back. By touch, lines are tapped and arrows scroll.
--
--   ui.menu {
--     { "Start", on_press = start },
--     { "Sound", value = state.sound, on_change = function(on) state.sound = on end },
--     { "More", items = { { "About", go = "about" } } },
--   }
local cursors = require "perilune.ui.widgets.menu.cursors"
local item = require "perilune.ui.widgets.menu.item"
local label = require "perilune.ui.widgets.label"
local layout = require "perilune.ui.layout"
local line = require "perilune.ui.widgets.menu.line"
local range = require "perilune.ui.range"
local scroller = require "perilune.ui.widgets.scroller"
local stepper = require "perilune.ui.widgets.stepper"
local widget = require "perilune.ui.widget"

---@class perilune.MenuProperties: perilune.Placement
---@field [integer] perilune.MenuItem|string|false
---@field items? (perilune.MenuItem|string)[] instead of the above; takes the same time at any length
---@field on_select? fun(index: integer, item: perilune.MenuItem|string) for any line but a submenu

local menu = {
  name = "menu",
  items = "list",
  stretch = "both",
  properties = { items = "table", on_select = "function" },
  -- A level for each open submenu. In a submenu, line 0 is the way back.
  memory = { levels = { { cursor = 1, top = 1 } } },
}

local TOUCH_LINE = 24

function menu:check()
  return self.items and self.last_entry > 0 and "give its items in one place only" or nil
end

local function line_height(theme) return theme.touch and TOUCH_LINE or theme.line end

function menu:measure() return 8 * self.theme.line, line_height(self.theme) end

--- Follows the open submenus, closing any that the app has taken away.
local function descend(self)
  local levels, parent = self.memory.levels, nil
  local list, places = item.present(self.items or self.entries, not self.items and self.last_entry)
  for depth, level in ipairs(levels) do
    local found = cursors.follow(level, list)
    local entry = found and levels[depth + 1] and list[level.cursor] and item.read(self, list, level.cursor)
    if not (entry and entry.items) then
      if not found or levels[depth + 1] then self.memory.editing = nil end
      for deeper = #levels, depth + 1, -1 do levels[deeper] = nil end
      break
    end
    cursors.remember(level, list)
    parent, list, places = entry, item.present(entry.items)
  end
  self.level, self.parent, self.first = levels[#levels], parent, parent and 0 or 1
  self.list, self.places = list, places
end

local function clamp(value, lowest, highest) return math.max(lowest, math.min(value, highest)) end

local function scroll_into_view(self)
  local level = self.level
  self.lines = math.max(1, math.min(self.height, self.theme.height) // line_height(self.theme))
  self.last_top = math.max(self.first, #self.list - self.lines + 1)
  level.cursor = clamp(level.cursor, self.first, #self.list)
  if self.theme.keys then level.top = clamp(level.top, level.cursor - self.lines + 1, level.cursor) end
  level.top = clamp(level.top, self.first, self.last_top)
  -- Without keys there is no cursor to keep, and forgetting it spares a compiled app states.
  if self.theme.keys then cursors.remember(level, self.list) else cursors.forget(level) end
end

local function go_back(self) table.remove(self.memory.levels) end

local function choose(self, index)
  if index == 0 then return go_back(self) end
  local entry = item.read(self, self.list, index)
  if entry.items then
    self.level.cursor = index
    cursors.remember(self.level, self.list)
    table.insert(self.memory.levels, { cursor = 1, top = 0 })
  elseif self.on_select then
    self.on_select(self.places[index] or index, self.list[index])
  end
  if item.is_number(entry) then self.memory.editing = true else item.choose(self, entry) end
end

--- A number is stepped in place by touch.
local function add_steppers(self, parts, entry, y, right, height)
  local width, value = self.theme.control, item.value_text(entry)
  local middle = math.max(self.theme.fonts.normal:measure(value) + 6, width + 10)
  local left = right - 2 * width - middle
  local function add(sign, x, steps)
    local function on_step(repeats) range.nudge(entry, steps * range.stride(repeats)) end
    table.insert(parts,
      stepper { sign = sign, x = x, y = y + 1, w = width, h = height - 3, on_step = on_step })
  end
  add("minus", left, -1)
  table.insert(parts, label { value, x = left + width, y = y, w = middle, h = height, align = "center" })
  add("plus", right - width, 1)
end

local function add_line(self, parts, index, y, width, height)
  local entry = index == 0 and { self.parent[1] } or item.read(self, self.list, index)
  local current = self.theme.keys and index == self.level.cursor
  local stepped = self.theme.touch and item.is_number(entry)
  table.insert(parts, line {
    entry[1], id = self.path .. index, x = 0, y = y, w = width, h = height, menu = self,
    back = index == 0, entry = stepped and { entry[1] } or entry, current = current,
    editing = current and self.memory.editing, enabled = self.theme.touch and not stepped,
    on_choose = function() choose(self, index) end,
  })
  if stepped then add_steppers(self, parts, entry, y, width, height) end
end

function menu:build()
  local theme, parts = self.theme, {}
  descend(self)
  scroll_into_view(self)
  local scrolls = self.last_top > self.first
  local beside = theme.touch and theme.control + theme.column_gap or theme.cells and 1 or 5
  self.list_width = math.max(0, self.width - (scrolls and beside or 0))
  local height = theme.touch and math.min(self.height, theme.height) // self.lines or theme.line
  for index = self.level.top, math.min(#self.list, self.level.top + self.lines - 1) do
    add_line(self, parts, index, (index - self.level.top) * height, self.list_width, height)
  end
  parts[#parts + 1] = scrolls and theme.touch and scroller {
    id = self.path, x = self.width - theme.control, at = self.level.top, first = self.first,
    last = self.last_top, step = math.max(1, self.lines - 1),
    on_change = function(top) self.level.top = top end,
  }
  return parts
end

function menu:paint(pen)
  local theme, top, h = self.theme, self.level.top, self.height
  pen:scrolls(0, 0, self.list_width, theme.touch and h or self.lines * theme.line)
  if self.last_top == self.first or theme.touch then return end
  if theme.cells then
    if top > self.first then pen:put(self.width - 1, 0, "↑") end
    if top < self.last_top then pen:put(self.width - 1, self.lines - 1, "↓") end
    return
  end
  local thumb = math.max(4, h * self.lines // (#self.list - self.first + 1))
  pen:fill(self.width - 2, 0, 1, h)
  pen:fill(self.width - 3, layout.whole(range.fraction(top, self.first, self.last_top) * (h - thumb)),
    3, thumb)
end

local STEPS = { up = 1, right = 1, down = -1, left = -1 }

local function edit(self, name)
  local entry = self.list[self.level.cursor] and item.read(self, self.list, self.level.cursor)
  if entry and item.is_number(entry) and STEPS[name] then
    range.nudge(entry, STEPS[name])
  else
    self.memory.editing = nil
  end
  return true
end

function menu:key(name)
  local level = self.level
  if self.memory.editing then return edit(self, name) end
  if name == "up" or name == "down" then
    local cursor = level.cursor - STEPS[name]
    if cursor < self.first or cursor > #self.list then return false end
    level.cursor = cursor
    cursors.remember(level, self.list)
  elseif (name == "left" or name == "top_left") and self.parent then
    go_back(self)
  elseif name == "enter" and (self.parent or #self.list > 0) then
    choose(self, level.cursor)
  elseif name == "right" and type(self.list[level.cursor]) == "table" and self.list[level.cursor].items then
    choose(self, level.cursor)
  else
    return false
  end
  return true
end

---@type fun(properties: perilune.MenuProperties): perilune.Element
return widget.new(menu)
