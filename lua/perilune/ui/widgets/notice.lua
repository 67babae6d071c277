-- The strip that shows an app's own error on the screen, over whatever still works.
local lines = require "perilune.ui.lines"
local widget = require "perilune.ui.widget"

local notice = { name = "notice", items = "text" }

function notice:paint(pen)
  local theme, font = self.theme, self.theme.fonts.small
  local margin = theme.cells and 0 or 2
  local most = math.max(theme.cells and 2 or 3, self.height // font:height() // 2)
  local fitted = lines.fit(font, self.text, self.width - 2 * margin, most, true)
  local top = self.height - #fitted * font:height() - margin
  pen:fill(0, top - 2 * margin, self.width, self.height, false)
  if not theme.cells then
    pen:fill(0, top - margin, self.width, self.height)
    pen.inverted = true
  end
  for index, line in ipairs(fitted) do
    pen:text(margin, top + (index - 1) * font:height(), line, { font = "small" })
  end
end

return widget.new(notice)
