-- A box above the screen that takes all input while it is there. Its buttons go in a row.
--
--   state.asking and ui.dialog { "Erase the log?",
--     ui.button { "No", on_press = close }, ui.button { "Yes", on_press = erase } }
local column = require "perilune.ui.widgets.column"
local flow = require "perilune.ui.flow"
local label = require "perilune.ui.widgets.label"
local layout = require "perilune.ui.layout"
local row = require "perilune.ui.widgets.row"
local widget = require "perilune.ui.widget"

---@class perilune.DialogProperties: perilune.Placement
---@field [integer] perilune.Element|string|false
---@field title? string

local dialog = {
  name = "dialog",
  items = "list",
  overlay = true,
  properties = { title = "text" },
}

-- Two pixels of border, and a blank margin outside it to set it off from the screen behind.
local BORDER, MARGIN = 2, 2

local function is_button(entry) return widget.is_element(entry) and entry.class.button end

function dialog:build()
  local body, buttons = {}, {}
  for index = 1, self.last_entry do
    local entry = self.entries[index]
    if type(entry) == "string" then
      entry = label { entry, wrap = true, scroll = not self.scene.standalone, align = "center" }
    end
    local belongs_in_row = is_button(entry) or type(entry) == "table" and is_button(entry[1])
    table.insert(belongs_in_row and buttons or body, entry or false)
  end
  return column { body, #buttons > 0 and row(buttons) }
end

local function content_height(content, width, most)
  if flow.stretches(content) then return most end
  return math.min(most, (select(2, layout.measure(content, width, most))))
end

--- On the smallest displays the message matters more than its title.
local function title_height(self)
  return self.title and self.theme.height >= 4 * self.theme.line and self.theme.line or 0
end

function dialog:arrange()
  local theme, content, top = self.theme, self.children[1], title_height(self)
  if theme.cells then
    local h = content_height(content, self.width, self.height - top)
    return layout.place(content, 0, top + (self.height - top - h) // 2, self.width, h)
  end
  local edge = BORDER + theme.gap
  local w = math.min(self.width, layout.whole(self.w or self.width * 7 // 8)) - 2 * edge
  local most = self.height - 2 * edge - top
  local h = self.h and math.min(most, layout.whole(self.h)) or content_height(content, w, most)
  local box = { w = w + 2 * edge, h = h + 2 * edge + top }
  box.x, box.y = (self.width - box.w) // 2, (self.height - box.h) // 2
  self.box = box
  layout.place(content, box.x + edge, box.y + edge + top, w, h)
end

function dialog:paint(pen)
  local box, top = self.box or { x = 0, y = 0, w = self.width, h = self.height }, title_height(self)
  pen:fill(box.x - MARGIN, box.y - MARGIN, box.w + 2 * MARGIN, box.h + 2 * MARGIN, false)
  local edge = self.theme.cells and 0 or BORDER
  for inset = 0, edge - 1 do
    pen:rectangle(box.x + inset, box.y + inset, box.w - 2 * inset, box.h - 2 * inset)
  end
  if top == 0 then return end
  if edge > 0 then
    pen:fill(box.x, box.y, box.w, top + edge)
    pen.inverted = true
  end
  pen:text(box.x + edge, box.y, self.title, { w = box.w - 2 * edge, h = top + edge, align = "center" })
end

---@type fun(properties: perilune.DialogProperties): perilune.Element
return widget.new(dialog)
