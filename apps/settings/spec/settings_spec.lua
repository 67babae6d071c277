local testing = require "perilune.testing"

describe("the settings panel", function()
  it("changes settings, and its LEDs follow", function()
    local panel = testing.launch("apps/settings"):assert_picture("apps/settings/spec/home.png")
    assert.same({ "green", "green", "green" }, panel:status().leds)
    panel:press("enter", "down", "enter", "enter", "enter", "down", "enter", "up")
    panel:assert_picture("apps/settings/spec/cooling.png")
    assert.same({ "green", "red", "green" }, panel:status().leds)
    assert.matches("Fan off, limit 45.5°C", panel:hold("top_left"):text())
  end)

  it("asks before a factory reset", function()
    local panel = testing.launch("apps/settings", { screen = "settings", state = { port = 1 } })
    assert.equal(1, panel:press("down", "down", "down", "enter", "enter").state.port)
    assert.equal(8080, panel:press("enter", "right", "enter").state.port)
  end)
end)
