-- Scrolls a screen that is too tall for a display with keys. It follows the focus, and up and down
-- also reach what lies beyond the controls.
local layout = require "perilune.ui.layout"

local scrolling = {}

local WAYS = { up = -1, down = 1 }

--- How much of a screen is out of view.
---@param screen perilune.Node
---@return integer
function scrolling.overflow(screen) return math.max(0, screen.content_height - screen.viewport.h) end

local function memory_of(screen) return screen.scene:recall(screen.path, {}) end

--- Just enough to show the focus or, for the last control, what follows it too.
local function offset_for(screen, focus, last)
  if not focus or layout.is_free(focus) then return 0 end
  local view = screen.viewport
  local below = focus.screen_y + focus.height - (view.y + view.h)
  return math.max(0, math.min(last and scrolling.overflow(screen) or below, focus.screen_y - view.y))
end

--- Sets `screen.scrolled`. Its nodes must have been located as if it were 0.
---@param screen perilune.Node
---@param focus? perilune.Node
---@param last boolean whether the focus is on the last of several controls
function scrolling.settle(screen, focus, last)
  if scrolling.overflow(screen) == 0 then return end
  local memory, usual = memory_of(screen), offset_for(screen, focus, last)
  screen.scrolled = memory.at and math.min(memory.at, scrolling.overflow(screen)) or usual
  if screen.scrolled == usual then memory.at = nil end
end

--- Scrolls by a line if the focus has nowhere to go, or was scrolled out of view that way.
---@param screen perilune.Node
---@param key string
---@param focus? perilune.Node
---@param goal? perilune.Node where the key would take the focus
---@return boolean used
function scrolling.key(screen, key, focus, goal)
  if not screen.scrolled then return false end
  local memory, way = memory_of(screen), WAYS[key]
  local returning = way and memory.at and focus and focus.visible.h < focus.height
    and (focus.screen_y - screen.viewport.y) * way > 0
  if way and (returning or not goal) then
    memory.at = math.max(0, math.min(screen.scrolled + way * screen.theme.line, scrolling.overflow(screen)))
    return true
  end
  if goal then memory.at = nil end
  return false
end

return scrolling
