-- A sign that turns its own pages. Compiled, it becomes one of the display's own animations.
local ui = require "perilune.ui"
local function slide(text) return ui.label { text, font = "large", align = "center", grow = 1 } end
local function home()
  return ui.screen { ui.pages { every = 5000, slide "Welcome", slide "Open 9 to 5", slide "Closed Sundays" } }
end
return ui.app { screens = { home = home } }
