local apps = require "support.apps"
local telephone = require "support.telephone"

local type_in = telephone.type

local PIN = [[ui.keypad { "PIN", length = 4, secret = true,
  on_done = function(pin) table.insert(state, pin) end }]]

describe("a keypad", function()
  it("takes a PIN by touch, shows stars, and is then empty for the next person", function()
    local panel = type_in(apps.screen(PIN), "19"):tap("backspace"):tap("0")
    assert.matches("**__", panel:text(), 1, true)
    assert.same({ "1007", "2468" }, type_in(panel, "072468").state)
  end)

  for _, model in ipairs { apps.CELLS, "GLK240128-25" } do
    it("takes a PIN from the digit keys of the " .. model, function()
      local panel = type_in(telephone.screen(PIN, { keymap = "4x3", model = model }), "24*")
      assert.matches("*___", panel:text(), 1, true)
      assert.same({ "2468", "55" }, type_in(panel, "468#55#").state)
    end)
  end

  it("takes a PIN from the arrows, showing only the digit that is being chosen", function()
    local panel = apps.screen(PIN, apps.CELLS):press("up", "up", "right", "down")
    assert.matches("*[9]__", panel:text(), 1, true)
    panel:press("right", "up", "right", "left", "down", "down", "enter")
    assert.same({ "198" }, panel.state)
  end)

  it("lets the focus go on to other widgets", function()
    local panel = apps.screen(PIN .. ', ui.button "Help"', apps.CELLS)
    assert.matches("> +Help +<", panel:press("right"):text())
  end)

  it("follows a value that the app keeps, and takes no more than its length", function()
    local panel = apps.screen([[ui.keypad { value = state.code, on_change = set "code", length = 3,
      on_done = set "done" }]], apps.TOUCH, { code = "4" })
    assert.same({ code = "412", done = "412" }, type_in(panel, "123").state)
    assert.equal("41", panel:tap("backspace").state.code)
  end)

  it("fits a box too low for four rows of keys", function()
    local panel = apps.screen('ui.keypad { h = 50, on_done = set "code" }')
    assert.equal("1234567890", type_in(panel, "1234567890"):tap("OK").state.code)
  end)

  it("opens over the screen when its box is too low for any keys", function()
    local panel = apps.screen('title = "Door", ' .. PIN, "GLT12232-SM"):tap("PIN")
    assert.matches("Door.*PIN ____", type_in(panel, "1907"):text())
    assert.same({ "1907" }, panel.state)
  end)

  it("refuses a length that cannot be typed", function()
    assert.matches("length must be a whole number from 1 to 32, got 0",
      apps.failure(apps.screen, "ui.keypad { length = 0 }"))
  end)
end)
