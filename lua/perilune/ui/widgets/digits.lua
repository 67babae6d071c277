-- A reading in big seven-segment figures, as large as its box allows.
--
--   ui.digits { "21.5°C" }
local glyphs = require "perilune.ui.glyphs"
local layout = require "perilune.ui.layout"
local lines = require "perilune.ui.lines"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

---@class perilune.DigitsProperties: perilune.Placement
---@field [1] string|number from the first character that has no segments on, it is ordinary text
---@field align? "left"|"center"|"right"

local digits = {
  name = "digits",
  items = "text",
  stretch = "both",
  properties = { align = { "left", "center", "right" } },
  defaults = { align = "center" },
}

-- Segments go clockwise from the top, a to f; g is the middle.
local SEGMENTS = {
  ["0"] = "abcdef", ["1"] = "bc", ["2"] = "abdeg", ["3"] = "abcdg", ["4"] = "bcfg", ["5"] = "acdfg",
  ["6"] = "acdefg", ["7"] = "abc", ["8"] = "abcdefg", ["9"] = "abcdfg", ["-"] = "g", [" "] = "",
}
local FALLBACKS = { [glyphs.UPPER] = "-", [glyphs.LOWER] = "_", [glyphs.BOTH] = "=" }
local MARKS = { ["."] = true, [","] = true, [":"] = true }

local function split(self)
  local characters, count = text.characters(lines.single(self.text)), 0
  while SEGMENTS[characters[count + 1]] or MARKS[characters[count + 1]] do count = count + 1 end
  local unit = table.concat(characters, "", count + 1)
  if unit ~= "" and characters[count] == " " then count = count - 1 end
  return table.move(characters, 1, count, 1, {}), unit
end

--- The proportions of figures `height` tall, and the width of the whole reading.
local function proportions(self, height)
  local figures, unit = split(self)
  local size = self.theme.cells and { width = 3, stroke = 1, gap = 1 }
    or { width = height // 2 + 1, stroke = math.max(2, height // 8), gap = math.max(2, height // 9) }
  size.height, size.font = height, height >= 36 and "large" or "normal"
  local total = self.scene:font(size.font):measure(unit)
  for index, figure in ipairs(figures) do
    -- Cells are scarce, so there a mark takes the place of a gap.
    local tight = self.theme.cells and (MARKS[figure] or MARKS[figures[index + 1]])
    size[index] = (MARKS[figure] and size.stroke or size.width) + (tight and 0 or size.gap)
    total = total + size[index]
  end
  return size, total - (unit == "" and size.gap or 0), figures, unit
end

function digits:measure(_, height)
  local natural = self.h and height or math.min(height, 2 * self.theme.line)
  return select(2, proportions(self, natural)), natural
end

local function paint_pixels(pen, x, y, size, lit)
  local w, h, stroke = size.width, size.height, size.stroke
  local middle = (h - stroke) // 2
  local bars = {
    a = { 0, 0, w, stroke }, g = { 0, middle, w, stroke }, d = { 0, h - stroke, w, stroke },
    f = { 0, 0, stroke, middle + stroke }, b = { w - stroke, 0, stroke, middle + stroke },
    e = { 0, middle, stroke, h - middle }, c = { w - stroke, middle, stroke, h - middle },
  }
  for segment in lit:gmatch(".") do
    local bar = bars[segment]
    pen:fill(x + bar[1], y + bar[2], bar[3], bar[4])
  end
end

--- Four custom characters make every figure. The middle bar lies along the foot of the upper half.
local function paint_cells(pen, x, y, size, lit)
  local half = size.height // 2
  for row = 0, size.height - 1 do
    local top = row == 0 and lit:find("a")
    local foot = row == half - 1 and lit:find("g") or row == size.height - 1 and lit:find("d")
    local bar = top and (foot and glyphs.BOTH or glyphs.UPPER) or foot and glyphs.LOWER
    local sides = row < half and { [0] = "f", [2] = "b" } or { [0] = "e", [2] = "c" }
    for column = 0, 2 do
      if sides[column] and lit:find(sides[column]) then
        pen:glyph(x + column, y + row, glyphs.SOLID, "#", glyphs.STRUCTURAL)
      elseif bar then
        pen:glyph(x + column, y + row, bar, FALLBACKS[bar], glyphs.STRUCTURAL)
      end
    end
  end
end

local function paint_mark(pen, x, y, size, mark)
  local h, stroke = size.height, size.stroke
  if pen.cells and mark == ":" then
    for row = h // 2 - 1, h // 2 do pen:glyph(x, y + row, glyphs.DOT, "·") end
  elseif pen.cells then
    pen:put(x, y + h - 1, mark)
  elseif mark == ":" then
    for _, quarter in ipairs { 1, 3 } do
      pen:fill(x, y + (h - stroke) * quarter // 4, stroke, stroke)
    end
  else
    pen:fill(x, y + h - stroke, stroke, stroke)
  end
end

function digits:paint(pen)
  local theme = self.theme
  local height = math.min(self.height, theme.height)
  local smallest = theme.cells and 2 or 9
  while height >= smallest and select(2, proportions(self, height)) > self.width do
    height = height - 1
  end
  if theme.cells then height = height - height % 2 end
  if height < smallest then
    return pen:text(0, 0, self.text, { w = self.width, h = self.height, align = self.align })
  end

  local size, width, figures, unit = proportions(self, height)
  local x, y = layout.offset(self.align, self.width - width), (self.height - height) // 2
  self.scene:note_text(self, lines.single(self.text), x, y, width, height, true)
  for index, figure in ipairs(figures) do
    if MARKS[figure] then
      paint_mark(pen, x, y, size, figure)
    else
      (theme.cells and paint_cells or paint_pixels)(pen, x, y, size, SEGMENTS[figure])
    end
    x = x + size[index]
  end
  pen:text(x, y, unit, { font = size.font })
end

---@type fun(properties: perilune.DigitsProperties|string): perilune.Element
return widget.new(digits)
