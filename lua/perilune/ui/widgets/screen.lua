-- What a view returns: a column of widgets, and the keys and outputs that go with it.
--
--   ui.screen { title = "Pump", ui.label { "Running" }, outputs = { [1] = true } }
local flow = require "perilune.ui.flow"
local layout = require "perilune.ui.layout"
local properties = require "perilune.ui.properties"
local scroller = require "perilune.ui.widgets.scroller"
local widget = require "perilune.ui.widget"

---@class perilune.ScreenProperties: perilune.FlowProperties
---@field title? string a bar across the top
---@field status? string the right-hand end of that bar
---@field keys? table<string, function> these come before the focused widget's
---@field long_keys? table<string, function> for a key that is held
---@field outputs? table<integer, boolean>
---@field leds? table<integer, "off"|"green"|"red"|"yellow"|boolean>
---@field backlight? boolean|number|integer[] on or off, a brightness to 255, or red, green and blue

local screen = {
  name = "screen",
  items = "children",
  is_screen = true,
  properties = flow.properties {
    title = "text", status = "text", keys = "table", long_keys = "table",
    outputs = "table", leds = "table", backlight = "boolean|size|table",
  },
}

local LED_COLORS = { "off", "green", "red", "yellow", true, false }

local function entries_problem(self, field, kind)
  for number, value in pairs(self[field] or {}) do
    if math.type(number) ~= "integer" or number < 1 then
      return ("%s are numbered from 1, so there is none at [%s]"):format(field, number)
    end
    local problem = properties.mismatch(("%s[%d]"):format(field, number), kind, value)
    if problem then return problem end
  end
end

local function handlers_problem(self, field)
  for name, handler in pairs(self[field] or {}) do
    local problem = handler and properties.mismatch(("%s.%s"):format(field, name), "function", handler)
    if problem then return problem end
  end
end

local function color_problem(color)
  for index = 1, type(color) == "table" and 3 or 0 do
    local level = color[index]
    if math.type(level) ~= "integer" or level < 0 or level > 255 then
      return "a backlight colour is { red, green, blue }, each from 0 to 255"
    end
  end
end

function screen:check()
  return entries_problem(self, "outputs", "boolean") or entries_problem(self, "leds", LED_COLORS)
    or handlers_problem(self, "keys") or handlers_problem(self, "long_keys")
    or color_problem(self.backlight)
end

--- Controls sit at the foot of the glass, near the hand, and the text above them gets the room.
--- With no text, the controls spread out.
local function filler_among(members)
  for index = #members, 1, -1 do
    if not flow.is_control(members[index]) then
      return index < #members and not members[index].h and members[index] or nil
    end
  end
  return "gaps"
end

local function title_height(self) return (self.title or self.status) and self.theme.line or 0 end

--- Whether a control would be mostly beyond the foot of the glass, where no finger could reach it.
local function hides_a_control(self, gap)
  local heights, y = flow.heights(self, self.viewport), 0
  for index, child in ipairs(flow.members(self)) do
    local last_row = y + heights[index] - self.theme.control // 2
    if not child.h and flow.is_control(child) and last_row > self.viewport.h then return true end
    y = y + heights[index] + gap
  end
end

--- Keys scroll a tall screen by moving the focus. Touch needs arrows.
local function arrange_with_arrows(self, gap)
  local theme, view = self.theme, self.viewport
  view.w = view.w - theme.control - theme.column_gap
  self.content_height = flow.arrange_column(self, view)
  local memory, last = self.scene:recall(self.path, { at = 0 }), math.max(0, self.content_height - view.h)
  self.scrolled = math.min(memory.at, last)
  layout.add(self, scroller {
    x = view.x + view.w + theme.column_gap, y = view.y, h = view.h, at = self.scrolled, first = 0,
    last = last, step = 2 * (theme.control + gap), on_change = function(at) memory.at = at end,
  })
end

function screen:arrange()
  local theme, top = self.theme, title_height(self)
  local padding = layout.whole(self.padding or theme.padding)
  local above = top + (top > 0 and not self.padding and theme.gap or padding)
  self.viewport = {
    x = padding, y = above, w = self.width - 2 * padding, h = self.height - above - padding,
  }
  local gap = layout.whole(self.gap or theme.gap)
  if theme.touch and self.viewport.h > 0 and hides_a_control(self, gap) then
    return arrange_with_arrows(self, gap)
  end
  local filler = not (theme.cells or self.valign) and filler_among(flow.members(self))
  self.content_height = flow.arrange_column(self, self.viewport, filler)
end

function screen:paint(pen)
  local theme, height = self.theme, title_height(self)
  if height == 0 then return end
  local margin = theme.cells and 0 or theme.inset
  local room = self.width - 2 * margin
  if not theme.cells then
    pen:fill(0, 0, self.width, height)
    pen.inverted = true
  end
  if self.status then
    local width = pen:text(margin, 0, self.status, { w = room, h = height, align = "right" })
    room = room - width - theme.column_gap
  end
  if room > 0 then pen:text(margin, 0, self.title or "", { w = room, h = height }) end
end

---@type fun(properties: perilune.ScreenProperties): perilune.Element
return widget.new(screen)
