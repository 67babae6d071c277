-- The touch pad of digits, in telephone order, that keypads, numbers and formatted inputs share.
-- Each key calls `on_key` with its name: a digit, "backspace", "done", or one of `extras`.
local field = require "perilune.ui.editing.field"
local keyboard_key = require "perilune.ui.widgets.keyboard_key"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local digit_pad = {
  name = "digit_pad",
  items = "text",
  properties = {
    entry = "table", -- a perilune.Entry
    longest = "string", -- as long as the entry can get, so that its font never changes
    hint = "string",
    warning = "string", -- makes the hint stand out, and stands for it where it does not fit
    extras = "table", -- the names of more keys
    on_key = "function",
    enabled = "boolean",
  },
  defaults = { extras = {} },
}

local TELEPHONE = { columns = 3, "1", "2", "3", "4", "5", "6", "7", "8", "9", "backspace", "0", "done" }
local TWO_ROWS = { columns = 6, "1", "2", "3", "4", "5", "backspace", "6", "7", "8", "9", "0", "done" }

local GAP = 2

-- Keys of less height than this are too hard to hit, so the pad then has fewer than four rows.
local MIN_KEY_HEIGHT = 17

-- On a pad narrower than this, the extra keys leave as much room as they can for the entry.
local NARROW = 160

function digit_pad:measure(width, height) return width, height end

local function box(x, y, w, h) return { x = x, y = y, w = math.max(0, w), h = math.max(0, h) } end

local CAPTIONS = { done = "OK", top_left = "Cancel" }

--- An extra key's width with its gap, before any spare room is shared out.
local function extra_width(self, name)
  if self.width < NARROW then return 14 end
  return self.theme.fonts.normal:measure(CAPTIONS[name] or name) + 14
end

local function extras_width(self)
  local width = 0
  for _, name in ipairs(self.extras) do width = width + extra_width(self, name) end
  return width
end

--- Divides the pad into the boxes of its keys, its extra keys and its texts.
local function divide(self)
  local w, h = self.width, self.height
  local line = self.theme.fonts.normal:height()
  local extra_row = #self.extras > 0 and math.max(self.theme.control, MIN_KEY_HEIGHT) or 0
  if h < 4 * (MIN_KEY_HEIGHT + GAP) then
    local top = #self.extras > 0 and h // 3 or math.min(h // 3, line + GAP)
    local extras = extras_width(self)
    return TWO_ROWS, box(0, top + 1, w, h - top - 1), box(w - extras, 0, extras, top),
      box(0, 0, w - extras - GAP, top)
  elseif w >= h * 3 // 2 then
    local left = w // 2
    return TELEPHONE, box(left, 0, w - left, h), box(0, h - extra_row, left - 2 * GAP, extra_row),
      box(0, 0, left - 2 * GAP, h - extra_row)
  end
  local top = math.min(h // 4, 5 * line)
  return TELEPHONE, box(0, top, w, h - top - extra_row - GAP), box(0, h - extra_row, w, extra_row),
    box(0, 0, w, top)
end

local function key(self, name, place)
  return keyboard_key {
    CAPTIONS[name] or name, x = place.x, y = place.y, w = place.w, h = place.h, enabled = self.enabled,
    on_press = function() self.on_key(name) end,
  }
end

function digit_pad:build()
  local order, area, extras, texts = divide(self)
  local pitch_x = (area.w + GAP) // order.columns
  local pitch_y = (area.h + GAP) // (#order // order.columns)
  local keys = {}
  for index, name in ipairs(order) do
    local row, column = (index - 1) // order.columns, (index - 1) % order.columns
    local place = box(area.x + column * pitch_x, area.y + row * pitch_y, pitch_x - GAP, pitch_y - GAP)
    keys[index] = key(self, name, place)
  end

  local x, spare = extras.x, extras.w + GAP - extras_width(self)
  for _, name in ipairs(self.extras) do
    local pitch = extra_width(self, name) + spare // #self.extras
    table.insert(keys, key(self, name, box(x, extras.y, pitch - GAP, extras.h)))
    x = x + pitch
  end
  self.texts = texts
  return keys
end

local function hint_within(self, font, width)
  if self.warning and font:measure(self.hint) > width then return self.warning end
  return self.hint
end

local function paint_hint(self, pen, area)
  if self.warning then
    pen:fill(area.x, area.y, area.w, area.h)
    pen.inverted = true
  end
  local hint = hint_within(self, self.theme.fonts.small, area.w)
  pen:text(area.x, area.y, hint, { w = area.w, h = area.h, align = "center", font = "small" })
  pen.inverted = false
end

--- The name, the entry in a box, and the hint, one below another.
local function paint_lines(self, pen, area)
  local fonts, line = self.theme.fonts, self.theme.fonts.normal:height() + GAP
  local above = self.text ~= "" and line or 0
  local below = self.hint and line or 0
  local inner = area.w - 2 * (GAP + 1)
  local fits_large = fonts.large:measure(self.longest .. "_") <= inner
    and above + below + fonts.large:height() + 2 * GAP <= area.h
  local font = fits_large and "large" or "normal"
  local height = fonts[font]:height() + 2 * GAP
  local y = area.y + above + (area.h - above - below - height) // 2

  pen:text(area.x, y - above, self.text, { w = area.w, h = above - GAP })
  shapes.box(pen, area.x, y, area.w, height)
  field.paint_entry(self, pen, self.entry, box(area.x + GAP + 1, y, inner, height), font)
  if self.hint then paint_hint(self, pen, box(area.x, y + height + GAP, area.w, below - GAP)) end
end

--- The name and the entry side by side. A warning takes the place of the name.
local function paint_one_line(self, pen, area)
  local font = self.theme.fonts.normal
  local name, room = self.text, area.w - font:measure(self.longest .. "_ ")
  if self.warning then
    room = area.w - field.entry_width(self, self.entry) - font:measure(" ")
    name = hint_within(self, font, room)
  end
  local x = area.x
  if name ~= "" and room >= math.min(font:measure(name), font:measure("……")) then
    x = x + pen:text(x, area.y, name, { w = room, h = area.h }) + font:measure(" ")
  end
  field.paint_entry(self, pen, self.entry, box(x, area.y, area.x + area.w - x, area.h))
end

function digit_pad:paint(pen)
  local digit_keys = table.move(self.children, 1, #TELEPHONE, 1, {})
  if self.enabled ~= false then shapes.key_outlines(pen, self, digit_keys) end
  local tall = self.texts.h >= 3 * (self.theme.fonts.normal:height() + GAP) + GAP
  if tall then paint_lines(self, pen, self.texts) else paint_one_line(self, pen, self.texts) end
end

return widget.new(digit_pad)
