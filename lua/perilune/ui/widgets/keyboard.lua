-- The on-screen keyboard that a text input opens. It edits a draft, until OK or Cancel closes it.
local field = require "perilune.ui.editing.field"
local free_text = require "perilune.ui.editing.free_text"
local keyboard_key = require "perilune.ui.widgets.keyboard_key"
local shapes = require "perilune.ui.shapes"
local stepper = require "perilune.ui.widgets.stepper"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

local keyboard = {
  name = "keyboard",
  items = "text",
  properties = { draft = "table", rules = "table", on_close = "function" },
  memory = { page = 1 },
}

-- Together the pages hold every printable ASCII character. Each page's `more` go beside Space.
local PAGES = {
  { next = "ABC", keys = "qwertyuiopasdfghjkl-zxcvbnm,.@", more = "~|" },
  { next = "123", keys = "QWERTYUIOPASDFGHJKL_ZXCVBNM;:`", more = "\\^" },
  { next = "abc", keys = "1234567890+-*/=#%&()!?'\"<>[]$€", more = "{}" },
}
local PAGE_KEYS, GAP = 30, 2

-- The smallest key that a finger can hit, in pixels.
local MIN_KEY_WIDTH, MIN_KEY_HEIGHT = 18, 10
-- The top and bottom rows need no more height than this.
local MAX_BAR_HEIGHT = 22

function keyboard:measure(width, height) return width, height end

--- How many keys there is room for across, and how many rows of them.
local function capacity(self)
  local rows = math.max(1, self.height // (MIN_KEY_HEIGHT + GAP) - 2)
  -- Fewer keys across would need too many pages, unless there are rows to make up for them.
  local columns = (self.width < 10 * MIN_KEY_WIDTH and rows > 3) and 6 or 10
  return columns, math.min(rows, PAGE_KEYS // columns)
end

--- The usual three pages. The app's own characters, or a small screen, need as many as it takes.
local function pages(self)
  local columns, rows = capacity(self)
  local offered = self.rules.characters
  if not offered and columns * rows == PAGE_KEYS then return PAGES end
  if not offered then
    offered = ""
    for _, page in ipairs(PAGES) do offered = offered .. page.keys .. page.more end
  end
  local characters, made = text.characters((offered:gsub(" ", ""))), {}
  for first = 1, math.max(1, #characters), columns * rows do
    local last = math.min(#characters, first + columns * rows - 1)
    table.insert(made, { next = "More", keys = table.concat(characters, "", first, last), more = "" })
  end
  return made
end

local function character_key(self, character, caption, share)
  local function on_press() free_text.insert(self.rules, self.draft, character) end
  return { caption or character, share = share or 1, on_press = on_press }
end

local function last_row(self, all, page)
  local row = {}
  local function turn() self.memory.page = self.memory.page % #all + 1 end
  if #all > 1 then table.insert(row, { page.next, share = 1.5, on_press = turn }) end
  for character in page.more:gmatch(".") do table.insert(row, character_key(self, character)) end
  if not self.rules.characters or self.rules.characters:find(" ") then
    table.insert(row, character_key(self, " ", "Space", page.more == "" and 2 or 3))
  end
  local function erase() free_text.erase(self.draft) end
  table.insert(row, { "backspace", share = 1.5, on_press = erase })
  table.insert(row, { "OK", share = 2, on_press = function() self.on_close("done") end })
  return row
end

--- Adds a row of buttons, each as wide as its `share` of `shares`, which is all of theirs by default.
local function add_row(self, buttons, row, y, height, shares)
  local total, passed = 0, 0
  local x = 0
  for _, key in ipairs(row) do total = total + key.share end
  for _, key in ipairs(row) do
    passed = passed + key.share
    local right = math.floor((self.width + GAP) * passed / (shares or total))
    key.share = nil
    key.x, key.y, key.w, key.h = x, y, math.max(0, right - x - GAP), height
    table.insert(buttons, keyboard_key(key))
    x = right
  end
end

local function character_rows(self, page)
  local characters = text.characters(page.keys)
  local _, most_rows = capacity(self)
  local columns = math.max(3, math.ceil(#characters / most_rows))
  local rows = {}
  for index, character in ipairs(characters) do
    if (index - 1) % columns == 0 then table.insert(rows, {}) end
    table.insert(rows[#rows], character_key(self, character))
  end
  return rows, columns
end

-- A compiled app has a script for each text that it shows. Secrets look alike, so more of them fit.
local MOST_COMPILED_TEXTS, MOST_COMPILED_SECRETS = 256, 200000

--- An input that is short enough to compile has no arrows, since each place of the cursor would need
--- scripts. It is also quick to type again.
local function has_arrows(rules)
  local most = rules.secret and MOST_COMPILED_SECRETS or MOST_COMPILED_TEXTS
  return free_text.count_texts(rules, most) > most
end

--- The cursor's arrows and Cancel, at the right of the text. Sets the box that is left for the text.
local function top_bar(self, height)
  local draft, roomy = self.draft, self.width >= 10 * MIN_KEY_WIDTH
  local cancel_width = roomy and self.theme.fonts.normal:measure("Cancel") + 8 or MIN_KEY_WIDTH
  local arrow_width = roomy and MAX_BAR_HEIGHT or 14
  local arrows = has_arrows(self.rules)
  local left = self.width - cancel_width - (arrows and 2 * (arrow_width + GAP) or 0)
  self.text_box = { x = 2, y = 0, w = left - 4, h = height }
  local function arrow(sign, x, by)
    local function on_step() free_text.move_to(draft, draft.cursor + by) end
    return stepper { sign = sign, x = x, y = 0, w = arrow_width, h = height, on_step = on_step }
  end
  return {
    arrows and arrow("left", left, -1),
    arrows and arrow("right", left + arrow_width + GAP, 1),
    keyboard_key {
      "Cancel", x = self.width - cancel_width, y = 0, w = cancel_width, h = height,
      on_press = function() self.on_close("cancel") end,
    },
  }
end

function keyboard:build()
  local all = pages(self)
  local page = all[self.memory.page] or all[1]
  local rows, columns = character_rows(self, page)
  local bar = math.min(MAX_BAR_HEIGHT, (self.height + GAP) // (#rows + 2) - GAP)
  local pitch = (self.height - 2 * bar - GAP) // math.max(1, #rows)
  local buttons = {}
  for index, row in ipairs(rows) do
    add_row(self, buttons, row, bar + GAP + (index - 1) * pitch, pitch - GAP, columns)
  end
  add_row(self, buttons, last_row(self, all, page), self.height - bar, bar)
  return { top_bar(self, bar), buttons }
end

--- The field's name stands before the text for as long as there is room for both.
local function paint_text(self, pen)
  local box, entry = self.text_box, free_text.caret_entry(self.rules, self.draft)
  local name = self.text == "" and "" or self.text .. ": "
  local named = { before = name .. entry.before, after = entry.after }
  local has_room_for_name = field.entry_width(self, named) <= box.w
  field.paint_entry(self, pen, has_room_for_name and named or entry, box)
end

function keyboard:paint(pen)
  shapes.key_outlines(pen, self, self.children)
  paint_text(self, pen)
end

return widget.new(keyboard)
