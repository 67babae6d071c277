local apps = require "support.apps"

describe("a dialog", function()
  local DIALOG = [[ui.button { "Under", on_press = error }, keys = { up = error },
    not state.answer and ui.dialog { "Sure?", ui.button { "No" },
      ui.button { "Yes", on_press = function() state.answer = "yes" end } }]]

  it("takes all input until it closes", function()
    assert.equal("yes", apps.screen(DIALOG):tap(120, 10):tap("Yes").state.answer)
    local panel = apps.screen(DIALOG, apps.CELLS):press("up", "right", "enter")
    assert.matches("^> +Under +<$", panel:text())
  end)

  it("that follows another starts on its first button, so a second enter confirms nothing", function()
    local panel = apps.screen([[
      state.step == 1 and ui.dialog { "Erase?", ui.button "No",
        ui.button { "Yes", on_press = function() state.step = 2 end } }
      or state.step == 2 and ui.dialog { "Really?", ui.button "No",
        ui.button { "Yes", on_press = function() state.step = 3 end } }]], apps.KEYS, { step = 1 })
    assert.equal(2, panel:press("right", "enter", "enter").state.step)
    assert.equal(3, panel:press("right", "enter").state.step)
  end)

  it("that opens while a key is held is not answered by that key's release", function()
    local panel = apps.screen([[ui.button { "Hold", on_long_press = print },
      state.asking and ui.dialog { ui.button { "Yes", on_press = function() state.yes = true end } }]],
      apps.KEYS)
    panel.emulator:key("enter", true)
    panel:advance(100)
    panel.state.asking = true
    panel:advance(100)
    panel.emulator:key("enter", false)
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

  it("is shown for that whole time, even if it had to wait or was raised again", function()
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
