-- The on-screen keyboard that a text input opens. It edits a draft, which OK hands back.
local button = require "perilune.ui.widgets.button"
local column = require "perilune.ui.widgets.column"
local graphics = require "perilune.graphics"
local grid = require "perilune.ui.widgets.grid"
local label = require "perilune.ui.widgets.label"
local lines = require "perilune.ui.lines"
local row = require "perilune.ui.widgets.row"
local shapes = require "perilune.ui.shapes"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

local keyboard = {
  name = "keyboard",
  overlay = true,
  properties = {
    draft = "string", shown = "string", characters = "string", on_edit = "function",
    on_close = "function",
  },
  memory = { page = 1 },
}

local PAGES = {
  { next = "ABC", "qwertyuiopasdfghjkl-zxcvbnm,.@" },
  { next = "123", "QWERTYUIOPASDFGHJKL_ZXCVBNM;:/" },
  { next = "abc", "1234567890+-*/=#%&()!?'\"<>[]$€" },
}
local KEYS_A_PAGE, GAP = 30, 2

--- The pages of keys: the usual three, or the app's own characters in as many as they need.
local function pages(self)
  if not self.characters then return PAGES end
  local characters, made = text.characters((self.characters:gsub(" ", ""))), {}
  for first = 1, math.max(1, #characters), KEYS_A_PAGE do
    local last = math.min(#characters, first + KEYS_A_PAGE - 1)
    table.insert(made, { next = "More", table.concat(characters, "", first, last) })
  end
  return made
end

local function type_key(self, name, character, grow)
  local function on_press() self.on_edit(self.draft .. character) end
  return button { name, on_press = on_press, grow = grow }
end

local function last_row(self, all, page)
  local function turn() self.memory.page = self.memory.page % #all + 1 end
  local function erase()
    local characters = text.characters(self.draft)
    self.on_edit(table.concat(characters, "", 1, #characters - 1))
  end
  return row {
    gap = GAP,
    h = 22,
    #all > 1 and button { page.next, on_press = turn },
    (not self.characters or self.characters:find(" ")) and type_key(self, "Space", " ", 2),
    button { "←", on_press = erase, grow = 1 },
    button { "OK", on_press = function() self.on_close(true) end, grow = 1 },
  }
end

function keyboard:build()
  local all, font = pages(self), self.theme.fonts.normal
  local page = all[self.memory.page] or all[1]
  local characters = text.characters(page[1])
  local keys = { columns = math.max(3, (#characters + 2) // 3), gap = GAP, grow = 1 }
  for _, character in ipairs(characters) do
    table.insert(keys, type_key(self, character, character))
  end
  return column {
    gap = GAP,
    padding = 1,
    row {
      h = 22,
      label { lines.tail(font, " " .. self.shown .. "_", self.theme.width - 70), grow = 1 },
      button { "Cancel", on_press = function() self.on_close(false) end },
    },
    grid(keys),
    last_row(self, all, page),
  }
end

--- Draws the edges of a line of keys as one picture, for the display to keep. Sent one by one, they
--- would be most of what the keyboard costs.
local function paint_edges(self, pen, keys)
  local top, height = keys[1].screen_y, keys[1].height
  local edges = graphics.canvas(self.width, height)
  for _, key in ipairs(keys) do shapes.box(edges, key.screen_x - self.screen_x, 0, key.width, height) end
  pen:image(0, top - self.screen_y, edges, { stored = true })
end

function keyboard:paint(pen)
  pen:fill(0, 0, self.width, self.height, false)
  local _, keys, last = table.unpack(self.children[1].children)
  for first = 1, #keys.children, keys.columns do
    paint_edges(self, pen, table.move(keys.children, first, first + keys.columns - 1, 1, {}))
  end
  paint_edges(self, pen, last.children)
end

return widget.new(keyboard)
