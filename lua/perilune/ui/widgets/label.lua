-- Text. What does not fit is shortened with an ellipsis, unless it wraps or scrolls.
--
--   ui.label { "21°C", font = "large", align = "center" }
local layout = require "perilune.ui.layout"
local lines = require "perilune.ui.lines"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

---@class perilune.LabelProperties: perilune.Placement
---@field [1] string|number
---@field align? "left"|"center"|"right"
---@field wrap? boolean
---@field scroll? boolean|number true, or the milliseconds for each step; with `wrap`, for each page
---@field invert? boolean

local label = {
  name = "label",
  items = "text",
  properties = {
    align = { "left", "center", "right" }, wrap = "boolean", scroll = "boolean|size",
    invert = "boolean",
  },
}

local STEP_MS, FASTEST_STEP_MS, STEPS_AT_REST = 300, 50, 4
local PAGE_MS, MOST_LINES = 2500, 1000

local function margin(self) return self.invert and not self.theme.cells and 2 or 0 end

local function fit(self, width, height)
  local font = self.theme.fonts.normal
  local content = self.scroll and not self.wrap and lines.single(self.text) or self.text
  return lines.fit(font, content, width - 2 * margin(self), height // math.max(1, font:height()),
    self.wrap), font
end

function label:measure(width, height)
  local fitted, font = fit(self, width, height)
  local widest = 0
  for _, line in ipairs(fitted) do widest = math.max(widest, font:measure(line)) end
  return widest + 2 * margin(self), #fitted * font:height() + margin(self)
end

--- Wrapped text that scrolls goes a page at a time. The first is what it would show if it stood still.
function label:arrange()
  if not (self.wrap and self.scroll) then return end
  local first_page, font = fit(self, self.width, self.height)
  local room, each = self.width - 2 * margin(self), #first_page
  if #lines.fit(font, self.text, room, each + 1, true) <= each then return end
  local all = lines.fit(font, self.text, room - font:measure("…"), MOST_LINES, true)

  local memory = self.scene:recall(self.path, {})
  if memory.text ~= self.text or memory.since > self.scene.elapsed then
    memory.text, memory.since = self.text, self.scene.elapsed
  end
  local ms = math.max(FASTEST_STEP_MS, self.scroll == true and PAGE_MS or self.scroll)
  local skipped = self.scene:tick(self, ms, memory.since) % math.ceil(#all / each) * each
  if skipped == 0 then return end
  self.page = table.move(all, skipped + 1, skipped + each, 1, {})
  if all[skipped + each + 1] then self.page[each] = self.page[each] .. "…" end
end

local function paint_scrolling(self, pen, font, y)
  local ms = math.max(FASTEST_STEP_MS, self.scroll == true and STEP_MS or self.scroll)
  if self.scene.standalone then
    return table.insert(self.scene.moving, {
      kind = "scrolling_label", node = self, text = lines.single(self.text), font = font, ms = ms,
      inverted = pen.inverted, box = layout.intersect(self.visible, self.screen_x, self.screen_y + y,
        self.width, font:height()),
    })
  end
  -- Whole characters at a time: the text stays text on the wire, and does not smear on slow glass.
  local characters = text.characters(lines.single(self.text) .. "   ")
  local step = self.scene:tick(self, ms) % (#characters + STEPS_AT_REST)
  local first, room, shown = math.max(0, step - STEPS_AT_REST), self.width - 2 * margin(self), {}
  for count = 0, #characters - 1 do
    local character = characters[(first + count) % #characters + 1]
    room = room - font:measure(character)
    if room < 0 then break end
    table.insert(shown, character)
  end
  pen:scrolls(0, y, self.width, font:height())
  pen:text(margin(self), y, table.concat(shown))
end

function label:paint(pen)
  local fitted, font = fit(self, self.width, self.height)
  fitted = self.page or fitted
  if margin(self) > 0 then
    pen:fill(0, 0, self.width, self.height)
    pen.inverted = true
  end
  local reads_from_top = self.wrap and not self.align and not self.invert
  local y = layout.offset(reads_from_top and "top" or "center", self.height - #fitted * font:height())
  local room = self.width - 2 * margin(self)
  if self.scroll and not self.wrap and font:measure(lines.single(self.text)) > room then
    return paint_scrolling(self, pen, font, y)
  end
  for index, line in ipairs(fitted) do
    pen:text(margin(self), y + (index - 1) * font:height(), line, { w = room, align = self.align })
  end
end

---@type fun(properties: perilune.LabelProperties|string): perilune.Element
return widget.new(label)
