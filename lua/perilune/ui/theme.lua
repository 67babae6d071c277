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
---@field line integer the height of a menu row or a title
---@field fonts table<string, perilune.Font> small, normal and large
---@field light_ink boolean whether ink glows on dark glass

-- Stands in for a font on a character display, so that text is laid out by the same code.
local CELL_FONT = {
  height = function() return 1 end,
  measure = function(_, string) return text.width(string) end,
}

-- At the 0.45 mm pitch of the touch panel, 26 pixels are the 12 mm that a finger needs.
local SIZES = {
  touch = { padding = 4, gap = 4, column_gap = 4, inset = 6, control = 26, line = 17 },
  roomy = { padding = 4, gap = 4, column_gap = 4, inset = 6, control = 21, line = 17 },
  tight = { padding = 1, gap = 2, column_gap = 3, inset = 4, control = 14, line = 12 },
  cells = { padding = 0, gap = 0, column_gap = 1, inset = 1, control = 1, line = 1 },
}
local ROOMY_FACES = { small = "6x10", normal = "7x13", large = "10x20" }
local TIGHT_FACES = { small = "5x8", normal = "6x10", large = "10x20" }

local function green(color) return color >> 8 & 255 end

---@param model perilune.Model
---@return perilune.Theme
function theme.of(model)
  local cells, tight = model.kind == "character", model.height < 100
  local made = {
    cells = cells,
    touch = model.touch,
    keys = #model.keys > 0,
    width = model.width,
    height = model.height,
    light_ink = green(model.colors.ink) > green(model.colors.paper),
    fonts = {},
  }
  local sizes = SIZES[cells and "cells" or tight and "tight" or model.touch and "touch" or "roomy"]
  for name, size in pairs(sizes) do made[name] = size end
  for name, face in pairs(tight and TIGHT_FACES or ROOMY_FACES) do
    made.fonts[name] = cells and CELL_FONT or graphics.builtin_font(face)
  end
  return made
end

return theme
