-- What a view returns: a column of widgets, and the keys and outputs that go with it.
--
--   ui.screen { title = "Pump", ui.label { "Running" }, outputs = { [1] = true } }
local column = require "perilune.ui.widgets.column"
local flow = require "perilune.ui.flow"
local layout = require "perilune.ui.layout"
local properties = require "perilune.ui.properties"
local reading = require "perilune.ui.reading"
local scroll_area = require "perilune.ui.widgets.scroll_area"
local title_bar = require "perilune.ui.widgets.title_bar"
local widget = require "perilune.ui.widget"

---@class perilune.ScreenProperties: perilune.FlowProperties
---@field title? string|number the left-hand end of a bar across the top
---@field status? string|number the right-hand end of that bar
---@field back? boolean puts a way back in that bar; `top_left` goes back too
---@field header? perilune.Element|perilune.Element[]|string stays at the top while the rest scrolls
---@field footer? perilune.Element|perilune.Element[]|string stays at the bottom while the rest scrolls
---@field keys? table<string, function> handlers by key name; they come before the focused widget's
---@field long_keys? table<string, function> handlers for keys that are held
---@field outputs? table<integer, boolean> an output is off on a screen that does not list it
---@field leds? table<integer, "off"|"green"|"red"|"yellow"|boolean> counted from the top
---@field backlight? boolean|number|integer[] on or off, a brightness to 255, or red, green and blue

local screen = {
  name = "screen",
  items = "children",
  is_screen = true,
  properties = flow.properties {
    title = "text", status = "text", back = "boolean", header = "table|text", footer = "table|text",
    keys = "table", long_keys = "table", outputs = "table", leds = "table",
    backlight = "boolean|reading|table",
  },
  after_scrolling = scroll_area.add_scroller,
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
  if type(color) ~= "table" then return nil end
  for index = 1, 3 do
    local level = color[index]
    if math.type(level) ~= "integer" or level < 0 or level > 255 then
      return "a backlight colour is { red, green, blue }, each from 0 to 255"
    end
  end
end

local function backlight_problem(light)
  if reading.number(light) then return properties.mismatch("backlight", "size", light) end
  return color_problem(light)
end

function screen:check()
  return entries_problem(self, "outputs", "boolean") or entries_problem(self, "leds", LED_COLORS)
    or handlers_problem(self, "keys") or handlers_problem(self, "long_keys")
    or backlight_problem(self.backlight)
end

function screen:cancel_handler()
  return self.back and function() self.app:back() end
end

--- Controls sit at the bottom of the screen, near the hand, and the text above them gets the room.
--- With no text, the controls spread out.
local function filler_among(members)
  for index = #members, 1, -1 do
    local member = members[index]
    if not flow.is_control(member) then
      if index == #members or member.h then return nil end
      return member
    end
  end
  return "gaps"
end

--- The box for everything under the title bar, which is added here if the screen has one.
local function add_title_bar(self, padding)
  local theme, top = self.theme, padding
  -- With keys, top_left goes back. So no bar is added just to show the back arrow.
  if self.title or self.status or (self.back and theme.touch) then
    self.title_bar = layout.add(self, title_bar {
      x = 0, y = 0, w = self.width, h = theme.line, title = self.title, status = self.status,
      on_back = screen.cancel_handler(self),
    }, nil, 1)
    top = theme.line + (self.padding and padding or theme.gap)
  end
  return { x = padding, y = top, w = self.width - 2 * padding, h = self.height - top - padding }
end

--- Adds a header or a footer as a child, and returns it with the height that it wants.
local function add_part(self, name, box, place)
  if not self[name] then return nil, 0 end
  local part = layout.add(self, column { self[name], gap = self.gap, align = self.align }, "." .. name, place)
  return part, select(2, layout.measure(part, box.w, box.h))
end

local function pin(part, box, y, height)
  part.x, part.y, part.w, part.h = box.x, y, box.w, height
end

--- Takes room from `box` for the header and the footer. If that would leave no row between them, they
--- scroll with the rest.
local function add_header_and_footer(self, box)
  local body, gap = flow.members(self), flow.gap(self)
  local header, header_height = add_part(self, "header", box, 1)
  local footer, footer_height = add_part(self, "footer", box)
  local above = header and header_height + gap or 0
  local below = footer and footer_height + gap or 0
  if box.h - above - below < flow.min_row_height(self.theme, body) then
    -- Otherwise the screen would open at a control in the footer, with the text scrolled out of view.
    self.opens_at_top = footer ~= nil and not flow.has_control(body)
    return nil
  end
  if header then pin(header, box, box.y, header_height) end
  if footer then pin(footer, box, box.y + box.h - footer_height, footer_height) end
  box.y = box.y + above
  box.h = box.h - above - below
  return footer
end

function screen:arrange()
  local padding = layout.whole(self.padding or self.theme.padding)
  local box = add_title_bar(self, padding)
  local pinned_footer = add_header_and_footer(self, box)
  local filler = not (self.theme.cells or self.valign) and filler_among(flow.members(self))
  scroll_area.arrange(self, box, pinned_footer and 0 or padding, filler)
end

---@type fun(properties: perilune.ScreenProperties): perilune.Element
return widget.new(screen)
