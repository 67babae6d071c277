-- Fits a number into a width. It is never cut, since it would then be read as another number.
local number_fit = {}

--- The number and its unit. The unit is left out first, and a number that still does not fit is an
--- ellipsis: its first digits alone would be a wrong value.
---@param font perilune.Font
---@param digits string
---@param unit string
---@param width integer
---@return string
function number_fit.fit(font, digits, unit, width)
  if font:measure(digits .. unit) <= width then return digits .. unit end
  if font:measure(digits) <= width then return digits end
  return "…"
end

return number_fit
