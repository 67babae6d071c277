local apps = require "support.apps"

local function flash_writes(panel) return panel:status().flash_writes end

describe("what the display keeps", function()
  local DIAL = [[ui.canvas {
    background = function(canvas) canvas:circle(60, 60, state.radius) end,
    draw = function(canvas) canvas:line(60, 60, state.x, 20) end }]]

  it("includes a canvas's background, which is stored once whatever its function does", function()
    local panel = apps.screen(DIAL, apps.TOUCH, { radius = 50, x = 40 })
    local writes = flash_writes(panel)
    panel.state.radius, panel.state.x = 30, 80
    local plain = apps.screen([[ui.canvas { draw = function(canvas)
      canvas:circle(60, 60, 50) canvas:line(60, 60, 80, 20) end }]])
    assert.equal(plain:art(), panel:art())
    assert.equal(writes, flash_writes(panel))
  end)

  it("is the same for every QR code of a size", function()
    local panel = apps.screen('ui.qr { "ORDER " .. state.n }', apps.TOUCH, { n = 0 })
    local writes = flash_writes(panel)
    for n = 1, 20 do
      panel.state.n = n
      assert.equal(writes, flash_writes(panel))
    end
  end)
end)
