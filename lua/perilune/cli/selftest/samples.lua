-- The small font and picture that experiments draw with.
local graphics = require "perilune.graphics"

local samples = { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 8 }

--- A device font with the space, digits and capitals.
---@return string
function samples.font()
  local codepoints = {}
  for code = (" "):byte(), ("Z"):byte() do table.insert(codepoints, code) end
  return assert(graphics.encode_font(graphics.builtin_font("5x8"), codepoints))
end

--- A bitmap file with no symmetry, whose rows do not end with a byte.
---@param width integer
---@param height integer
---@return string
function samples.picture(width, height)
  local canvas = graphics.canvas(width, height)
  canvas:rectangle(0, 0, width, height)
  canvas:line(0, 0, width - 1, height - 1)
  canvas:fill(width // 2, 2, width // 3, height // 4)
  return assert(canvas:bitmap())
end

return samples
