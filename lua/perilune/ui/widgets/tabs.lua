-- A strip of names, of which one is chosen. The view shows whatever belongs to that name.
-- By keys, left and right choose. Tabs that do not fit are reached by arrows at the ends.
--
--   ui.tabs { "Power", { "Light", icon = "light" }, value = state.tab,
--     on_change = function(name) state.tab = name end }
local icons = require "perilune.ui.icons"
local properties = require "perilune.ui.properties"
local shapes = require "perilune.ui.shapes"
local stepper = require "perilune.ui.widgets.stepper"
local tab = require "perilune.ui.widgets.tab"
local widget = require "perilune.ui.widget"

--- A tab with an icon.
---@class perilune.Tab
---@field [1] string its name
---@field icon? string a built-in icon's name, or an image's path
local TAB = { icon = "string" }

--- A strip of names, of which one is chosen.
---@class perilune.TabsProperties: perilune.Placement
---@field [integer] string|perilune.Tab|false the tabs, from the left
---@field value? string the chosen name; the first by default
---@field on_change? fun(name: string) called when the user chooses another tab
---@field enabled? boolean false ignores touches and keys

local tabs = {
  name = "tabs",
  items = "list",
  stretch = "across",
  properties = { value = "string", on_change = "function", enabled = "boolean" },
}

local function entry_problem(entry)
  if widget.is_element(entry) then return "it is a widget; give only the tab's name" end
  if type(entry) ~= "table" then return properties.mismatch("it", "string|table", entry) end
  return properties.problem(entry, TAB) or properties.mismatch("its name", "string", entry[1])
    or icons.problem(entry.icon)
end

function tabs:check()
  local seen = {}
  self.list = {}
  for index = 1, self.last_entry do
    local entry = self.entries[index]
    if entry then
      local problem = entry_problem(entry)
      if problem then return ("tab %d: %s"):format(index, problem) end
      if type(entry) == "string" then entry = { entry } end
      if seen[entry[1]] then return ("two tabs are named '%s'"):format(entry[1]) end
      seen[entry[1]] = true
      table.insert(self.list, entry)
    end
  end
  if #self.list == 0 then return "it needs at least one tab" end
end

local function chosen_index(self)
  for index, entry in ipairs(self.list) do
    if entry[1] == self.value then return index end
  end
  return 1
end

local function choose(self, index)
  local entry = self.list[index]
  if entry and entry[1] ~= self.value and self.on_change then self.on_change(entry[1]) end
end

--- The least width of each tab, and their total.
local function widths(self)
  local theme = self.theme
  local each, total = {}, 0
  for index, entry in ipairs(self.list) do
    local width = icons.indent(self, entry.icon) + theme.fonts.normal:measure(entry[1])
    if theme.cells then
      each[index] = width + 2
    elseif theme.touch then
      each[index] = math.max(width + 6, theme.control)
    else
      each[index] = width + 6
    end
    total = total + each[index]
  end
  return each, total
end

function tabs:measure()
  local _, total = widths(self)
  return total, self.theme.control
end

local function arrow_width(theme)
  if theme.cells then return 1 end
  return theme.touch and theme.control or 6
end

--- Splits the tabs into groups that fit in `room`. Returns the ends of the group with the chosen tab.
local function group_in_view(self, each, room)
  local chosen = chosen_index(self)
  local first, used = 1, 0
  for index, width in ipairs(each) do
    if index > first and used + width > room then
      if index > chosen then return first, index - 1 end
      first, used = index, 0
    end
    used = used + width
  end
  return first, #each
end

local function arrow(self, sign, x, goal)
  return stepper {
    sign = sign, x = x, w = arrow_width(self.theme), h = math.max(0, self.height - 2),
    enabled = self.enabled ~= false and self.list[goal] ~= nil,
    on_step = function() choose(self, goal) end,
  }
end

function tabs:build()
  local theme, chosen = self.theme, chosen_index(self)
  local each, total = widths(self)
  local margin = total > self.width and arrow_width(theme) or 0
  local room = math.max(0, self.width - 2 * margin)
  self.first, self.last = group_in_view(self, each, room)

  local spare = room
  for index = self.first, self.last do spare = spare - each[index] end
  local parts, x = {}, margin
  for index = self.first, self.last do
    local extra = spare // (self.last - index + 1)
    local entry, width = self.list[index], each[index] + extra
    table.insert(parts, tab {
      entry[1], icon = entry.icon, id = self.path .. index, x = x, w = width, h = self.height,
      strip = self, chosen = index == chosen, enabled = theme.touch and self.enabled ~= false,
      on_choose = function() choose(self, index) end,
    })
    x = x + width
    spare = spare - extra
  end
  if margin > 0 and theme.touch then
    table.insert(parts, arrow(self, "left", 0, chosen - 1))
    table.insert(parts, arrow(self, "right", self.width - margin, chosen + 1))
  end
  return parts
end

function tabs:paint(pen)
  local theme = self.theme
  if not theme.cells then pen:fill(0, self.height - 1, self.width, 1) end
  if theme.touch then return end
  local function mark(x, character, direction)
    if theme.cells then return pen:text(x, 0, character, { h = self.height }) end
    shapes.arrow(pen, x + 2, self.height // 2, 4, direction)
  end
  if self.first > 1 then mark(0, "←", "left") end
  if self.last < #self.list then mark(self.width - (theme.cells and 1 or 4), "→", "right") end
end

local STEPS = { left = -1, right = 1 }

function tabs:key(name)
  if not STEPS[name] then return false end
  choose(self, chosen_index(self) + STEPS[name])
  return true
end

---@type fun(properties: perilune.TabsProperties): perilune.Element
return widget.new(tabs)
