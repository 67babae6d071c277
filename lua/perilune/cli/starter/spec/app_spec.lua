-- Run `busted` in the app's folder. The display is the emulator, and time is virtual.
local testing = require "perilune.testing"

describe("the fan", function()
  it("starts when Power is tapped", function()
    local panel <close> = testing.launch(".", { model = "GLT240128" })
    panel:tap("Power")
    assert.matches("running", panel:text())
    assert.is_true(panel:status().outputs[1])
  end)

  it("speeds up from the keys of a character display", function()
    local panel <close> = testing.launch(".", { model = "VK204-25" })
    panel:press("right")
    assert.equal(3, panel.state.speed)
  end)
end)
