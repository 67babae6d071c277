-- Fits a grid of cells on a model's screen.
local glyphs = require "perilune.ui.glyphs"
local themes = require "perilune.ui.theme"

local geometry = {}

-- Most clients are laid out for this size, and hide things on a smaller one.
local USUAL = { columns = 20, rows = 4 }

local FONTS_LARGEST_FIRST = { "large", "normal", "small" }

---@class perilune.lcdproc.Geometry: perilune.lcdproc.Size
---@field font? string on a graphic display
---@field x integer the grid's left edge, in the display's own units
---@field y integer
---@field keys_height integer of the row of buttons at the bottom of a touch screen; else 0

local function character_size(model)
  return {
    columns = model.width, rows = model.height, cell_width = glyphs.WIDTH, cell_height = glyphs.HEIGHT,
  }
end

--- In the largest font that gives the wanted size, or else in the smallest.
local function graphic_size(theme, height, wanted)
  local size
  for _, name in ipairs(FONTS_LARGEST_FIRST) do
    local font = theme.fonts[name]
    size = { font = name, cell_width = font:measure("0"), cell_height = font:height() }
    size.columns = theme.width // size.cell_width
    size.rows = height // size.cell_height
    if size.columns >= wanted.columns and size.rows >= wanted.rows then break end
  end
  return size
end

--- The grid for a model. It is smaller than `wanted` if that does not fit.
---@param model perilune.Model
---@param wanted? { columns: integer, rows: integer } by default, all that the screen has room for
---@return perilune.lcdproc.Geometry
function geometry.of(model, wanted)
  local theme = themes.of(model)
  local keys_height = theme.touch and theme.control or 0
  local height = theme.height - keys_height
  local made = theme.cells and character_size(model) or graphic_size(theme, height, wanted or USUAL)
  if wanted then
    made.columns = math.min(made.columns, wanted.columns)
    made.rows = math.min(made.rows, wanted.rows)
  end
  made.keys_height = keys_height
  made.x, made.y = 0, 0
  if not theme.cells then
    made.x = (theme.width - made.columns * made.cell_width) // 2
    made.y = (height - made.rows * made.cell_height) // 2
  end
  return made
end

return geometry
