local testing = require "perilune.testing"

describe("the relays", function()
  it("switch one at a time", function()
    local panel = testing.launch("apps/relays"):tap("Fan"):tap("Gate")
    panel:assert_picture("apps/relays/spec/two-on.png")
    assert.same({ false, true, false, false, true, false }, panel:status().outputs)
  end)

  it("all go off together", function()
    local panel = testing.launch("apps/relays"):tap("Pump"):tap("Aux"):tap("All off")
    assert.same({ false, false, false, false, false, false }, panel:status().outputs)
  end)
end)
