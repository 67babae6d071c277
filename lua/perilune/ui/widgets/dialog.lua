-- A box above the screen that takes all input while it is there. Its buttons go in a row.
--
--   state.asking and ui.dialog { "Erase the log?", on_cancel = close,
--     ui.button { "No", on_press = close }, ui.button { "Yes", on_press = erase } }
local column = require "perilune.ui.widgets.column"
local flow = require "perilune.ui.flow"
local label = require "perilune.ui.widgets.label"
local layout = require "perilune.ui.layout"
local row = require "perilune.ui.widgets.row"
local scroll_area = require "perilune.ui.widgets.scroll_area"
local widget = require "perilune.ui.widget"

---@class perilune.DialogProperties: perilune.Placement
---@field [integer] perilune.Element|string|false its message, other widgets, and its buttons
---@field title? string|number a bar across its top, on displays that have room for it
---@field on_cancel? fun() called by `top_left`, or by a tap outside the dialog

local dialog = {
  name = "dialog",
  items = "list",
  overlay = true,
  properties = { title = "text", on_cancel = "function" },
  after_scrolling = scroll_area.add_scroller,
}

-- A blank margin outside the border separates the dialog from the screen behind.
local MARGIN = 2

-- A display narrower than this has no width to spare beside a dialog.
local NARROW = 160

local outside = widget.new {
  name = "outside_dialog",
  properties = { on_press = "function" },
  press = function(self) self.on_press() end,
}

function dialog:cancel_handler() return self.on_cancel end

--- On the smallest displays the message matters more than its title.
local function title_height(self)
  local theme = self.theme
  local has_room = theme.height >= (theme.cells and 4 or 5) * theme.line
  return self.title and has_room and theme.line or 0
end

local function border_of(theme)
  if theme.cells then return 0 end
  return theme.gap > 0 and 2 or 1
end

--- The room between the dialog's outer edge and its content.
local function edge_of(theme) return theme.cells and 0 or border_of(theme) + math.max(1, theme.gap) end

local function content_width(self)
  local theme, width = self.theme, self.theme.width
  if not theme.cells then
    local usual = width < NARROW and width or width * 7 // 8
    width = math.min(width, layout.whole(self.w or usual))
  end
  return width - 2 * edge_of(theme)
end

local function is_button(entry) return widget.is_element(entry) and entry.class.button end

--- Whether the buttons' texts can all be read in one row.
local function fit_in_a_row(self, buttons)
  local theme = self.theme
  local gap = theme.cells and 0 or theme.column_gap
  local border = theme.cells and 2 or 4
  local width = -gap
  for _, entry in ipairs(buttons) do
    for _, button in ipairs(widget.is_element(entry) and { entry } or entry) do
      if is_button(button) then
        width = width + gap + border + theme.fonts.normal:measure(button.text or "")
      end
    end
  end
  return width <= content_width(self)
end

local function message(self, text)
  return label { text, wrap = true, scroll = not self.scene.standalone, align = "center" }
end

function dialog:build()
  local body, buttons = {}, {}
  for index = 1, self.last_entry do
    local entry = self.entries[index]
    if is_button(entry) or (type(entry) == "table" and is_button(entry[1])) then
      table.insert(buttons, entry)
    elseif type(entry) == "string" then
      table.insert(body, message(self, entry))
    else
      table.insert(body, entry or false)
    end
  end
  if #body == 0 and self.title and title_height(self) == 0 then body[1] = message(self, self.title) end
  if #buttons == 0 then return column { body } end
  return column { body, fit_in_a_row(self, buttons) and row(buttons) or column(buttons) }
end

local function content_height(self, width, most)
  local content = self.children[1]
  if self.h and not self.theme.cells then return math.min(most, layout.whole(self.h)) end
  if flow.stretches(content) then return most end
  return math.min(most, (select(2, layout.measure(content, width, most))))
end

--- Makes the four areas around the box cancel the dialog.
local function add_outside(self, box)
  local right, bottom = box.x + box.w, box.y + box.h
  for side, area in ipairs {
    { x = 0, y = 0, w = self.width, h = box.y },
    { x = 0, y = bottom, w = self.width, h = self.height - bottom },
    { x = 0, y = box.y, w = box.x, h = box.h },
    { x = right, y = box.y, w = self.width - right, h = box.h },
  } do
    area.on_press = self.on_cancel
    if area.w > 0 and area.h > 0 then layout.add(self, outside(area), "." .. side) end
  end
end

function dialog:arrange()
  local theme = self.theme
  local top = title_height(self)
  local edge = edge_of(theme)
  local w = content_width(self)
  local h = content_height(self, w, math.max(0, self.height - 2 * edge - top))
  local box = { w = w + 2 * edge, h = h + 2 * edge + top }
  box.x = (self.width - box.w) // 2
  box.y = (self.height - box.h) // 2
  if theme.cells then
    self.box = { x = 0, y = 0, w = self.width, h = self.height }
  else
    self.box = box
    self.covers = { x = box.x - MARGIN, y = box.y - MARGIN, w = box.w + 2 * MARGIN, h = box.h + 2 * MARGIN }
  end
  scroll_area.arrange(self, { x = box.x + edge, y = box.y + edge + top, w = w, h = h }, 0, self.children[1])
  if self.on_cancel and theme.touch then add_outside(self, box) end
end

function dialog:paint(pen)
  local box, top = self.box, title_height(self)
  local border = border_of(self.theme)
  pen:fill(box.x - MARGIN, box.y - MARGIN, box.w + 2 * MARGIN, box.h + 2 * MARGIN, false)
  for inset = 0, border - 1 do
    pen:rectangle(box.x + inset, box.y + inset, box.w - 2 * inset, box.h - 2 * inset)
  end
  if top == 0 then return end
  if border > 0 then
    pen:fill(box.x, box.y, box.w, top + border)
    pen.inverted = true
  end
  pen:text(box.x + border, box.y, self.title, { w = box.w - 2 * border, h = top + border, align = "center" })
end

---@type fun(properties: perilune.DialogProperties): perilune.Element
return widget.new(dialog)
