-- Shows its children one at a time, turning by the clock, by a tap, or by left and right.
--
--   ui.pages { every = 4000, ui.label { "Open 9 to 5" }, ui.label { "Closed Sundays" } }
local column = require "perilune.ui.widgets.column"
local row = require "perilune.ui.widgets.row"
local widget = require "perilune.ui.widget"

---@class perilune.PagesProperties: perilune.Placement
---@field [integer] perilune.Element|string|false a page each
---@field every? number milliseconds a page; without it only the user turns them

local pages = {
  name = "pages",
  items = "list",
  stretch = "both",
  properties = { every = "size" },
  memory = { turned = 0 },
}

local DOTS_HEIGHT, DOT_PITCH = 5, 7

function pages:check()
  if self.every and self.every < 100 then return "every is in milliseconds, at least 100" end
end

--- A compiled app has no clock, so the compiler lays out each page at the time when it appears.
local function count_turns(self)
  if not self.every or self.count < 2 then return 0 end
  if self.scene.standalone then return math.floor(self.scene.elapsed / self.every) end
  return self.scene:tick(self, self.every)
end

function pages:build()
  local shown = {}
  for index = 1, self.last_entry do
    if self.entries[index] then table.insert(shown, self.entries[index]) end
  end
  self.count = math.max(1, #shown)
  self.page = (count_turns(self) + self.memory.turned) % self.count + 1
  local content = shown[self.page]
  local valign = type(content) == "string" and "center"
  local page = column { id = self.path .. self.page, grow = 1, valign = valign, content }
  if not self.theme.cells then return column { page, column { h = DOTS_HEIGHT }, gap = 0 } end
  -- A character display has no room for dots. An arrow shows that more pages are waiting for a key.
  if self.count > 1 and not self.every then return row { page, "→", gap = 0 } end
  return page
end

function pages:paint(pen)
  if self.theme.cells or self.count < 2 then return end
  if self.every and self.scene.standalone then
    table.insert(self.scene.moving,
      { kind = "pages", node = self, box = self.visible, count = self.count, ms = self.every })
  end
  local left = (self.width - DOT_PITCH * (self.count - 1) - 3) // 2
  for page = 1, self.count do
    local x, y = left + DOT_PITCH * (page - 1), self.height - 3
    if page == self.page then pen:fill(x, y, 3, 3) else pen:fill(x + 1, y + 1, 1, 1) end
  end
end

local function turn(self, by) self.memory.turned = (self.memory.turned + by) % self.count end

function pages:press() turn(self, 1) end

local WAYS = { left = -1, right = 1 }

function pages:key(name)
  if WAYS[name] then turn(self, WAYS[name]) end
  return WAYS[name] ~= nil
end

---@type fun(properties: perilune.PagesProperties): perilune.Element
return widget.new(pages)
