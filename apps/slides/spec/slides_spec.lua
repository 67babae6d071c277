local testing = require "perilune.testing"

describe("the slides", function()
  it("turn every five seconds, and start again after the last", function()
    local panel = testing.launch("apps/slides"):assert_picture("apps/slides/spec/welcome.png")
    assert.matches("Open 9 to 5", panel:advance(5000):text())
    assert.matches("Closed Sundays", panel:advance(5000):text())
    assert.matches("Welcome", panel:advance(5000):text())
  end)
end)
