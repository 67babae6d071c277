local testing = require "perilune.testing"

local function enter(code)
  local panel = testing.launch("apps/door")
  for digit in code:gmatch(".") do panel:tap(digit) end
  return panel
end

describe("the door", function()
  it("opens for three seconds on the right code", function()
    local panel = enter("2718"):assert_picture("apps/door/spec/open.png")
    assert.is_true(panel:advance(2900):status().outputs[1])
    assert.is_false(panel:advance(100):status().outputs[1])
  end)

  it("keeps its message in view on the lowest displays", function()
    local touch = testing.launch("apps/door", { model = "GLT12232-SM" })
    assert.matches("Enter the code", touch:text())
    assert.matches("^%*%*\n", touch:tap("2"):tap("7"):text())
    local keys = testing.launch("apps/door", { model = "LK162-12" })
    assert.matches("^ *%*\n>6<", keys:press("down", "enter"):text())
  end)

  it("stays shut on a wrong one", function()
    local panel = enter("2719")
    assert.matches("Wrong code", panel:text())
    assert.is_false(panel:status().outputs[1])
  end)
end)
