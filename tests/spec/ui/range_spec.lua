local apps = require "support.apps"

describe("a stepped value", function()
  local function walk(range, value, keys)
    local panel = apps.screen(("ui.number { %s, value = state.n, on_change = set 'n' }"):format(range),
      apps.KEYS, { n = value })
    local seen = {}
    for key in keys:gmatch("%a+") do table.insert(seen, tostring(panel:press(key).state.n)) end
    return table.concat(seen, " ")
  end

  it("returns to its steps from an end or a start that lies between them", function()
    assert.equal("9 10 9 6", walk("max = 10, step = 3", 6, "right right left left"))
    assert.equal("22 21", walk("max = 30", 21.3, "right left"))
  end)

  it("is always an integer or always a float, and gathers no rounding error", function()
    assert.equal("0.5 1.0 0.5 0.0", walk("max = 1, step = 0.5", 0, "right right left left"))
    assert.equal("0.2 0.3", walk("step = 0.1", 0.1, "right right"))
    assert.equal("0.666666666667 1.0", walk("step = 1 / 3", 1 / 3, "right right"))
    assert.equal("2e-07", walk("step = 1e-7", 1e-7, "right"))
  end)

  it("is edited only in the digits that are shown", function()
    local panel = apps.screen("ui.number { step = 0.1, decimals = 0, value = 5 }", apps.CELLS)
    assert.matches("00[5]", panel:press("enter"):text(), 1, true)
  end)

  it("is shown with the decimals that its range has", function()
    assert.matches("1%.5", apps.screen("ui.number { min = 0.5, value = 1.5 }"):text())
  end)
end)
