local apps = require "support.apps"

local NO_INPUT = "LCD2041"

--- Everything that the display shows in so many seconds.
local function watch(panel, seconds)
  local seen = {}
  for second = 1, seconds do seen[second] = panel:advance(1000):text() end
  return table.concat(seen, "\n")
end

local function numbered(count, template)
  local parts = {}
  for index = 1, count do parts[index] = template:format(index) end
  return table.concat(parts, ", ")
end

describe("on a display with no input", function()
  it("a tall screen shows that there is more, turns its pages, and starts again", function()
    local panel = apps.screen('title = "T", ' .. numbered(6, '"n%d"'), NO_INPUT)
    assert.matches("^T\nn1\nn2\nn3 +↓$", panel:text())
    assert.matches("^T\nn4 +↑\nn5\nn6$", panel:advance(4000):text())
    assert.matches("^T\nn1\n", panel:advance(4000):text())
  end)

  it("a menu turns its pages", function()
    local panel = apps.screen(("ui.menu { %s }"):format(numbered(8, '"n%d"')), NO_INPUT)
    assert.matches("n5.*n8", panel:advance(4000):text())
    assert.matches("n1.*n4", panel:advance(4000):text())
  end)

  it("a long list on a tall screen shows every row in the end", function()
    local list = ('ui.table { columns = { "" }, h = 4, rows = { %s } }'):format(numbered(8, '{ "row %d" }'))
    local seen = watch(apps.screen(numbered(4, '"n%d"') .. ", " .. list, NO_INPUT), 20)
    for index = 1, 8 do assert.matches("row " .. index, seen) end
  end)

  it("a wrapped label turns its pages", function()
    local panel = apps.screen('ui.label { ("word "):rep(30) .. "END", wrap = true }', NO_INPUT)
    assert.matches("END", watch(panel, 4))
  end)

  it("a widget that the app has made taller than the display is clipped", function()
    local panel = apps.screen('ui.column { h = 9, "top" }', NO_INPUT)
    assert.equal("top", panel:advance(4000):text())
  end)
end)

describe("a label with a fixed height", function()
  it("keeps that height and turns its pages", function()
    local panel = apps.screen('ui.label { "one\\ntwo\\nthree", h = 2 }, ui.button "OK"', apps.CELLS)
    assert.matches("^one\ntwo…\n.*OK", panel:text())
    assert.matches("^three\n\n.*OK", panel:advance(2500):text())
  end)
end)
