-- A border around a column of children: a plain one, or a picture stretched as a 9-slice.
--
--   ui.frame { title = "Tank", ui.bar { value = 40 } }
--   ui.frame { image = "border.png", slice = 4, ui.label { "Welcome" } }
local flow = require "perilune.ui.flow"
local graphics = require "perilune.graphics"
local layout = require "perilune.ui.layout"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

---@class perilune.FrameProperties: perilune.FlowProperties
---@field title? string|number stands in the top of the border
---@field image? string a picture whose corners stay and whose edges repeat
---@field slice? integer the size of those corners; a third of the picture by default

local frame = {
  name = "frame",
  items = "children",
  stacks = true,
  properties = flow.properties { title = "text", image = "string", slice = "size" },
}

local function title_font(self) return self.font and "normal" or "small" end

local function picture(self)
  local canvas = self.scene.assets:image(self.where, self.image, {})[1].canvas
  local side = math.min(canvas:size())
  local slice = layout.whole(self.slice or side // 3)
  if 2 * slice >= side then
    self.scene:complain(self, "slice must be under half of %s's %d pixels", self.image, side)
  end
  return canvas, slice
end

--- The room that the border takes at the sides and at the top. A character display has no border.
local function borders(self)
  local theme = self.theme
  if theme.cells then return 0, self.title and 1 or 0 end
  local side = math.max(1, theme.gap) + 1
  if self.image then side = select(2, picture(self)) + 1 end
  if not self.title then return side, side end
  return side, math.max(side, theme.fonts[title_font(self)]:height() + 1)
end

--- Where the contents start if the title stands to their left, or nil if it stands above them. With only one
--- row under the screen's title, a title above would be all that shows.
local function indent(self, width)
  local theme = self.theme
  local rows = theme.height - (self.scene.screen.title_bar and 1 or 0)
  if not (theme.cells and self.title and rows < 2) then return nil end
  local left = theme.fonts.normal:measure(self.title) + 1
  for _, child in ipairs(flow.members(self)) do
    if left + flow.uncut_width(child, (layout.measure(child, theme.width, 1))) > width then return nil end
  end
  return left
end

function frame:border_size(width)
  local left = indent(self, width)
  if left then return left, 0 end
  local side, top = borders(self)
  return 2 * side, side + top
end

function frame:measure(width, height)
  local left = indent(self, width)
  if left then
    local w, h = flow.measure_column(self, width - left, height)
    return math.min(width, left + w), math.max(1, h)
  end
  local side, top = borders(self)
  local w, h = flow.measure_column(self, width - 2 * side, height - side - top)
  local title = 0
  if self.title then
    local margins = self.theme.cells and 0 or math.max(2 * side, 4)
    title = self.theme.fonts[title_font(self)]:measure(self.title) + margins
  end
  return math.max(w, title) + 2 * side, h + side + top
end

function frame:arrange()
  local left = indent(self, self.width)
  if left then
    flow.arrange_column(self, { x = left, y = 0, w = self.width - left, h = self.height })
    return
  end
  local side, top = borders(self)
  local padding = layout.whole(self.padding or 0)
  side = side + padding
  top = top + padding
  flow.arrange_column(self,
    { x = side, y = top, w = self.width - 2 * side, h = self.height - side - top })
end

function frame:paint(pen)
  local theme = self.theme
  local w, h = self.width, self.height
  if theme.cells then return self.title and pen:text(0, 0, self.title, { w = w }) end
  local font = theme.fonts[title_font(self)]
  if not self.image then
    local top = self.title and font:height() // 2 or 0
    shapes.box(pen, 0, top, w, h - top)
  else
    w, h = math.min(w, theme.width), math.min(h, theme.height)
    local canvas, slice = picture(self)
    local key = ("frame %d %d %d %s"):format(w, h, slice, self.image)
    pen:image(0, 0, self.scene.assets:cached(key, function()
      return graphics.nine_slice(canvas, { slice, slice, slice, slice }, w, h)
    end), { stored = true })
  end
  if self.title then
    local x = borders(self) + 2
    pen:fill(x - 2, 0, math.min(font:measure(self.title), w - 2 * x) + 4, font:height(), false)
    pen:text(x, 0, self.title, { font = title_font(self), w = w - 2 * x })
  end
end

---@type fun(properties: perilune.FrameProperties): perilune.Element
return widget.new(frame)
