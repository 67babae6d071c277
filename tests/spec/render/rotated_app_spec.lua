local rotation = require "perilune.render.rotation"
local testing = require "perilune.testing"

for _, degrees in ipairs { 90, 180, 270 } do
  describe(("an app rotated by %d degrees"):format(degrees), function()
    it("can be used by touch, and has its turned fonts stored", function()
      local panel <close> = testing.launch("apps/kiosk", { rotate = degrees })
      panel:tap("Order a drink"):tap("Mocha")
      assert.matches("Mocha.*Sugar", panel:text())
      local frame, shown = panel.runner.frame, panel.emulator:canvas()
      assert.equal(rotation.display_canvas(panel.runner.session.model, frame:canvas()), shown)
      assert.is_not_nil(panel.runner:stored_assets()[1])
    end)

    it("moves down with the key that points down as the display is mounted", function()
      local panel <close> = testing.launch("apps/kiosk", { rotate = degrees, model = "GLK19264A-7T-1U" })
      panel:press("enter")
      local twin <close> = testing.launch("apps/kiosk", { rotate = degrees, model = "GLK19264A-7T-1U" })
      twin:press("enter", "down", "enter")
      local key = ({ [90] = "left", [180] = "up", [270] = "right" })[degrees]
      panel.emulator:key(key, true)
      panel.emulator:key(key, false)
      panel:advance(20):press("enter")
      assert.not_matches("Espresso", panel:text())
      assert.equal(twin.state.drink, panel.state.drink)
    end)
  end)
end
