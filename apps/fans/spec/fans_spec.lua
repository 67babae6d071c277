local testing = require "perilune.testing"

describe("the fans", function()
  it("each follow their own slider, and run while it is above zero", function()
    local panel = testing.launch("apps/fans")
    local _, y = panel:find("Fan 2")
    panel:tap(230, y):assert_picture("apps/fans/spec/second-full.png")
    assert.same({ 0, 100, 0 }, panel.state.speed)
    assert.same({ false, true, false }, { table.unpack(panel:status().outputs, 1, 3) })
  end)
end)
