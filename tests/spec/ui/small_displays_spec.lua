local apps = require "support.apps"
local reading_through = require "support.reading_through"

local LOW_TOUCH, LOW_KEYS, TWO_ROWS = "GLT12232-SM", "GLK12232-25", "LK162-12"

describe("on a low display", function()
  it("a dialog shows its question", function()
    for _, model in ipairs { LOW_TOUCH, LOW_KEYS, TWO_ROWS } do
      local dialog = 'ui.dialog { title = "Log", "Erase it?", ui.button "No", ui.button "Yes" }'
      assert.matches("Erase it%?\n.*No.*Yes", apps.screen(dialog, model):text())
    end
  end)

  it("the rows of a grid keep their height when the screen scrolls anyway", function()
    local grid = 'ui.grid { columns = 1, grow = 1, ui.button "A", ui.button "B", ui.button "C", '
      .. 'ui.button "D", ui.button "E" }'
    for model, pitch in pairs { [LOW_TOUCH] = 12, GLT24064 = 20 } do
      local panel = apps.screen(grid, model)
      assert.equal(pitch, select(2, panel:find("B")) - select(2, panel:find("A")))
    end
  end)

  it("a footer that has to scroll does not take the view to the end of the text", function()
    local content = 'title = "T", header = "Head", footer = ui.button "Close", "one", "two", "three"'
    for _, model in ipairs { LOW_KEYS, TWO_ROWS } do
      local screens = reading_through.screens(apps.screen(content, model), "down")
      assert.matches("Head", screens[1])
      assert.matches("Close", screens[#screens])
    end
  end)

  for name, list in pairs {
    menu = 'ui.menu { "a1", "a2", "a3", "a4", on_select = set "chosen" }',
    table = 'ui.table { columns = { "N" }, on_select = set "chosen", '
      .. 'rows = { { "a1" }, { "a2" }, { "a3" }, { "a4" } } }',
  } do
    it(("a short %s scrolls with its screen, by one pair of arrows"):format(name), function()
      local panel = apps.screen('title = "T", "Above", ' .. list .. ', ui.button "Below"', LOW_TOUCH)
      for _ = 1, 8 do
        if not panel:text():find("a4") then panel:tap(115, 28) end
      end
      assert.equal(4, panel:tap("a4").state.chosen)
    end)
  end

  it("a list's arrow and its screen's arrow do not stand side by side", function()
    local panel = apps.screen('title = "T", ui.menu { "One", "Two" }, "Below"', TWO_ROWS)
    assert.equal("T              ↓\n>One           ↓", panel:text())
  end)

  it("an arrow that covers the end of a line blinks, so that the line can be read", function()
    local panel = apps.screen('"Flow 1", "Pressure 1.00 12", "Flow 3"', TWO_ROWS)
    assert.equal("Flow 1\nPressure 1.00 1↓", panel:text())
    assert.equal("Flow 1\nPressure 1.00 12", panel:advance(1000):text())
    assert.equal("Flow 1\nPressure 1.00 1↓", panel:advance(1000):text())
  end)

  it("a frame with only one row shows its title beside its contents", function()
    local frames = 'ui.row { ui.frame { title = "In", "60%" }, ui.frame { title = "Out", "5%" } }'
    assert.equal("T\nIn 60% Out 5%", apps.screen('title = "T", ' .. frames, TWO_ROWS):text())
    assert.equal("In  Out\n60% 5%", apps.screen(frames, TWO_ROWS):text())
  end)

  it("a frame or a padded column is not squeezed until its text is hidden", function()
    for _, box in ipairs { 'ui.frame { title = "F", %s }', "ui.column { padding = 1, %s }" } do
      local content = box:format('ui.text { { "one", "two", "three", "four" } }')
      for model, above in pairs { [TWO_ROWS] = '"A", ', [apps.CELLS] = '"A", "B", ' } do
        local panel = apps.screen(above .. content, model)
        assert.matches("four", table.concat(reading_through.screens(panel, "down")))
      end
    end
  end)

  it("a frame keeps its title above contents that need the whole row", function()
    local panel = apps.screen('title = "T", ui.frame { title = "Tank", "Level is too low" }', TWO_ROWS)
    assert.matches("Level is too low", panel:press("down"):text())
  end)
end)
