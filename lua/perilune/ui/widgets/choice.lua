-- Radio buttons. They share a line with their name if they fit, and otherwise stand in columns
-- beneath it. By keys, the arrows move among them and enter chooses, so that nothing is chosen
-- on the way past.
--
--   ui.choice { "Mode", choices = { "Heat", "Cool", "Off" }, value = state.mode,
--     on_change = function(mode) state.mode = mode end }
local glyphs = require "perilune.ui.glyphs"
local graphics = require "perilune.graphics"
local layout = require "perilune.ui.layout"
local properties = require "perilune.ui.properties"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

--- Radio buttons: a few choices, all in view.
---@class perilune.ChoiceProperties: perilune.Placement
---@field [1]? string its name
---@field choices (string|number)[] what the user may choose from
---@field value? string|number the chosen one; any other value leaves them all empty
---@field on_change? fun(value: string|number) called when the user chooses another
---@field enabled? boolean false ignores touches and keys

local RINGS = {
  size = 9,
  enabled = graphics.from_art [[
    ...###...
    .##...##.
    .#.....#.
    #.......#
    #.......#
    #.......#
    .#.....#.
    .##...##.
    ...###...
  ]],
  disabled = graphics.from_art [[
    ....#....
    .#.....#.
    .........
    .........
    #.......#
    .........
    .........
    .#.....#.
    ....#....
  ]],
}

-- For displays whose rows are too short for the usual rings.
local SMALL_RINGS = {
  size = 7,
  enabled = graphics.from_art [[
    ..###..
    .#...#.
    #.....#
    #.....#
    #.....#
    .#...#.
    ..###..
  ]],
  disabled = graphics.from_art [[
    ...#...
    .#...#.
    .......
    #.....#
    .......
    .#...#.
    ...#...
  ]],
}
local MARGIN, GAP = 2, 3
local CHOSEN_CELL, EMPTY_CELL = "\0\14\31\31\31\14\0\0", "\0\14\17\17\17\14\0\0"

--- The room before the text. In cells that is the focus mark and the ring.
local function text_start(theme) return theme.cells and 2 or MARGIN + RINGS.size + GAP end

local function radio_size(theme, text)
  local width = text_start(theme) + theme.fonts.normal:measure(text) + (theme.cells and 0 or MARGIN)
  return width, theme.touch and theme.control or theme.line
end

local radio = {
  name = "radio",
  items = "text",
  properties = { chosen = "boolean", on_choose = "function", enabled = "boolean" },
}

local function paint_cell_ring(self, pen)
  local y = (self.height - 1) // 2
  if self.focused then shapes.arrow(pen, 0, y, 1, "right") end
  if self.chosen then
    pen:glyph(1, y, CHOSEN_CELL, "*", glyphs.STRUCTURAL)
  else
    pen:glyph(1, y, EMPTY_CELL, "o", glyphs.STRUCTURAL)
  end
end

local function paint_ring(self, pen)
  local rings = self.height >= RINGS.size and RINGS or SMALL_RINGS
  local y = (self.height - rings.size + 1) // 2
  local ring = self.enabled == false and rings.disabled or rings.enabled
  pen:image(MARGIN, y, ring, { stored = true })
  if not self.chosen then return end
  local dot = rings.size - 4
  if rings == SMALL_RINGS then
    pen:fill(MARGIN + 2, y + 2, dot, dot)
  else
    shapes.box(pen, MARGIN + 2, y + 2, dot, dot, true)
  end
end

function radio:paint(pen)
  if self.theme.cells then paint_cell_ring(self, pen) else paint_ring(self, pen) end
  local x = text_start(self.theme)
  if (self.focused or self.pressed) and not self.theme.cells then
    -- Only the text is lit. An inverted ring looks chosen when it is empty, and empty when it is chosen.
    pen:fill(x - MARGIN, 0, self.width - x + MARGIN, self.height)
    pen.inverted = true
  end
  pen:text(x, 0, self.text, { w = self.width - x, h = self.height })
end

function radio:press() self.on_choose() end

local new_radio = widget.new(radio)

local choice = {
  name = "choice",
  items = "text",
  stretch = "across",
  properties = { choices = "table", value = "string|reading", on_change = "function", enabled = "boolean" },
}

function choice:check()
  if not self.choices or #self.choices == 0 then return "it needs a list of choices" end
  for index = 1, #self.choices do
    local problem = properties.mismatch(("choices[%d]"):format(index), "string|number", self.choices[index])
    if problem then return problem end
  end
end

function choice:build()
  local buttons = {}
  for index, value in ipairs(self.choices) do
    local function choose()
      if value ~= self.value and self.on_change then self.on_change(value) end
    end
    buttons[index] = new_radio {
      value, chosen = value == self.value, enabled = self.enabled, on_choose = choose,
    }
  end
  return buttons
end

--- The buttons' widths, with their total and their greatest, and the height of one.
local function button_sizes(self)
  local sizes = { total = 0, widest = 1 }
  for index, value in ipairs(self.choices) do
    sizes[index], sizes.height = radio_size(self.theme, tostring(value))
    sizes.total = sizes.total + sizes[index]
    sizes.widest = math.max(sizes.widest, sizes[index])
  end
  return sizes
end

--- How the buttons stand in `width`: after `indent` or below `top`, in `rows` and `columns`.
local function shape(self, width)
  local font, count = self.theme.fonts.normal, #self.choices
  local sizes = button_sizes(self)
  local indent = self.text == "" and 0 or font:measure(self.text) + self.theme.column_gap
  if indent + sizes.total <= width then
    return { sizes = sizes, indent = indent, top = 0, rows = 1, columns = count }
  end
  local most_columns = sizes.total <= width and count or math.max(1, width // sizes.widest)
  local rows = math.ceil(count / most_columns)
  -- If the app gives too little height for both, the buttons matter more than their name.
  local has_name_line = self.text ~= "" and (not self.h or self.h > rows * font:height())
  local top = has_name_line and font:height() or 0
  return { sizes = sizes, indent = 0, top = top, rows = rows, columns = math.ceil(count / rows) }
end

function choice:measure(width)
  local form = shape(self, width)
  return math.min(width, form.indent + form.sizes.total), form.top + form.rows * form.sizes.height
end

function choice:arrange()
  local form = shape(self, self.width)
  local height = math.max(1, (self.height - form.top) // form.rows)
  local spare = (self.width - form.indent - form.sizes.total) // form.columns
  if form.indent > 0 then
    -- The buttons keep to the right, as the values of other controls do.
    spare = math.min(spare, self.theme.inset)
    form.indent = self.width - form.sizes.total - spare * form.columns
  end
  local x
  for index, button in ipairs(self.children) do
    local row, column = (index - 1) // form.columns, (index - 1) % form.columns
    local width = form.rows == 1 and form.sizes[index] + spare or self.width // form.columns
    if column == 0 then x = form.indent end
    layout.place(button, x, form.top + row * height, width, height)
    x = x + width
    -- A screen that starts with this widget opens on the chosen button, which may be far down.
    if button.chosen then self.children[1].first_focus = button end
  end
  self.name_height = form.indent > 0 and self.height or form.top
end

function choice:paint(pen)
  if self.name_height > 0 then pen:text(0, 0, self.text, { w = self.width, h = self.name_height }) end
end

---@type fun(properties: perilune.ChoiceProperties): perilune.Element
return widget.new(choice)
