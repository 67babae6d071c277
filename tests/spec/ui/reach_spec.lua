local apps = require "support.apps"

local TABLE = 'ui.table { columns = { "H" }, rows = { { "r1" }, { "r2" }, { "r3" }, { "r4" }, { "r5" } } }'

local function seen_going_down(content, model)
  local panel, seen = apps.screen(content, model), {}
  for step = 1, 20 do seen[step] = panel:press("down"):text() end
  return table.concat(seen, "\n")
end

describe("up and down", function()
  it("scroll a table from any control in the row next to it", function()
    local buttons = 'ui.grid { ui.button "a", ui.button "b", ui.button "c", ui.button "d" }'
    assert.matches("r5", seen_going_down(buttons .. ", " .. TABLE, apps.CELLS))
    local panel = apps.screen(TABLE .. ', ui.row { ui.button "a", ui.button "b" }', apps.CELLS)
    assert.matches("r5", panel:press("right", "down", "down", "down"):text())
  end)

  for name, list in pairs {
    menu = 'ui.menu { "r1", "r2", "r3" }', table = (TABLE:gsub("rows", "on_select = type, rows")),
  } do
    it(("do not move the cursor of a %s that is out of view"):format(name), function()
      local content = 'ui.text { { "a", "b", "c" } }, "d", "e", ' .. list
      assert.matches(">r1.*>r2.*>r3", seen_going_down(content, "LK162-12"))
    end)
  end

  it("reach the end of a text that shares a frame with a table", function()
    local content = [["Top", ui.frame { title = "F", ui.toggle "On",
      ui.column { %s, ui.text { { "a", "b", "c", "d", "END" } } } }]]
    assert.matches("END", seen_going_down(content:format(TABLE), apps.CELLS))
  end)
end)
