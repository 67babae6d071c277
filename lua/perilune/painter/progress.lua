-- The screen shown during a long upload. It uses no assets, and each step costs one rectangle.
local progress = {}

local HEIGHT, INSET = 11, 2

---@param frame perilune.GraphicFrame the one that is waiting, whose outputs and lights it keeps
---@param model perilune.Model
---@param fraction number
---@return perilune.GraphicFrame
function progress.frame(frame, model, fraction)
  local screen = frame:blank()
  local w = model.width // 2
  local x, y = (model.width - w) // 2, (model.height - HEIGHT) // 2
  screen:rectangle(x, y, w, HEIGHT)
  local length = math.max(1, math.floor((w - 2 * INSET) * fraction))
  screen:fill(x + INSET, y + INSET, length, HEIGHT - 2 * INSET)
  return screen
end

return progress
