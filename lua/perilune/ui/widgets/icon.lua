-- A small picture: one of the built-in names, or an image file.
--
--   ui.icon "warning"
local icons = require "perilune.ui.icons"
local widget = require "perilune.ui.widget"

--- A small picture, one cell on a character display. It grows to fit `w` or `h`.
---@class perilune.IconProperties: perilune.Placement
---@field [1] string a built-in name, or the path of an image file relative to the app

local icon = { name = "icon", items = "text" }

function icon:check()
  if self.text == "" then return "its first item must be an icon's name or a file's path" end
  return icons.problem(self.text)
end

--- The pixels to a side that the app asked for, if it did.
local function wanted_size(self, width, height)
  if self.w and self.h then return math.min(width, height) end
  if self.w then return width end
  if self.h then return height end
end

function icon:measure(width, height)
  return icons.measure(self, self.text, wanted_size(self, width, height))
end

function icon:paint(pen)
  local size = wanted_size(self, self.width, self.height)
  local width = icons.measure(self, self.text, size)
  icons.paint(self, pen, self.text, (self.width - width) // 2, size)
end

---@type fun(properties: perilune.IconProperties|string): perilune.Element
return widget.new(icon)
