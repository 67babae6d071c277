local apps = require "support.apps"
local telephone = require "support.telephone"

local type_in = telephone.type

local function number(range)
  return ('ui.number { "Qty", %s, value = state.n, on_change = set "n" }'):format(range)
end

describe("a number on a telephone keypad", function()
  local function typed(range, keys, keymap)
    return type_in(telephone.screen(number(range), { state = { n = 7 }, keymap = keymap }), keys)
  end

  it("takes digits, with or without enter first, and changes only on enter", function()
    local panel = typed("max = 9999", "25")
    assert.matches("Qty +25_", panel:text())
    assert.equal(7, panel.state.n)
    assert.equal("25", tostring(panel:press("enter").state.n))
    assert.equal(134, type_in(panel, "#134#").state.n)
    assert.equal(12, typed("max = 20", "#12#").state.n)
  end)

  it("deletes with the star, which then gives up", function()
    assert.equal(28, typed("max = 9999", "25*8#").state.n)
    assert.matches("^>Qty +7<$", typed("max = 9999", "2**"):text())
  end)

  it("refuses a number outside its range, says the range, and starts again", function()
    local panel = typed("min = 5, max = 30", "250#")
    assert.equal(7, panel.state.n)
    assert.matches("5 to 30", panel:text())
    assert.equal(7, type_in(panel, "4#").state.n)
    assert.equal(25, type_in(panel, "25#").state.n)
  end)

  it("goes to the nearest step", function()
    assert.equal(25, typed("step = 5", "23#").state.n)
    assert.equal(20, typed("step = 5", "22#").state.n)
    assert.equal(10, typed("max = 10, step = 3", "10#").state.n)
  end)

  it("takes a point and a sign from the arrows", function()
    local panel = typed("min = -50, max = 50, step = 0.1", "4"):press("right", "5", "9", "down", "enter")
    assert.equal(-4.5, panel.state.n)
  end)

  it("needs only twelve keys for a point, a sign, and going on to the next widget", function()
    local panel = telephone.screen(number("min = -50, max = 50, step = 0.1")
      .. ', ui.button { "Save", on_press = function() state.saved = state.n end }', { keymap = "4x3" })
    assert.equal(-21.5, type_in(panel, "#*215##").state.saved)
    assert.matches("> +Save +<", type_in(panel, "2##"):text())
  end)
end)

describe("a number on a touch screen", function()
  local function opened(range) return apps.screen(number(range), apps.TOUCH, { n = 7 }):tap("Qty") end

  it("opens a pad in telephone order that shows its name and range", function()
    local panel = opened("max = 500")
    assert.matches("Qty.*0 to 500", panel:text())
    local x1, y1 = panel:find("1")
    local x3, y3 = panel:find("3")
    local x7, y7 = panel:find("7")
    assert.is_true(x1 < x3 and y1 == y3 and x7 == x1 and y7 > y1)
    assert.equal(430, type_in(panel, "42"):tap("backspace"):tap("3"):tap("0"):tap("OK").state.n)
    assert.not_matches("Cancel", panel:text())
  end)

  it("offers a sign and a point only if the range has them", function()
    assert.equal(-0.5, type_in(opened("min = -5, max = 5, step = 0.5"), "-.5"):tap("OK").state.n)
    assert.not_matches("[-.]", opened("max = 500"):text())
  end)

  it("keeps its value on Cancel, and the pad open on a number out of range", function()
    local panel = type_in(opened("max = 500"), "501"):tap("OK")
    assert.equal(7, panel:tap("Cancel").state.n)
  end)

  it("has no pad while it is disabled", function()
    local panel = opened("enabled = not state.locked")
    panel.state.locked = true
    assert.not_matches("Cancel", panel:text())
    assert.not_matches("Cancel", panel:tap("Qty"):text())
  end)
end)

describe("what a number shows", function()
  for properties, expected in pairs {
    ["min = 5, max = 30"] = "--",
    ["min = 5, max = 30, value = 0 / 0"] = "--",
    ["min = 5, max = 30, value = 21.5"] = "21.5",
    ["min = 5, max = 30, value = 1234"] = "1234",
    ["step = 0.5, value = 0.25"] = "0.25",
    ["value = 0.1 + 0.2"] = "0.3",
    ["value = 1 / 3000"] = "0.000333",
    ["value = 9007199254740993"] = "9007199254740993",
    ["decimals = 1, value = 2 / 3"] = "0.7",
  } do
    it(("is %s for %s"):format(expected, properties), function()
      for _, model in ipairs { apps.CELLS, apps.TOUCH } do
        local shown = apps.screen(("ui.number { %s }"):format(properties), model):text()
        assert.equal(expected, shown:match("[-%d.…]+"))
      end
    end)
  end

  it("can be set when it has no reading", function()
    local panel = apps.screen(number("min = 5, max = 90"), apps.CELLS, { n = 0 / 0 })
    assert.matches("[--]", panel:press("enter"):text(), 1, true)
    assert.equal(6, panel:press("up").state.n)
  end)

  it("gives a long name a line of its own rather than cutting either", function()
    local panel = apps.screen('ui.number { "Listening port", value = 8080, max = 65535 }', "MOS-AL162")
    assert.matches("Listening port.*\n +8080$", panel:text())
  end)
end)
