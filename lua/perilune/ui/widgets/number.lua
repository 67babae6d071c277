-- Edits a number, signed or decimal. By touch it has minus and plus, which speed up when held, and a
-- tap on it opens a pad. By keys, left and right step it and digits type it; over a wide range,
-- enter edits one digit at a time.
--
--   ui.number { "Offset", value = state.offset, min = -5, max = 5, step = 0.1, unit = "°C",
--     on_change = function(value) state.offset = value end }
local digit_pad = require "perilune.ui.widgets.digit_pad"
local field = require "perilune.ui.editing.field"
local full_screen = require "perilune.ui.widgets.full_screen"
local keys = require "perilune.ui.editing.keys"
local label = require "perilune.ui.widgets.label"
local number_fit = require "perilune.ui.number_fit"
local pad_opener = require "perilune.ui.widgets.pad_opener"
local range = require "perilune.ui.range"
local row = require "perilune.ui.widgets.row"
local stepper = require "perilune.ui.widgets.stepper"
local typed_number = require "perilune.ui.editing.typed_number"
local widget = require "perilune.ui.widget"

--- Edits a number, signed or decimal.
---@class perilune.NumberProperties: perilune.SliderProperties
---@field [1]? string its name
---@field decimals? integer rounds what is shown; by default, as many as the range or the value has
---@field unit? string shown after the value

local number = {
  name = "number",
  items = "text",
  stretch = "across",
  properties = {
    value = "reading", min = "number", max = "number", step = "number", decimals = "size",
    unit = "string", on_change = "function", enabled = "boolean",
  },
  defaults = { min = 0, max = 100, step = 1, unit = "" },
  -- `draft` while a number is being typed; `place`, a power of ten, while one digit is being edited.
  memory = {},
  check = range.check,
}

local MOST_STEPS_BY_ARROWS = 30

-- With this few steps, minus and plus are quicker than a pad.
local MOST_STEPS_WITHOUT_PAD = 4

local function step_count(self) return (self.max - self.min) / self.step end

--- Zeros as long as the longest value, so that nothing moves as the value changes.
local function longest_text(self)
  local length = math.max(#range.format(self, self.min), #range.format(self, self.max), #range.format(self))
  return ("0"):rep(math.min(length, 40)) .. self.unit
end

local function limits_text(self)
  return ("%s to %s"):format(range.format(self, self.min), range.format(self, self.max))
end

--- The one limit that a refused number is beyond, for a display with no room for both.
local function broken_limit_text(self)
  if tonumber(self.memory.draft.typed) < self.min then return "min " .. range.format(self, self.min) end
  return "max " .. range.format(self, self.max)
end

local function typed_entry(self)
  return { before = self.memory.draft.typed, after = self.unit, at_end = true }
end

--- Gives a key to the number that is being typed.
local function type_key(self, name)
  local draft = self.memory.draft
  local outcome = draft and typed_number.key(self, draft, name)
  if not outcome then return end
  self.memory.draft = nil
  if name == "enter" and (draft.typed == "" or not keys.has(self, "down")) then
    self.scene:move_focus("enter")
  end
  if outcome == "done" then range.change(self, typed_number.value(self, draft)) end
end

local function start_typing(self) self.memory.draft = typed_number.start(self) end

local function pad(self)
  local extras = {}
  if self.min < 0 then table.insert(extras, "-") end
  if range.decimals(self) > 0 then table.insert(extras, ".") end
  table.insert(extras, "top_left")
  return full_screen {
    digit_pad {
      self.text, entry = typed_entry(self), longest = longest_text(self), hint = limits_text(self),
      warning = self.memory.draft.refused and broken_limit_text(self),
      extras = extras, on_key = function(name) type_key(self, name) end,
    },
  }
end

--- The width of minus and plus, with the gaps between them and the number.
local function buttons_width(theme) return 2 * (theme.control + 4 + theme.column_gap) end

function number:build()
  if self.enabled == false then self.memory.draft, self.memory.place = nil, nil end
  if not self.theme.touch then return nil end
  local function step_button(sign, direction)
    return stepper {
      sign = sign,
      enabled = self.enabled,
      on_step = function(repeats) range.nudge(self, direction * range.stride(repeats)) end,
    }
  end
  local font = self.theme.fonts.normal
  local room = math.max(0, self.width - buttons_width(self.theme))
  local width = math.min(font:measure(longest_text(self)) + 2, room)
  local shown = number_fit.fit(font, range.format(self), self.unit, room)
  -- The number matters more than the name.
  local named = self.text ~= "" and room - width >= font:measure("……")
  return {
    pad_opener {
      enabled = self.enabled ~= false and step_count(self) > MOST_STEPS_WITHOUT_PAD,
      on_press = function() start_typing(self) end,
      row {
        named and label { self.text, grow = 1 },
        step_button("minus", -1),
        label { shown, align = "center", grow = not named, w = named and width },
        step_button("plus", 1),
      },
    },
    self.memory.draft and pad(self),
  }
end

--- The powers of ten of the lowest and highest digits that can be edited.
local function places(self)
  local largest = math.max(math.abs(self.min), math.abs(self.max), 1)
  local smallest = math.max(self.step, 10 ^ -math.floor(self.decimals or 12))
  return math.floor(math.log(smallest, 10) + 1e-9), math.floor(math.log(largest, 10) + 1e-9)
end

--- The value with every digit written out, split at the one being edited.
local function place_entry(self)
  local text = range.format(self)
  local sign, whole, rest = text:match("^(%-?)(%d+)([%d.]*)$")
  if not sign then return { before = "", current = text, after = self.unit } end
  local _, highest = places(self)
  local place = self.memory.place
  whole = sign .. ("0"):rep(highest + 1 - #whole) .. whole
  local digits, index = whole .. rest, #whole - place
  if place < 0 then index = index + 1 end
  return {
    before = digits:sub(1, index - 1), current = digits:sub(index, index),
    after = digits:sub(index + 1) .. self.unit,
  }
end

local function refusal_entry(self)
  local limits = limits_text(self)
  local fits = self.theme.fonts.normal:measure(limits) <= self.width - 2 * self.theme.inset
  return { before = fits and limits or broken_limit_text(self), after = "", at_rest = true }
end

local function content(self)
  local name = self.text
  local value = range.format(self)
  local draft = self.memory.draft
  if self.focused and draft and draft.refused then
    name, value = "", refusal_entry(self)
  elseif self.focused and draft then
    value = typed_entry(self)
  elseif self.focused and self.memory.place then
    value = place_entry(self)
  end
  local longest = self.theme.fonts.normal:measure(longest_text(self))
  return { name = name, value = value, unit = self.unit, longest = longest, align = "right" }
end

function number:measure(width, height)
  local theme, shown = self.theme, content(self)
  if not theme.touch then return field.measure(self, shown, width, height) end
  local name = self.text == "" and 0 or theme.fonts.normal:measure(self.text) + theme.column_gap
  return name + shown.longest + buttons_width(theme), theme.control
end

function number:paint(pen)
  if not self.theme.touch then field.paint(self, pen, content(self)) end
end

local function edit_place(self, name)
  local memory = self.memory
  local lowest, highest = places(self)
  if name == "left" then
    memory.place = math.min(memory.place + 1, highest)
  elseif name == "right" then
    memory.place = math.max(memory.place - 1, lowest)
  elseif name == "up" or name == "down" then
    local steps = math.max(1, math.floor(10 ^ memory.place / self.step + 0.5))
    range.nudge(self, name == "up" and steps or -steps)
  elseif name == "enter" or name == "top_left" or name == "*" then
    memory.place = nil
  end
end

local STEPS = { left = -1, right = 1 }

local function is_typed(name) return name:find("^[%d.-]$") ~= nil end

local function can_step(self) return keys.has(self, "left") and keys.has(self, "right") end

--- A compiled app needs a script for everything that can be typed, so it does without typing if it
--- has arrows to step with.
function number:is_live_only_key(name) return is_typed(name) and can_step(self) end

function number:key(name)
  local memory = self.memory
  if is_typed(name) and not memory.draft then
    memory.place = nil
    start_typing(self)
  end
  if memory.draft then
    type_key(self, name)
  elseif memory.place then
    edit_place(self, name)
  elseif STEPS[name] then
    range.nudge(self, STEPS[name])
  elseif name == "enter" and keys.has_digits(self) and not can_step(self) then
    start_typing(self)
  elseif name == "enter" and step_count(self) > MOST_STEPS_BY_ARROWS then
    memory.place = places(self)
  else
    return false
  end
  return true
end

---@type fun(properties: perilune.NumberProperties): perilune.Element
return widget.new(number)
