local testing = require "perilune.testing"

local PICTURES = "apps/kiosk/spec/"

describe("the kiosk", function()
  it("takes an order and gives a receipt", function()
    local panel = testing.launch("apps/kiosk"):assert_picture(PICTURES .. "welcome.png")
    panel:tap("Order a drink"):assert_picture(PICTURES .. "drinks.png")
    panel:tap("Latte"):tap("Large cup"):drag(70, 33, 150, 33):assert_picture(PICTURES .. "extras.png")
    assert.matches("€4.00.*Sugar 2", panel:text())
    panel:tap("Order"):assert_picture(PICTURES .. "receipt.png")
    assert.matches("Number 1", panel:text())
    assert.equal(1, panel:status().beeps)
  end)

  it("starts the next customer afresh", function()
    local panel = testing.launch("apps/kiosk", { state = { sugar = 3 }, screen = "extras" })
    assert.equal("welcome", panel:advance(60000):screen())
    panel:tap(0, 0):tap("Order a drink"):tap("Tea")
    assert.matches("€2.00.*Sugar 0", panel:text())
  end)

  it("goes back from the title bar", function()
    local panel = testing.launch("apps/kiosk"):tap("Order a drink"):tap("Tea")
    assert.equal("drinks", panel:tap("back"):screen())
    assert.equal("welcome", panel:tap("back"):screen())
  end)

  it("cuts no text on a display 16 characters wide", function()
    local panel = testing.launch("apps/kiosk", { model = "LK162-12", screen = "drinks" })
    assert.matches("^←Drinks\n> +Espresso +<↓$", panel:text())
  end)

  it("works by keys too", function()
    local panel = testing.launch("apps/kiosk", { model = "VK204-25" })
    panel:press("enter", "down", "enter", "right", "down", "down", "right", "enter")
    assert.matches("Number 1 +€3.80", panel:text())
  end)
end)
