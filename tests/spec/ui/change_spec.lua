local apps = require "support.apps"

describe("when a list changes under the user", function()
  local BUTTONS = [[(function()
    local list = {}
    for index, name in ipairs(state.names) do
      list[index] = ui.button { name, on_press = function() state.chosen = name end }
    end
    return list
  end)()]]
  local MENU = "ui.menu { items = state.names, on_select = function(_, name) state.chosen = name end }"

  local function tap_while(content, before, after)
    local panel = apps.screen(content, apps.TOUCH, { names = before })
    local x, y = panel:find(before[1])
    panel:touch("press", x, y).state.names = after
    return panel:advance(0):touch("release", x, y).state.chosen
  end

  it("a tap never lands on the item that slid under the finger", function()
    for _, content in ipairs { BUTTONS, MENU } do
      assert.is_nil(tap_while(content, { "Order 1", "Order 2" }, { "Order 2", "Order 3" }))
      assert.is_nil(tap_while(content, { "Order 1" }, { "Order 0", "Order 1" }))
      assert.equal("Stop 4", tap_while(content, { "Stop 5", "Go" }, { "Stop 4", "Go" }))
    end
  end)

  it("a menu's cursor stays on its item", function()
    local panel = apps.screen(MENU, apps.KEYS, { names = { "b", "c", "d" } }):press("down")
    panel.state.names = { "a", "b", "c", "d" }
    assert.equal("c", panel:advance(0):press("enter").state.chosen)
  end)

  for _, model in ipairs { apps.TOUCH, apps.KEYS } do
    it("a submenu stays with its item, and closes when that goes, on the " .. model, function()
      local function order(name) return { name, items = { "Cancel " .. name } } end
      local panel = apps.screen(MENU, model, { names = { order "Ann", order "Bob", order "Cy" } })
      if model == apps.TOUCH then panel:tap("Bob") else panel:press("down", "enter") end
      table.remove(panel.state.names, 1)
      assert.equal("Bob\nCancel Bob", panel:text())
      table.remove(panel.state.names, 1)
      assert.equal("Cy", panel:text())
    end)
  end
end)

describe("a dialog that opens", function()
  it("after another starts on its first button, so a second enter confirms nothing", function()
    local panel = apps.screen([[
      state.step == 1 and ui.dialog { "Erase?", ui.button "No",
        ui.button { "Yes", on_press = function() state.step = 2 end } }
      or state.step == 2 and ui.dialog { "Really?", ui.button "No",
        ui.button { "Yes", on_press = function() state.step = 3 end } }]], apps.KEYS, { step = 1 })
    assert.equal(2, panel:press("right", "enter", "enter").state.step)
    assert.equal(3, panel:press("right", "enter").state.step)
  end)

  it("while a key is held is not answered by that key's release", function()
    local panel = apps.screen([[ui.button { "Hold", on_long_press = print },
      state.asking and ui.dialog { ui.button { "Yes", on_press = function() state.yes = true end } }]],
      apps.KEYS)
    panel.emulator:key("enter", true)
    panel:advance(100).state.asking = true
    panel:advance(100).emulator:key("enter", false)
    assert.is_nil(panel:advance(100).state.yes)
  end)

  it("shows a long message a page at a time", function()
    local panel = apps.screen([[ui.dialog { "The door has been open for too long", ui.button "OK" }]],
      "MOS-AL162A")
    local pages = {}
    for page = 1, 4 do
      pages[page] = panel:text():match("%S[^\n]*%S")
      panel:advance(2500)
    end
    assert.same({ "The door has be…", "been open for…", "too long", "The door has be…" }, pages)
  end)
end)

describe("an alert with a time", function()
  local function launch()
    local panel = apps.launch([[return ui.app { idle = { after = 60000, backlight = 0 },
      screens = { only = function() return ui.screen { "Home" } end } }]], { model = apps.CELLS })
    return panel, panel.runner.session.app
  end

  it("gets all of it, even after waiting its turn or being raised again", function()
    local panel, app = launch()
    app:alert("First", { ms = 1000 })
    app:alert("Second", { ms = 1000 })
    assert.matches("Second", panel:advance(1900):text())
    app:alert("Second", { ms = 1000 })
    assert.matches("Second", panel:advance(900):text())
    assert.equal("Home", panel:advance(200):text())
  end)

  it("wakes an idle display", function()
    local panel, app = launch()
    assert.is_false(panel:advance(60000):status().backlight)
    app:alert("Fire", { ms = 5000 })
    assert.is_true(panel:status().backlight)
  end)
end)
