-- Picks a number by dragging, or with left and right.
--
--   ui.slider { value = state.level, max = 10, on_change = function(v) state.level = v end }
local range = require "perilune.ui.range"
local reading = require "perilune.ui.reading"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

--- Picks a number by dragging, or with left and right.
---@class perilune.SliderProperties: perilune.Placement
---@field value? number nil, NaN and infinity show as no reading
---@field min? number 0 by default
---@field max? number 100 by default
---@field step? number 1 by default; steps count from `min`
---@field on_change? fun(value: number) called with each new value
---@field enabled? boolean false ignores touches and keys

local slider = {
  name = "slider",
  stretch = "across",
  properties = {
    value = "reading", min = "number", max = "number", step = "number", on_change = "function",
    enabled = "boolean",
  },
  defaults = { min = 0, max = 100, step = 1 },
  check = range.check,
}

function slider:measure() return 4 * self.theme.control, self.theme.control end

--- Where the knob's travel starts, how long it is, and the knob's width.
local function track(self)
  local theme = self.theme
  local knob = theme.touch and 12 or 6
  local arrow_room = theme.keys and theme.inset + 3 or 0
  return arrow_room, math.max(1, self.width - 2 * arrow_room - knob), knob
end

local function paint_cells(self, pen, fraction)
  shapes.control(pen, self)
  if fraction then
    shapes.cell_bar(pen, 1, (self.height - 1) // 2, self.width - 2, fraction)
  else
    pen:text(1, 0, reading.NONE, { w = self.width - 2, h = self.height, align = "center" })
  end
end

--- With no reading there is no knob, and the track is broken by dashes.
local function paint_no_reading(self, pen)
  local start, travel, knob = track(self)
  local half = (travel + knob - self.theme.fonts.normal:measure(reading.NONE)) // 2 - 6
  pen:fill(start, self.height // 2 - 1, half, 2)
  pen:fill(start + travel + knob - half, self.height // 2 - 1, half, 2)
  pen:text(0, 0, reading.NONE, { w = self.width, h = self.height, align = "center" })
end

local function paint_knob(self, pen, fraction)
  local theme, middle = self.theme, self.height // 2
  local start, travel, knob = track(self)
  local x = start + math.floor(fraction * travel + 0.5)
  local reach = math.min(self.height, theme.control) // 2 - 2
  local thick = theme.touch and 3 or 2
  pen:fill(start, middle - thick, x - start, 2 * thick)
  pen:fill(x + knob, middle - 1, start + travel - x, 2)
  -- The knob is solid when it can be moved now: by a finger, or by keys while it has the focus.
  if self.focused or (theme.touch and self.enabled ~= false) then
    pen:fill(x, middle - reach, knob, 2 * reach)
  else
    pen:rectangle(x, middle - reach, knob, 2 * reach)
  end
end

function slider:paint(pen)
  local fraction = range.fraction_of(self)
  if self.theme.cells then return paint_cells(self, pen, fraction) end
  if fraction then paint_knob(self, pen, fraction) else paint_no_reading(self, pen) end
  if self.focused then
    shapes.arrow(pen, 2, self.height // 2, self.theme.inset, "left")
    shapes.arrow(pen, self.width - 3, self.height // 2, self.theme.inset, "right")
  end
end

local function value_at(self, x)
  local start, travel, knob = track(self)
  local moved = x - start - knob // 2
  -- The far end gives `max` even if that lies between two steps.
  if moved >= travel then return range.at(self, math.huge) end
  local along = range.fraction(moved, 0, travel) * (self.max - self.min)
  return range.at(self, math.floor(along / self.step + 0.5))
end

function slider:touch(action, x)
  if action ~= "release" then range.change(self, value_at(self, x)) end
end

function slider:zones()
  local zones, last = {}, nil
  for x = 0, self.width - 1 do
    local value = value_at(self, x)
    if value ~= last then table.insert(zones, { x = x, y = 0, w = 0, h = self.height }) end
    zones[#zones].w = zones[#zones].w + 1
    last = value
  end
  return zones
end

local STEPS = { left = -1, right = 1 }

function slider:key(name)
  if not STEPS[name] then return false end
  range.nudge(self, STEPS[name])
  return true
end

---@type fun(properties: perilune.SliderProperties): perilune.Element
return widget.new(slider)
