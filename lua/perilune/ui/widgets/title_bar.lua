-- The bar across the top of a screen: a way back, the title and the status.
local layout = require "perilune.ui.layout"
local shapes = require "perilune.ui.shapes"
local widget = require "perilune.ui.widget"

local title_bar = {
  name = "title_bar",
  properties = { title = "text", status = "text", on_back = "function" },
}

local back_button = { name = "back_button", properties = { on_press = "function" } }

local function arrow_depth(theme) return math.max(4, theme.line // 3) end

--- The bar has too little height for a finger, so the button is wide and includes the title beside it.
function back_button:measure() return 3 * self.theme.finger, self.theme.line end

function back_button:paint(pen)
  self.scene:note_control(self, "back")
  if self.pressed then pen:fill(1, self.height - 2, self.width - 2, 1, self.theme.gap == 0) end
end

function back_button:press() self.on_press() end

local new_back_button = widget.new(back_button)

function title_bar:measure(width) return width, self.theme.line end

function title_bar:arrange()
  if self.on_back and self.theme.touch then
    layout.add(self, new_back_button { x = 0, y = 0, on_press = self.on_back })
  end
end

--- Returns where the title starts.
local function paint_back_arrow(self, pen, left)
  if self.theme.cells then return left + pen:text(left, 0, "←") end
  local depth = arrow_depth(self.theme)
  shapes.arrow(pen, left + depth // 2, self.height // 2, depth, "left")
  return left + depth + self.theme.inset
end

function title_bar:paint(pen)
  local theme, height = self.theme, self.height
  -- With no gap under it, a solid bar would merge with a lit row. A line joins the title to the status then.
  local is_solid = not theme.cells and theme.gap > 0
  local left = is_solid and theme.inset or 0
  local right = self.width - left
  if is_solid then
    pen:fill(0, 0, self.width, height)
    pen.inverted = true
  end
  if self.on_back then left = paint_back_arrow(self, pen, left) end
  if self.status and self.status ~= "" then
    local width = pen:text(left, 0, self.status, { w = right - left, h = height, align = "right" })
    right = right - width - theme.column_gap
  end
  if self.title and right > left then
    left = left + pen:text(left, 0, self.title, { w = right - left, h = height }) + theme.column_gap
  end
  if not (is_solid or theme.cells) then pen:fill(left, height // 2 - 1, right - left, 2) end
end

return widget.new(title_bar)
