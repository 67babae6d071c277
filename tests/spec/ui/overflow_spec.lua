local apps = require "support.apps"

describe("controls that overflow a touch screen", function()
  it("are made a little lower if that is enough", function()
    local panel = apps.screen([["PIN", ui.grid { columns = 1, ui.button "1", ui.button "2",
      ui.button "3", ui.button "OK" }]])
    -- The last button's lower edge, then the screen's padding.
    panel:assert_art("#\n.\n.\n.\n.", 120, 123)
    assert.has_error(function() panel:find("down") end)
  end)

  it("can be scrolled to if that is not enough", function()
    local panel = apps.screen(('ui.button "Other", '):rep(7)
      .. 'ui.button { "Save", on_press = function() state.saved = true end }')
    assert.not_matches("Save", panel:text())
    assert.is_true(panel:tap("down"):tap("down"):tap("Save").state.saved)
    assert.not_matches("Save", panel:tap("up"):text())
  end)
end)

describe("a screen that is too tall for a display with keys", function()
  local function shown(panel) return (panel:text():gsub("[^%w]", "")) end

  it("scrolls by up and down when it has no controls", function()
    local panel = apps.screen('"1", "2", "3", "4", "5", "6"', apps.CELLS)
    assert.equal("3456", shown(panel:press("down", "down", "down")))
    assert.equal("2345", shown(panel:press("up")))
  end)

  it("shows the text above its first control, and scrolls back before the focus moves", function()
    local panel = apps.screen([["1", "2", "3", "4", "5", ui.button "A",
      ui.button { "B", on_press = function() state.b = true end }]], apps.CELLS)
    assert.equal("345A", shown(panel))
    assert.equal("1234", shown(panel:press("up", "up", "up")))
    assert.equal("345A", shown(panel:press("down", "down")))
    assert.is_true(panel:press("down", "enter").state.b)
  end)
end)

describe("growing controls that cannot all fit", function()
  local buttons = {}
  for number = 1, 8 do
    buttons[number] = ('ui.button { "B%d", on_press = function() state.pressed = %d end }'):format(
      number, number)
  end
  buttons = table.concat(buttons, ", ")

  for name, body in pairs {
    ["a grid"] = "ui.grid { grow = 1, columns = 1, %s }",
    ["a column"] = "ui.column { grow = 1, %s }",
    ["a grid in a row"] = 'ui.row { grow = 1, "Pick", ui.grid { columns = 1, %s } }',
    ["a grid in a frame"] = 'ui.frame { grow = 1, title = "Pick", ui.grid { grow = 1, columns = 1, %s } }',
  } do
    body = '"PIN", ' .. body:format(buttons)

    for _, model in ipairs { "VK204-25", "GLK19264A-7T-1U", "GLK240128-25" } do
      it(("keep the focus in view, as %s on the %s"):format(name, model), function()
        local panel = apps.screen(body, model)
        for number = 1, 8 do
          assert.matches("B" .. number, panel:text())
          assert.equal(number, panel:press("enter").state.pressed)
          panel:press("down")
        end
      end)
    end

    it(("are scrolled to by touch, as %s"):format(name), function()
      local panel = apps.screen(body)
      assert.not_matches("B8", panel:text())
      for _ = 1, 3 do panel:tap("down") end
      assert.equal(8, panel:tap("B8").state.pressed)
    end)
  end
end)
