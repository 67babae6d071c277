-- Slides a line of text that is too long for its place. It moves by whole characters, so it stays
-- text on the wire and does not smear on a slow display.
local lines = require "perilune.ui.lines"
local text = require "perilune.core.text"

local marquee = {}

marquee.STEP_MS = 300

local STEPS_AT_REST, GAP = 4, "   "

--- The part of `content` to show now, and whether it has left its start. It starts again whenever the
--- text changes.
---@param node perilune.Node
---@param content string
---@param width integer
---@param ms number for each step
---@return string shown
---@return boolean has_moved
function marquee.window(node, content, width, ms)
  local scene, font = node.scene, node.theme.fonts.normal
  local characters = text.characters(lines.single(content) .. GAP)
  local step = scene:tick(node, ms, scene:shown_since(node, content)) % (#characters + STEPS_AT_REST)
  local skipped = math.max(0, step - STEPS_AT_REST)
  local shown = {}
  for count = 0, #characters - 1 do
    local character = characters[(skipped + count) % #characters + 1]
    width = width - font:measure(character)
    if width < 0 then break end
    table.insert(shown, character)
  end
  return table.concat(shown), skipped > 0
end

--- Draws one text of a list's row. If it is too long it ends in an ellipsis, and slides while `active`.
--- A compiled app has no clock to slide it by.
---@param pen perilune.Pen
---@param row perilune.Node
---@param x integer
---@param content string
---@param how { w: integer, h: integer, align: string? }
---@param active boolean
function marquee.paint(pen, row, x, content, how, active)
  if how.w <= 0 then return end
  if active and row.theme.fonts.normal:measure(lines.single(content)) > how.w then
    if row.scene.standalone then
      table.insert(row.scene.moving, { kind = "still", node = row, box = row.visible })
    else
      local shown, has_moved = marquee.window(row, content, how.w, marquee.STEP_MS)
      if has_moved then
        pen:scrolls(x, 0, how.w, how.h)
        return pen:text(x, 0, shown, { w = how.w, h = how.h })
      end
    end
  end
  pen:text(x, 0, content, how)
end

return marquee
