-- What a cell may hold besides a character: an icon, or a part of a bar or of a big digit.
local glyphs = require "perilune.ui.glyphs"

local shapes = {}

--- A character display shows a shape as a custom character. A graphic one draws it at the cell's size.
---@class perilune.lcdproc.Shape
---@field rows string eight rows of five dots
---@field fallback string the character that stands in when the custom characters run out
---@field priority? integer
---@field stretches? boolean it fills the cell, so that it joins the cells around it
---@field width? integer for a part of a horizontal bar, the pixels that are lit
---@field height? integer the same for a vertical bar

-- The fallback, and then the rows from the top.
local ICONS = {
  BLOCK_FILLED = { "#", "##### ##### ##### ##### ##### ##### ##### #####" },
  HEART_OPEN = { "-", "..... .#.#. #.#.# #...# #...# .#.#. ..#.. ....." },
  HEART_FILLED = { "#", "..... .#.#. ##### ##### ##### .###. ..#.. ....." },
  ARROW_UP = { "^", "..#.. .###. #.#.# ..#.. ..#.. ..#.. ..#.. ....." },
  ARROW_DOWN = { "v", "..#.. ..#.. ..#.. ..#.. #.#.# .###. ..#.. ....." },
  ARROW_LEFT = { "<", "..... ..#.. .#... ##### .#... ..#.. ..... ....." },
  ARROW_RIGHT = { ">", "..... ..#.. ...#. ##### ...#. ..#.. ..... ....." },
  CHECKBOX_OFF = { "N", "..... ##### #...# #...# #...# ##### ..... ....." },
  CHECKBOX_ON = { "Y", "..... ....# ...## #.##. ###.. .#... ..... ....." },
  CHECKBOX_GRAY = { "o", "..... ##### #...# #.#.# #...# ##### ..... ....." },
  SELECTOR_AT_LEFT = { ">", "..... .#... .##.. .###. .##.. .#... ..... ....." },
  SELECTOR_AT_RIGHT = { "<", "..... ...#. ..##. .###. ..##. ...#. ..... ....." },
  ELLIPSIS = { "_", "..... ..... ..... ..... ..... ..... #.#.# ....." },
  STOP = { "#", "..... ##### ##### ##### ##### ##### ..... ....." },
  PAUSE = { "=", "##.## ##.## ##.## ##.## ##.## ##.## ##.## ....." },
  PLAY = { ">", "#.... ##... ###.. ####. ###.. ##... #.... ....." },
  PLAYR = { "<", "....# ...## ..### .#### ..### ...## ....# ....." },
  FF = { ">", "..... #.#.. ##.#. ###.# ##.#. #.#.. ..... ....." },
  FR = { "<", "..... ..#.# .#.## #.### .#.## ..#.# ..... ....." },
  NEXT = { ">", "..... #...# ##..# ###.# ##..# #...# ..... ....." },
  PREV = { "<", "..... #...# #..## #.### #..## #...# ..... ....." },
  REC = { "o", "..... .###. ##### ##### ##### .###. ..... ....." },
}

local function rows_of(art)
  local bits = art:gsub("[#.]", { ["#"] = "1", ["."] = "0" })
  return (bits:gsub("(%d+) ?", function(row) return string.char(tonumber(row, 2)) end))
end

local icons = {}
for name, icon in pairs(ICONS) do icons[name] = { fallback = icon[1], rows = rows_of(icon[2]) } end

shapes.BLOCK = icons.BLOCK_FILLED
shapes.BLOCK.stretches = true
shapes.BLOCK.priority = glyphs.STRUCTURAL

--- The heartbeat is the first to go when custom characters run out, since no client's data is in it.
local function beat(icon) return { rows = icon.rows, fallback = icon.fallback, priority = -1 } end

shapes.BEAT_FILLED = beat(icons.HEART_FILLED)
shapes.BEAT_OPEN = beat(icons.HEART_OPEN)

--- The icon with one of the protocol's names, in capitals.
---@param name string
---@return perilune.lcdproc.Shape?
function shapes.icon(name) return icons[name] end

--- One cell of a horizontal bar.
---@param pixels integer
---@return perilune.lcdproc.Shape
function shapes.bar_right(pixels)
  local dots = math.min(pixels, glyphs.WIDTH)
  local row = 31 << (glyphs.WIDTH - dots) & 31
  return { width = pixels, rows = string.char(row):rep(glyphs.HEIGHT), fallback = dots >= 3 and "#" or "|" }
end

--- One cell of a vertical bar.
---@param pixels integer
---@return perilune.lcdproc.Shape
function shapes.bar_up(pixels)
  local rows, fallback = glyphs.upward(math.min(pixels, glyphs.HEIGHT))
  return { height = pixels, rows = rows, fallback = fallback }
end

local function digit_part(fallback, rows, priority)
  return { rows = rows, fallback = fallback, stretches = true, priority = priority or glyphs.STRUCTURAL }
end

--- The parts for one column of a big digit, which lights only the dots in `mask`. At the sides the ends
--- of the bars are the first to go when custom characters run out, since a digit can be read without them.
local function digit_column(mask)
  local function masked(rows) return (rows:gsub("\31", string.char(mask))) end
  local function bar(fallback, rows)
    if mask == 31 then return digit_part(fallback, rows) end
    return digit_part(" ", masked(rows), 0)
  end
  return {
    upright = digit_part("|", masked(glyphs.SOLID)),
    top = bar("-", glyphs.UPPER),
    bottom = bar("_", glyphs.LOWER),
    both = bar("=", glyphs.BOTH),
  }
end

--- From the left. Clients put digits side by side, so the outer columns leave a gap in their cells.
shapes.DIGIT_COLUMNS = { digit_column(7), digit_column(31), digit_column(28) }

shapes.DIGIT_DOT = digit_part(".", glyphs.DOT)

return shapes
