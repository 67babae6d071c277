-- Scrolls through a screen as a user would, on any kind of display.
local reading_through = {}

--- Presses a key, or on a touch screen taps the arrow of that name.
function reading_through.step(panel, way)
  if panel.model.touch then return panel:tap(way) end
  return panel:press(way)
end

--- Steps until the picture stops changing, and returns the text of every screen on the way.
function reading_through.screens(panel, way)
  local screens, before = {}, nil
  for _ = 1, 500 do
    local picture = panel:art()
    if picture == before then return screens end
    before = picture
    table.insert(screens, panel:text())
    local has_arrow = not panel.model.touch or pcall(panel.find, panel, way)
    if has_arrow then reading_through.step(panel, way) end
  end
  error("it never came to an end")
end

return reading_through
