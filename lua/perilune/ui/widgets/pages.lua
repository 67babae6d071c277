-- Shows its children one at a time, turning by the clock, by a tap, or by left and right.
--
--   ui.pages { every = 4000, ui.label { "Open 9 to 5" }, ui.label { "Closed Sundays" } }
local column = require "perilune.ui.widgets.column"
local plain = require "perilune.util.plain"
local widget = require "perilune.ui.widget"

---@class perilune.PagesProperties: perilune.Placement
---@field [integer] perilune.Element|string|false
---@field every? number milliseconds a page; without it only the user turns them

local pages = {
  name = "pages",
  items = "list",
  stretch = "both",
  properties = { every = "size" },
  memory = { turned = 0 },
}

local DOTS_HEIGHT = 5

function pages:check()
  return self.every and self.every < 100 and "every is in milliseconds, at least 100" or nil
end

function pages:measure() return 4 * self.theme.line, self.theme.cells and 1 or 2 * self.theme.line end

function pages:build()
  local shown = {}
  for index = 1, plain.last_index(self.entries) do
    if self.entries[index] then table.insert(shown, self.entries[index]) end
  end
  self.count = math.max(1, #shown)
  local ticks = self.every and #shown > 1 and self.scene:tick(self, self.every) or 0
  self.page = (ticks + self.memory.turned) % self.count + 1
  local height = math.max(0, self.height - (self.theme.cells and 0 or DOTS_HEIGHT))
  return column {
    x = 0, w = self.width, h = height, id = self.path .. self.page, shown[self.page],
    valign = type(shown[self.page]) == "string" and "center",
  }
end

function pages:paint(pen)
  if self.theme.cells or self.count < 2 then return end
  local left = (self.width - 7 * self.count + 4) // 2
  for page = 1, self.count do
    local x, y = left + 7 * (page - 1), self.height - 3
    if page == self.page then pen:fill(x, y, 3, 3) else pen:fill(x + 1, y + 1, 1, 1) end
  end
end

local function turn(self, by) self.memory.turned = (self.memory.turned + by) % self.count end

function pages:press() turn(self, 1) end

function pages:key(name)
  local by = name == "left" and -1 or name == "right" and 1
  if by then turn(self, by) end
  return by
end

---@type fun(properties: perilune.PagesProperties): perilune.Element
return widget.new(pages)
