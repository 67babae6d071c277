local testing = require "perilune.testing"

describe("the boiler", function()
  it("shows the next readings on each press", function()
    local panel = testing.launch("apps/boiler"):press("A", "A")
    assert.equal("Boiler room   12:59\nIn 41.4C  Out 60.6C\nFlow 326 l/h  P1.00\nUp 86402s    Pump --",
      panel:text())
  end)
end)
