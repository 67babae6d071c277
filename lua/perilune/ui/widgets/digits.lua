-- A reading in big seven-segment digits, as large as its box allows.
--
--   ui.digits { "21.5°C" }
local glyphs = require "perilune.ui.glyphs"
local layout = require "perilune.ui.layout"
local lines = require "perilune.ui.lines"
local reading = require "perilune.ui.reading"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

--- A reading in big seven-segment digits, as large as its box allows.
---@class perilune.DigitsProperties: perilune.Placement
---@field [1]? string|number the reading. A currency symbol before it and a unit after it are ordinary text
---@field align? "left"|"center"|"right" "center" by default

local digits = {
  name = "digits",
  items = "text",
  stretch = "both",
  properties = { align = { "left", "center", "right" } },
  defaults = { text = reading.NONE, align = "center" },
}

-- Segments go clockwise from the top, a to f; g is the middle.
local SEGMENTS = {
  ["0"] = "abcdef", ["1"] = "bc", ["2"] = "abdeg", ["3"] = "abcdg", ["4"] = "bcfg", ["5"] = "acdfg",
  ["6"] = "acdefg", ["7"] = "abc", ["8"] = "abcdefg", ["9"] = "abcdfg", ["-"] = "g", [" "] = "",
}
SEGMENTS["−"] = SEGMENTS["-"]
SEGMENTS["+"] = "g"

local FALLBACKS = { [glyphs.UPPER] = "-", [glyphs.LOWER] = "_", [glyphs.BOTH] = "=" }
local PLUS_STEM = "\31\31\31\31\31\0\0\0"
local MARKS = { ["."] = true, [","] = true, [":"] = true }

-- Enough for "US$" or "CHF". A longer word before the digits makes the whole reading ordinary text.
local LONGEST_SYMBOL = 3

--- The text to show. `string.format` writes NaN and infinity as words, which become dashes.
local function reading_text(self)
  local shown = lines.single(self.text)
  for _, word in ipairs { "nan", "inf" } do
    shown = shown:gsub("[-+]?%f[%a]" .. word .. "%f[%L]", reading.NONE)
  end
  return shown
end

local function is_big(character) return SEGMENTS[character] or MARKS[character] end

--- How many of the first characters come before the number, as a sign or a currency symbol does.
local function prefix_length(characters)
  local symbols = 0
  for index, character in ipairs(characters) do
    if character:find("^%d$") or (character == "-" and characters[index + 1] == "-") then return index - 1 end
    if not is_big(character) then symbols = symbols + 1 end
    if symbols > LONGEST_SYMBOL then break end
  end
  return 0
end

--- The characters up to the end of the number, and the unit that follows them.
local function split(self)
  local characters = text.characters(reading_text(self))
  local count = prefix_length(characters)
  while is_big(characters[count + 1]) do count = count + 1 end
  local unit = table.concat(characters, "", count + 1)
  if unit ~= "" and characters[count] == " " then count = count - 1 end
  return table.move(characters, 1, count, 1, {}), unit
end

--- How far the next character starts from the one at `index`.
local function advance(self, size, characters, index)
  local character, following = characters[index], characters[index + 1]
  local font = self.theme.fonts[size.font]
  local follows_symbol = index > 1 and not is_big(characters[index - 1])
  if not is_big(character) or (character == " " and follows_symbol) then
    local ends_symbol = is_big(following) and following ~= " " and not self.theme.cells
    return font:measure(character) + (ends_symbol and size.gap or 0)
  end
  -- A character display has few cells, so a mark such as a point takes the place of a gap.
  local no_gap = self.theme.cells and (MARKS[character] or MARKS[following])
  local width = MARKS[character] and size.stroke or size.width
  if no_gap then return width end
  return width + size.gap
end

--- The proportions of digits `height` tall, with each character's advance, and the whole width.
local function proportions(self, height)
  local characters, unit = split(self)
  local size = { width = 3, stroke = 1, gap = 1 }
  if not self.theme.cells then
    size = { width = height // 2 + 1, stroke = math.max(2, height // 8), gap = math.max(2, height // 9) }
  end
  size.height = height
  size.font = (height >= 36 and not self.font) and "large" or "normal"
  local total = self.theme.fonts[size.font]:measure(unit)
  for index in ipairs(characters) do
    size[index] = advance(self, size, characters, index)
    total = total + size[index]
  end
  if unit == "" then total = total - size.gap end
  return size, total, characters, unit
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

local function cell_with_bars(top, bottom)
  if top and bottom then return glyphs.BOTH end
  if top then return glyphs.UPPER end
  if bottom then return glyphs.LOWER end
end

--- Four custom characters make every digit. The middle bar lies along the bottom of the upper half.
local function paint_cells(pen, x, y, size, lit)
  local half = size.height // 2
  for row = 0, size.height - 1 do
    local top = row == 0 and lit:find("a")
    local bottom = (row == half - 1 and lit:find("g")) or (row == size.height - 1 and lit:find("d"))
    local bar = cell_with_bars(top, bottom)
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

--- A comma's tail hangs below the digits. Where the box has no room for that, the comma stands higher.
local function paint_comma(pen, x, y, size)
  local stroke = size.stroke
  local top = y + size.height - 2 * stroke + math.min(stroke, size.room_below)
  local half = stroke // 2
  pen:fill(x, top, stroke, stroke)
  pen:fill(x + half, top + stroke, stroke - half, half)
  pen:fill(x, top + stroke + half, stroke - half // 2 - 1, stroke - half)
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
  elseif mark == "," then
    paint_comma(pen, x, y, size)
  else
    pen:fill(x, y + h - stroke, stroke, stroke)
  end
end

--- The upright stroke that makes a minus sign into a plus.
local function paint_upright(pen, x, y, size)
  if pen.cells then
    pen:glyph(x + 1, y + size.height // 2 - 1, glyphs.SOLID, "+", glyphs.STRUCTURAL)
    pen:glyph(x + 1, y + size.height // 2, PLUS_STEM, " ", glyphs.STRUCTURAL)
  else
    local length, stroke = size.width, size.stroke
    pen:fill(x + (length - stroke) // 2, y + (size.height - length) // 2, stroke, length)
  end
end

local function paint_character(pen, x, y, size, character)
  if MARKS[character] then return paint_mark(pen, x, y, size, character) end
  if not SEGMENTS[character] then return pen:text(x, y, character, { font = size.font }) end
  local paint = pen.cells and paint_cells or paint_pixels
  paint(pen, x, y, size, SEGMENTS[character])
  if character == "+" then paint_upright(pen, x, y, size) end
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
    return pen:text(0, 0, reading_text(self), { w = self.width, h = self.height, align = self.align })
  end

  local size, width, characters, unit = proportions(self, height)
  local x, y = layout.offset(self.align, self.width - width), (self.height - height) // 2
  size.room_below = self.height - height - y
  self.scene:note_text(self, reading_text(self), x, y, width, height, true)
  for index, character in ipairs(characters) do
    paint_character(pen, x, y, size, character)
    x = x + size[index]
  end
  pen:text(x, y, unit, { font = size.font })
end

---@type fun(properties: perilune.DigitsProperties|string): perilune.Element
return widget.new(digits)
