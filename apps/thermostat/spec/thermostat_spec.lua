local testing = require "perilune.testing"

describe("the thermostat", function()
  it("follows its slider and switches the fan", function()
    local panel = testing.launch("apps/thermostat"):assert_picture("apps/thermostat/spec/home.png")
    panel:drag(120, 80, 239, 80):tap("Fan"):tap("About")
    assert.matches("Holds the room at 25°C.", panel:text())
    assert.is_true(panel:status().outputs[1])
  end)

  it("stops at the highest temperature", function()
    local panel = testing.launch("apps/thermostat", { model = "VK204-25", state = { target = 25 } })
    panel:press("up")
    assert.matches("25°C", panel:text())
  end)

  it("can be reached all over by keys, though up and down are taken", function()
    local panel = testing.launch("apps/thermostat", { model = "GLK19264A-7T-1U" })
    panel:press("down", "left", "enter", "enter", "right", "enter")
    assert.same({ target = 18, fan = true }, panel.state)
    assert.equal("about", panel:screen())
  end)
end)
