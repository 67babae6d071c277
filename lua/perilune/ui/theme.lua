-- The sizes and fonts that suit a model. Units are pixels, or cells on a character display.
local graphics = require "perilune.graphics"
local text = require "perilune.core.text"

local theme = {}

---@class perilune.Theme
---@field cells boolean whether this is a character display
---@field touch boolean
---@field keys boolean
---@field width integer of the whole display
---@field height integer
---@field padding integer around a screen
---@field gap integer between rows
---@field column_gap integer between columns
---@field inset integer between a box and its text
---@field control integer the height of a button
---@field finger integer the width that a finger needs, whatever the font
---@field line integer the height of a menu row or a title
---@field fonts table<string, perilune.Font> small, normal and large
---@field light_ink boolean whether the ink is lighter than the background
---@field package base? perilune.Theme the theme whose small or large font is the normal one here

-- Stands in for a font on a character display, so that text is laid out by the same code.
local CELL_FONT = {
  height = function() return 1 end,
  measure = function(_, string) return text.width(string) end,
}

local LARGE_FACES = { small = "6x10", normal = "7x13", large = "10x20" }
local MEDIUM_FACES = { small = "5x8", normal = "6x10", large = "10x20" }
local SMALL_FACES = { small = "5x8", normal = "5x8", large = "7x13" }

-- At the 0.45 mm pitch of the touch panel, 26 pixels are the 12 mm that a finger needs. Smaller
-- displays cannot spare so many, and a display 32 pixels high is laid out as four lines of text.
local SIZES = {
  large_touch = { padding = 4, gap = 4, column_gap = 4, inset = 6, control = 26, finger = 26, line = 17 },
  large = { padding = 4, gap = 4, column_gap = 4, inset = 6, control = 21, finger = 21, line = 17 },
  medium_touch = { padding = 1, gap = 2, column_gap = 3, inset = 4, control = 18, finger = 22, line = 12 },
  medium = { padding = 1, gap = 2, column_gap = 3, inset = 4, control = 14, finger = 14, line = 12 },
  small = { padding = 0, gap = 0, column_gap = 2, inset = 3, control = 12, finger = 16, line = 8 },
  cells = { padding = 0, gap = 0, column_gap = 1, inset = 1, control = 1, finger = 1, line = 1 },
}

local function green(color) return color >> 8 & 255 end

--- The shorter side decides, so that a display keeps its sizes when it is rotated.
local function sizes_and_faces(model)
  if model.kind == "character" then return SIZES.cells, SMALL_FACES end
  local side = math.min(model.width, model.height)
  if side < 48 then return SIZES.small, SMALL_FACES end
  if side < 100 then return model.touch and SIZES.medium_touch or SIZES.medium, MEDIUM_FACES end
  return model.touch and SIZES.large_touch or SIZES.large, LARGE_FACES
end

---@param model perilune.Model
---@return perilune.Theme
function theme.of(model)
  local made = {
    cells = model.kind == "character",
    touch = model.touch,
    keys = #model.keys > 0,
    width = model.width,
    height = model.height,
    light_ink = green(model.colors.ink) > green(model.colors.paper),
    fonts = {},
  }
  local sizes, faces = sizes_and_faces(model)
  for name, size in pairs(sizes) do made[name] = size end
  for name, face in pairs(faces) do
    made.fonts[name] = made.cells and CELL_FONT or graphics.builtin_font(face)
  end
  return made
end

-- The size of a font file for which the app gives no size.
local USUAL_SIZE = 16
-- An outline font cannot be read below this size.
local SMALLEST_SIZE = 10

--- A file's three sizes. The small and large ones are loaded only if they are used.
local function fonts_from_file(assets, file)
  local size = file.size or USUAL_SIZE
  local sizes = { small = math.min(size, math.max(SMALLEST_SIZE, size * 3 // 4)), large = size * 3 // 2 }
  return setmetatable({ normal = assets:font_file(file, file.size) }, {
    __index = function(_, name) return sizes[name] and assets:font_file(file, sizes[name]) end,
  })
end

--- A copy of a theme in which `font` is the normal font, and rows and controls are high enough for it.
--- A font file replaces the small and large fonts too, since it may be the only one with the app's script.
---@param parent perilune.Theme
---@param font? string|perilune.FontFile
---@param assets perilune.Assets
---@return perilune.Theme
function theme.with_font(parent, font, assets)
  if not font or parent.cells then return parent end
  local base = parent.base or parent
  local made = {}
  for name, value in pairs(base) do made[name] = value end
  if type(font) == "table" then
    made.fonts = fonts_from_file(assets, font)
  else
    made.fonts = setmetatable({ normal = base.fonts[font] }, { __index = base.fonts })
    made.base = base
  end
  local height = made.fonts.normal:height()
  local leading = base.line - base.fonts.normal:height()
  made.line = math.max(math.min(base.line, height + leading), height + math.min(2, leading))
  made.control = math.max(base.control, height + 4)
  return made
end

return theme
