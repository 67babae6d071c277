-- Plays an animated GIF.
--
--   ui.animation { "spinner.gif", playing = state.busy }
local image_file = require "perilune.ui.image_file"
local plain = require "perilune.util.plain"
local widget = require "perilune.ui.widget"

--- Plays an animated GIF.
---@class perilune.AnimationProperties: perilune.ImageProperties
---@field playing? boolean false stays on the first frame

local animation = {
  name = "animation",
  items = "text",
  shrinks = true,
  properties = plain.copy(image_file.PROPERTIES),
  defaults = { playing = true },
  check = image_file.check,
  measure = image_file.measure,
}
animation.properties.playing = "boolean"

-- An LCD cannot follow anything faster, and the display's own animations count in tenths of a second.
local SHORTEST_MS = 100

-- Keeps floating-point error from waking the screen just before a frame is due.
local MARGIN_MS = 1e-3

local function delay(frame) return math.max(SHORTEST_MS, frame.delay) end

local function current(self, frames)
  local cycle = 0
  for _, frame in ipairs(frames) do cycle = cycle + delay(frame) end
  local into = (self.scene.elapsed + MARGIN_MS) % cycle
  for _, frame in ipairs(frames) do
    if into < delay(frame) then
      self.scene:wake_in(self, delay(frame) - into + MARGIN_MS)
      return frame
    end
    into = into - delay(frame)
  end
end

function animation:paint(pen)
  image_file.paint(self, pen, function(frames, box)
    if not self.playing or #frames == 1 then return frames[1] end
    if not self.scene.standalone then return current(self, frames) end
    table.insert(self.scene.moving, { kind = "animation", node = self, frames = frames, box = box })
  end)
end

---@type fun(properties: perilune.AnimationProperties|string): perilune.Element
return widget.new(animation)
