-- Takes digits, such as a PIN. By touch it is a telephone pad, and on a matrix the digit keys type.
-- With arrows, up and down choose a digit, right adds it and left deletes.
--
--   ui.keypad { "PIN", length = 4, secret = true, on_done = function(pin) check(pin) end }
local button = require "perilune.ui.widgets.button"
local digit_pad = require "perilune.ui.widgets.digit_pad"
local field = require "perilune.ui.editing.field"
local full_screen = require "perilune.ui.widgets.full_screen"
local keys = require "perilune.ui.editing.keys"
local lines = require "perilune.ui.lines"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

--- Takes digits, such as a PIN.
---@class perilune.KeypadProperties: perilune.Placement
---@field [1]? string its name
---@field value? string the digits so far. Without it, the keypad keeps them until `on_done`
---@field on_change? fun(text: string) called for each digit added or deleted
---@field on_done? fun(text: string) called at `length` digits, or on enter once there is a digit
---@field length? integer how many digits complete it; without this it takes up to 32
---@field secret? boolean shows stars
---@field enabled? boolean false ignores touches and keys

local keypad = {
  name = "keypad",
  items = "text",
  stretch = "both",
  control = true,
  properties = {
    value = "string", on_change = "function", on_done = "function", length = "size", secret = "boolean",
    enabled = "boolean",
  },
  -- `typed` when the app gives no value; `offered`, a digit, while the arrows are choosing one;
  -- `open` while its pad covers the screen.
  memory = {},
}

local MOST_DIGITS, USUAL_DIGITS = 32, 6

-- Pixels for the entry and two rows of keys. With less height, the keypad is a button that opens its pad.
local LOWEST_PAD = 30

function keypad:check()
  local length = self.length
  if length and (length < 1 or length > MOST_DIGITS or length % 1 ~= 0) then
    return ("length must be a whole number from 1 to %d, got %s"):format(MOST_DIGITS, length)
  end
end

local function typed(self) return self.value or self.memory.typed or "" end

local function count(digits) return #text.characters(digits) end

local function is_full(self, digits) return count(digits) >= (self.length or MOST_DIGITS) end

local function change(self, digits)
  if not self.value then self.memory.typed = digits ~= "" and digits or nil end
  if self.on_change then self.on_change(digits) end
end

local function finish(self, digits)
  self.memory.open = nil
  if not self.on_done then return end
  self.memory.typed = nil
  self.on_done(digits)
end

--- Adds a digit, and finishes if that makes `length` or if `last` is true.
local function add(self, digit, last)
  self.memory.offered = nil
  if is_full(self, typed(self)) then return end
  local digits = typed(self) .. digit
  change(self, digits)
  if last or count(digits) == self.length then finish(self, digits) end
end

local function erase(self)
  local characters = text.characters(typed(self))
  change(self, table.concat(characters, "", 1, #characters - 1))
end

local ERASERS = { ["*"] = true, backspace = true, left = true }
local FINISHERS = { enter = true, done = true }

--- The keys that act on the digit which the arrows are offering.
local function key_while_offering(self, name)
  local memory = self.memory
  if name == "up" or name == "down" then
    memory.offered = (memory.offered + (name == "up" and 1 or -1)) % 10
  elseif name == "right" or name == "enter" then
    add(self, memory.offered, name == "enter")
  elseif ERASERS[name] or name == "top_left" then
    memory.offered = nil
  else
    return false
  end
  return true
end

--- Keys that would do nothing are left for the screen, so that they can move the focus.
function keypad:key(name)
  local digits = typed(self)
  if name:find("^%d$") then
    add(self, name)
  elseif self.memory.offered then
    return key_while_offering(self, name)
  elseif (name == "up" or name == "down") and not keys.has_digits(self) and not is_full(self, digits) then
    self.memory.offered = name == "up" and 0 or 9
  elseif ERASERS[name] and digits ~= "" then
    erase(self)
  elseif FINISHERS[name] and digits ~= "" and self.on_done then
    finish(self, digits)
  else
    return false
  end
  return true
end

--- The digits so far, and a line for each that is still wanted.
local function entry(self)
  local digits = typed(self)
  local shown = self.secret and ("*"):rep(count(digits)) or lines.single(digits)
  if is_full(self, digits) then return { before = shown, after = "", at_rest = true } end
  local wanted = self.length and math.floor(self.length) - count(digits) or 1
  local made = { before = shown, after = ("_"):rep(wanted - 1), at_end = true }
  if self.theme.touch then return made end
  if not self.focused then return { before = shown .. ("_"):rep(wanted), after = "", at_rest = true } end
  if self.memory.offered then
    made.current = tostring(self.memory.offered)
  elseif not keys.has_digits(self) then
    made.current = "↕"
  end
  return made
end

local function longest(self) return ("0"):rep(math.floor(self.length or USUAL_DIGITS)) end

function keypad:measure(width)
  local theme, font = self.theme, self.theme.fonts.normal
  if theme.touch then return math.min(width, 8 * theme.control), 4 * (theme.control - 4) end
  local name = self.text == "" and 0 or font:measure(self.text .. " ")
  local wanted = name + font:measure(longest(self) .. "[]")
  local needs_two_lines = wanted > width and name > 0
  return math.min(width, wanted), needs_two_lines and 2 * theme.line or theme.line
end

local function pad(self, extras)
  local function on_key(name)
    if name == "top_left" or name == "done" then self.memory.open = nil end
    keypad.key(self, name)
  end
  return digit_pad {
    self.text, entry = entry(self), longest = longest(self), extras = extras, enabled = self.enabled,
    on_key = on_key,
  }
end

function keypad:build()
  if not self.theme.touch then return nil end
  if self.height >= LOWEST_PAD then return pad(self) end
  local shown = entry(self)
  local digits = " " .. shown.before .. (shown.at_rest and "" or "_" .. shown.after)
  local font = self.theme.fonts.normal
  local room = self.width - 2 * self.theme.inset - font:measure(digits)
  local caption = lines.shorten(font, self.text, room) .. digits
  return {
    button { caption, enabled = self.enabled, on_press = function() self.memory.open = true end },
    self.memory.open and full_screen { pad(self, { "top_left" }) },
  }
end

--- Paints the entry in the middle of a box, in large digits if there is room.
local function paint_entry(self, pen, box)
  local shown, large = entry(self), self.theme.fonts.large
  local fits_large = not self.font and large:height() <= box.h and large:measure(longest(self)) <= box.w
    and field.entry_width(self, shown, "large") <= box.w
  local font = fits_large and "large" or "normal"
  local spare = math.max(0, box.w - field.entry_width(self, shown, font)) // 2
  box.x, box.w = box.x + spare, box.w - spare
  field.paint_entry(self, pen, shown, box, font)
end

function keypad:paint(pen)
  local theme = self.theme
  if theme.touch then return end
  local box = { x = 0, y = 0, w = self.width, h = self.height }
  if self.text ~= "" and self.height >= 2 * theme.line then
    box.h = math.min(self.height - theme.line, theme.fonts.large:height())
    local top = (self.height - box.h - theme.line) // 2
    pen:text(0, top, self.text, { w = self.width, h = theme.line, align = "center" })
    box.y = top + theme.line
  elseif self.text ~= "" then
    local room = math.max(0, self.width - theme.fonts.normal:measure(longest(self) .. "[]"))
    box.x = room > 0 and pen:text(0, 0, self.text, { w = room, h = self.height }) or 0
    box.w = self.width - box.x
  end
  paint_entry(self, pen, box)
end

---@type fun(properties: perilune.KeypadProperties): perilune.Element
return widget.new(keypad)
