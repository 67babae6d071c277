-- Edits a number, signed or decimal. By touch it has minus and plus, which speed up when held.
-- By keys left and right step it; over a wide range, enter edits one figure at a time.
--
--   ui.number { "Offset", value = state.offset, min = -5, max = 5, step = 0.1, unit = "°C",
--     on_change = function(value) state.offset = value end }
local label = require "perilune.ui.widgets.label"
local range = require "perilune.ui.range"
local row = require "perilune.ui.widgets.row"
local shapes = require "perilune.ui.shapes"
local stepper = require "perilune.ui.widgets.stepper"
local widget = require "perilune.ui.widget"

---@class perilune.NumberProperties: perilune.SliderProperties
---@field [1]? string its name
---@field decimals? integer as many as `step` has, by default
---@field unit? string

local number = {
  name = "number",
  items = "text",
  stretch = "across",
  properties = {
    value = "number", min = "number", max = "number", step = "number", decimals = "size",
    unit = "string", on_change = "function", enabled = "boolean",
  },
  defaults = { min = 0, max = 100, step = 1, unit = "" },
  memory = {},
  check = range.check,
}

local MOST_STEPS_BY_ARROWS = 30

local function with_value(self, value) return setmetatable({ value = value }, { __index = self }) end

--- The room for the longest value, so that nothing moves as it changes.
local function value_width(self)
  local longest = math.max(#range.format(with_value(self, self.min)),
    #range.format(with_value(self, self.max)))
  return self.theme.fonts.normal:measure(("0"):rep(math.min(longest, 40)) .. self.unit)
end

function number:measure()
  local theme = self.theme
  local controls = theme.touch and 2 * (theme.control + 4 + theme.column_gap) or 2 * theme.inset
  local name = self.text == "" and 0 or theme.fonts.normal:measure(self.text) + theme.column_gap
  return name + value_width(self) + controls, theme.control
end

function number:build()
  if not self.theme.touch then return nil end
  local function step(sign, direction)
    return stepper {
      sign = sign,
      enabled = self.enabled,
      on_step = function(repeats) range.nudge(self, direction * range.stride(repeats)) end,
    }
  end
  local named = self.text ~= ""
  return row {
    named and label { self.text, grow = 1 },
    step("minus", -1),
    label {
      range.format(self) .. self.unit, align = "center", grow = not named,
      w = named and value_width(self) + 2,
    },
    step("plus", 1),
  }
end

--- The powers of ten of the lowest and highest figures that can be edited.
local function places(self)
  local largest = math.max(math.abs(self.min), math.abs(self.max), 1)
  local smallest = math.max(self.step, 10 ^ -math.floor(self.decimals or 12))
  return math.floor(math.log(smallest, 10) + 1e-9), math.floor(math.log(largest, 10) + 1e-9)
end

--- The value with every figure written out, and the index of the one being edited.
local function figures(self)
  local sign, whole, rest = range.format(self):match("^(%-?)(%d+)(.*)$")
  local place = self.memory.place
  whole = sign .. ("0"):rep(select(2, places(self)) + 1 - #whole) .. whole
  return whole .. rest, #whole - place + (place < 0 and 1 or 0)
end

function number:paint(pen)
  local theme, font = self.theme, self.theme.fonts.normal
  if theme.touch then return end
  local shown, index = range.format(self), nil
  if self.memory.place and self.focused then shown, index = figures(self) end
  if index and theme.cells then
    shown = ("%s[%s]%s"):format(shown:sub(1, index - 1), shown:sub(index, index), shown:sub(index + 1))
  end
  shapes.field(pen, self, index)
  local room, how = self.width - 2 * theme.inset, { h = self.height, align = "right" }
  how.w = room
  local width = pen:text(theme.inset, 0, shown .. self.unit, how)
  pen:text(theme.inset, 0, self.text, { w = room - width - theme.column_gap, h = self.height })
  if index and not theme.cells then
    pen.inverted = true
    pen:text(theme.inset + room - width + font:measure(shown:sub(1, index - 1)), 0,
      shown:sub(index, index), { h = self.height })
  end
end

local function edit(self, name)
  local memory, lowest, highest = self.memory, places(self)
  if name == "left" or name == "right" then
    memory.place = math.max(lowest, math.min(memory.place + (name == "left" and 1 or -1), highest))
  elseif name == "up" or name == "down" then
    local steps = math.max(1, math.floor(10 ^ memory.place / self.step + 0.5))
    range.nudge(self, name == "up" and steps or -steps)
  elseif name == "enter" or name == "top_left" then
    memory.place = nil
  end
  return true
end

function number:key(name)
  if self.memory.place then return edit(self, name) end
  if name == "enter" and (self.max - self.min) / self.step > MOST_STEPS_BY_ARROWS then
    self.memory.place = places(self)
    return true
  end
  local steps = name == "left" and -1 or name == "right" and 1
  if steps then range.nudge(self, steps) end
  return steps
end

---@type fun(properties: perilune.NumberProperties): perilune.Element
return widget.new(number)
