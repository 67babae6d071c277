-- Picks a number by dragging, or with left and right.
--
--   ui.slider { value = state.level, max = 10, on_change = function(v) state.level = v end }
local range = require "perilune.ui.range"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

---@class perilune.SliderProperties: perilune.Placement
---@field value? number
---@field min? number 0 by default
---@field max? number 100 by default
---@field step? number 1 by default
---@field on_change? fun(value: number)
---@field enabled? boolean

local slider = {
  name = "slider",
  stretch = "across",
  properties = {
    value = "number", min = "number", max = "number", step = "number", on_change = "function",
    enabled = "boolean",
  },
  defaults = { min = 0, max = 100, step = 1 },
  check = range.check,
}

function slider:measure() return 4 * self.theme.control, self.theme.control end

--- Where the knob's travel starts, how long it is, and the knob's width.
local function track(self)
  local theme = self.theme
  local knob, ends = theme.touch and 12 or 6, theme.keys and theme.inset + 3 or 0
  return ends, math.max(1, self.width - 2 * ends - knob), knob
end

local function paint_cells(self, pen, fraction)
  local y = (self.height - 1) // 2
  shapes.control(pen, self)
  shapes.cell_bar(pen, 1, y, self.width - 2, fraction)
end

function slider:paint(pen)
  local theme, fraction = self.theme, range.fraction(self.value, self.min, self.max)
  if theme.cells then return paint_cells(self, pen, fraction) end
  local start, travel, knob = track(self)
  local x, middle = start + math.floor(fraction * travel + 0.5), self.height // 2
  local reach, thick = math.min(self.height, theme.control) // 2 - 2, theme.touch and 3 or 2
  pen:fill(start, middle - thick, x - start, 2 * thick)
  pen:fill(x + knob, middle - 1, start + travel - x, 2)
  -- With keys, a solid knob between arrows marks the focus.
  if self.focused or theme.touch and self.enabled ~= false then
    pen:fill(x, middle - reach, knob, 2 * reach)
  else
    pen:rectangle(x, middle - reach, knob, 2 * reach)
  end
  if self.focused then
    shapes.arrow(pen, 2, middle, theme.inset, "left")
    shapes.arrow(pen, self.width - 3, middle, theme.inset, "right")
  end
end

local function value_at(self, x)
  local start, travel, knob = track(self)
  local along = range.fraction(x - start - knob // 2, 0, travel) * (self.max - self.min)
  local at_end = x - start - knob // 2 >= travel
  return range.at(self, at_end and math.huge or math.floor(along / self.step + 0.5))
end

function slider:touch(action, x)
  if action ~= "release" then range.change(self, value_at(self, x)) end
end

function slider:zones()
  local zones, last = {}, nil
  for x = 0, self.width - 1 do
    local value = value_at(self, x)
    if value ~= last then table.insert(zones, { x = x, y = 0, w = 0, h = self.height }) end
    zones[#zones].w, last = zones[#zones].w + 1, value
  end
  return zones
end

function slider:key(name)
  local steps = name == "left" and -1 or name == "right" and 1
  if steps then range.nudge(self, steps) end
  return steps
end

---@type fun(properties: perilune.SliderProperties): perilune.Element
return widget.new(slider)
