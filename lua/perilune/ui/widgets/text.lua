-- Wrapped text that the user scrolls: terms, a help page, a log. By keys, up and down move a row, and
-- left and right a page. It never takes the focus, so enter still presses the button under it.
--
--   ui.text { state.log, follow = true }
local document = require "perilune.ui.widgets.text.document"
local list_anchor = require "perilune.ui.list_anchor"
local properties = require "perilune.ui.properties"
local reading = require "perilune.ui.reading"
local scroller = require "perilune.ui.widgets.scroller"
local scrolling = require "perilune.ui.scrolling"
local widget = require "perilune.ui.widget"

---@class perilune.TextProperties: perilune.Placement
---@field [1] string|(string|number)[] a text, or a list of lines; its length does not affect speed
---@field follow? boolean stays at the end as the text grows, until the user scrolls up
---@field align? "left"|"center"|"right" by default, the side on which its script starts

local text = {
  name = "text",
  items = "list",
  takes_string = true,
  stretch = "both",
  shrinks = true,
  properties = { follow = "boolean", align = { "left", "center", "right" } },
  -- `anchor` and `row` say where the user has scrolled to. Both are nil until then.
  memory = {},
}

local START = { paragraph = 1, row = 1 }

-- On a screen that scrolls anyway, a text of up to this many rows is laid out whole and scrolls with it.
local MOST_ROWS_UNFOLDED = 50

-- How much of a paragraph's start it is recognised by.
local NAME_BYTES = 120

function text:check()
  local content = self.entries[1]
  if self.last_entry > 1 then return "it takes one text, or one list of lines, as in ui.text { lines }" end
  if widget.is_element(content) then return "it shows text, not widgets" end
  return content and properties.mismatch("its text", "text|table", content)
end

local function identify(line)
  if type(line) == "string" then return line:sub(1, NAME_BYTES) end
  return line and reading.text(line) or nil
end

local function open(self, width)
  local paragraphs = self.entries[1] or {}
  if type(paragraphs) ~= "table" then paragraphs = document.split(reading.text(paragraphs)) end
  local function read(index)
    local line = paragraphs[index]
    if not line then return "" end
    local problem = properties.mismatch("line " .. index, "text", line)
    if problem then self.scene:complain(self, "%s", problem) end
    return reading.text(line)
  end
  return document.new(paragraphs, read, self.theme.fonts.normal, width)
end

local function line_height(self) return math.max(1, self.theme.fonts.normal:height()) end

local function rows_in(self, height)
  if not self.is_unfolded then height = math.min(height, self.theme.height) end
  return math.max(1, height // line_height(self))
end

function text:can_unfold() return true end

--- Its width does not depend on its text, so that nothing beside it moves as the text scrolls or grows.
function text:measure(width, height)
  local whole = open(self, width)
  local count = #whole:page(START, rows_in(self, height))
  if self.is_unfolded and not self.follow then
    local all = #whole:page(START, MOST_ROWS_UNFOLDED + 1)
    if all <= MOST_ROWS_UNFOLDED then count = all end
  end
  return math.min(width, 8 * self.theme.line), math.max(1, count) * line_height(self)
end

function text:text_rows() return 0, line_height(self), #self.page end

local function is_before(a, b)
  return a.paragraph < b.paragraph or (a.paragraph == b.paragraph and a.row < b.row)
end

--- Where the user was reading. If that paragraph has gone, with nothing known to follow it, the text is
--- another one and is read from its start.
local function remembered_position(self)
  local memory, paragraphs = self.memory, self.document.paragraphs
  local index, found = list_anchor.find(memory.anchor, paragraphs, identify)
  local is_same_line = identify(paragraphs[index]) == memory.anchor.name
  if is_same_line or (found and #paragraphs > 1) then
    return { paragraph = index, row = math.min(memory.row, #self.document:rows_of(index)) }
  end
  if memory.anchor.after and identify(paragraphs[index]) == memory.anchor.after then
    return { paragraph = index, row = 1 }
  end
  return nil
end

--- Keeps nothing while the view is where it would be by itself: at the start, or following the end.
local function remember(self, position)
  local is_at_rest
  if self.follow then
    is_at_rest = not is_before(position, self.last_page)
  else
    is_at_rest = not is_before(START, position)
  end
  if is_at_rest then
    self.memory.anchor, self.memory.row = nil, nil
  else
    self.memory.anchor = list_anchor.new(self.document.paragraphs, position.paragraph, identify)
    self.memory.row = position.row
  end
end

--- With no way to scroll, the pages turn by themselves.
local function turn_pages(self)
  if not scrolling.is_time_to_turn(self) then return end
  if is_before(self.position, self.last_page) then
    self.position = self.document:move(self.position, self.rows)
  else
    self.position = START
  end
end

local function find_position(self)
  self.position = self.memory.anchor and remembered_position(self)
  if not self.position then self.position = self.follow and self.last_page or START end
  if self.overflows and not self.follow then turn_pages(self) end
  if is_before(self.last_page, self.position) then self.position = self.last_page end
  remember(self, self.position)
end

function text:scroll(way, by_page)
  local step = by_page and math.max(1, self.rows - 1) or 1
  local goal = self.document:move(self.position, way * step)
  if is_before(self.last_page, goal) then goal = self.last_page end
  remember(self, goal)
  return is_before(goal, self.position) or is_before(self.position, goal)
end

function text:build()
  self.rows = rows_in(self, self.height)
  self.text_width = self.width
  self.document = open(self, self.width)
  self.overflows = is_before(START, self.document:last_page(self.rows))
  local scroller_width = scrolling.scroller_width(self.theme, self.height)
  if self.overflows then
    self.text_width = math.max(0, self.width - scroller_width)
    self.document = open(self, self.text_width)
  end
  self.last_page = self.document:last_page(self.rows)
  self.is_reader = self.overflows
  find_position(self)
  self.page, self.sides = self.document:page(self.position, self.rows)
  if not self.overflows then return nil end

  local above, last = self.document:distance(self.position), self.document:distance(self.last_page)
  return scroller {
    x = self.text_width, y = 0, w = scroller_width, h = self.height,
    above = above, shown = #self.document.paragraphs - last, below = last - above,
    on_scroll = function(way) text.scroll(self, way, true) end,
  }
end

function text:paint(pen)
  local height = line_height(self)
  pen:scrolls(0, 0, self.text_width, self.rows * height)
  for index, line in ipairs(self.page) do
    pen:text(0, (index - 1) * height, line, { w = self.text_width, align = self.align or self.sides[index] })
  end
end

---@type fun(properties: perilune.TextProperties|string): perilune.Element
return widget.new(text)
