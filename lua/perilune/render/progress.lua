-- The bar shown over a screen during a long upload. Each step costs one rectangle.
local progress = {}

local HEIGHT, INSET, MARGIN = 11, 2, 4

---@param frame perilune.GraphicFrame the one that is waiting, which shows around the bar
---@param model perilune.Model
---@param fraction number
---@return perilune.GraphicFrame
function progress.frame(frame, model, fraction)
  local screen = frame:blank()
  local w = model.width // 2
  local x, y = (model.width - w) // 2, (model.height - HEIGHT) // 2
  screen:image(0, 0, frame:canvas())
  screen:fill(x - MARGIN, y - MARGIN, w + 2 * MARGIN, HEIGHT + 2 * MARGIN, false)
  screen:rectangle(x, y, w, HEIGHT)
  local length = math.max(1, math.floor((w - 2 * INSET) * fraction))
  screen:fill(x + INSET, y + INSET, length, HEIGHT - 2 * INSET)
  return screen
end

return progress
