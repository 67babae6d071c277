-- Text. A line that is too long ends in an ellipsis, unless it wraps or scrolls. If there are more lines
-- than fit, the user can scroll through them.
--
--   ui.label { "21°C", font = "large", align = "center" }
local layout = require "perilune.ui.layout"
local lines = require "perilune.ui.lines"
local marquee = require "perilune.ui.marquee"
local scrolling = require "perilune.ui.scrolling"
local widget = require "perilune.ui.widget"

---@class perilune.LabelProperties: perilune.Placement
---@field [1] string|number its text
---@field align? "left"|"center"|"right" left by default; right for wrapped Hebrew or Arabic
---@field wrap? boolean breaks lines between words
---@field scroll? boolean|number true, or the milliseconds for each step; with `wrap`, for each page
---@field invert? boolean swaps ink and paper, on a graphic display

local label = {
  name = "label",
  items = "text",
  properties = {
    align = { "left", "center", "right" }, wrap = "boolean", scroll = "boolean|size", invert = "boolean",
  },
}

local FASTEST_STEP_MS, PAGE_MS, MOST_LINES = 50, 2500, 1000

local function margin(self) return self.invert and not self.theme.cells and 2 or 0 end

local function slides(self) return self.scroll and not self.wrap end

local function period(self, usual)
  if type(self.scroll) ~= "number" then return usual end
  return math.max(FASTEST_STEP_MS, self.scroll)
end

local function fit(self, width, most)
  local content = slides(self) and lines.single(self.text) or self.text
  return lines.fit(self.theme.fonts.normal, content, width - 2 * margin(self), most, self.wrap)
end

local function line_height(self) return math.max(1, self.theme.fonts.normal:height()) end

function label:can_unfold() return not self.scroll and (self.wrap or self.text:find("\n") ~= nil) end

function label:measure(width, height)
  local fitted = fit(self, width, self.is_unfolded and MOST_LINES or height // line_height(self))
  local widest = 0
  for _, line in ipairs(fitted) do widest = math.max(widest, self.theme.fonts.normal:measure(line)) end
  return widest + 2 * margin(self), #fitted * line_height(self) + margin(self)
end

--- Shows the text a page at a time. The first page is what it would show if it stood still.
local function turn_pages(self)
  local font, each = self.theme.fonts.normal, #self.lines
  local width = self.width - 2 * margin(self) - font:measure("…")
  local all = lines.fit(font, self.text, width, MOST_LINES, self.wrap)

  local memory = self.scene:recall(self.path, {})
  if memory.text ~= self.text or memory.since > self.scene.elapsed then
    memory.text = self.text
    memory.since = self.scene.elapsed
  end
  local skipped = self.scene:tick(self, period(self, PAGE_MS), memory.since) % math.ceil(#all / each) * each
  if skipped == 0 then return end
  self.lines = table.move(all, skipped + 1, skipped + each, 1, {})
  if all[skipped + each + 1] then self.lines[each] = self.lines[each] .. "…" end
end

--- A label that was given a height keeps to it, and so does one with no room for a scroller.
local function can_be_scrolled(self)
  local theme = self.theme
  if self.h or not (theme.touch or theme.keys) then return false end
  return self.width >= 2 * scrolling.scroller_width(theme, self.height) + theme.line
end

function label:arrange()
  local needs_more
  self.lines, needs_more = fit(self, self.width, self.height // line_height(self))
  self.side = self.align or (self.wrap and lines.starting_side(self.lines[1]))
  if not needs_more then return end
  if not self.scroll and can_be_scrolled(self) then
    self.lines = {}
    local text = require "perilune.ui.widgets.text"
    layout.place(layout.add(self, text { self.text, align = self.align }), 0, 0, self.width, self.height)
  elseif self.scroll or not self.scene.standalone then
    turn_pages(self)
  end
end

function label:text_rows()
  local reads_from_top = self.wrap and not self.align and not self.invert
  local spare = self.height - #self.lines * line_height(self)
  return layout.offset(reads_from_top and "top" or "center", spare), line_height(self), #self.lines
end

local function paint_sliding(self, pen, y)
  local font, ms = self.theme.fonts.normal, period(self, marquee.STEP_MS)
  if self.scene.standalone then
    table.insert(self.scene.moving, {
      kind = "scrolling_label", node = self, text = lines.single(self.text), font = font, ms = ms,
      inverted = pen.inverted,
      box = layout.intersect(self.visible, self.screen_x, self.screen_y + y, self.width, font:height()),
    })
  else
    pen:scrolls(0, y, self.width, font:height())
    pen:text(margin(self), y, (marquee.window(self, self.text, self.width - 2 * margin(self), ms)))
  end
end

function label:paint(pen)
  local y, height, count = label.text_rows(self)
  local room = self.width - 2 * margin(self)
  if margin(self) > 0 and count > 0 then
    pen:fill(0, 0, self.width, self.height)
    pen.inverted = true
  end
  if slides(self) and self.theme.fonts.normal:measure(lines.single(self.text)) > room then
    return paint_sliding(self, pen, y)
  end
  for index, line in ipairs(self.lines) do
    pen:text(margin(self), y + (index - 1) * height, line, { w = room, align = self.side })
  end
end

---@type fun(properties: perilune.LabelProperties|string): perilune.Element
return widget.new(label)
