local apps = require "support.apps"
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"

describe("a number editor", function()
  local NUMBER = [[ui.number { "Offset", value = state.v, min = -50, max = 50, step = 0.1, unit = "°C",
    on_change = set "v" }]]

  it("steps through zero with no rounding error", function()
    local panel = apps.screen(NUMBER, apps.TOUCH, { v = 0.2 })
    assert.matches(" 0.0°C", panel:tap("-"):tap("-"):text())
    assert.equal(-0.3, panel:tap("-"):tap("-"):tap("-").state.v)
  end)

  it("speeds up while held, and stops at its limit", function()
    local panel = apps.screen(NUMBER, apps.TOUCH, { v = 0 })
    assert.equal(0.4, panel:hold("+", 1000).state.v)
    assert.equal(50, panel:hold("+", 9000).state.v)
  end)

  it("is edited a digit at a time by keys", function()
    local panel = apps.screen(NUMBER, apps.CELLS, { v = 1.5 })
    assert.matches("01.[5]°C", panel:press("enter"):text(), 1, true)
    assert.matches("-[0]8.5°C", panel:press("left", "left", "down"):text(), 1, true)
    assert.equal(-8.4, panel:press("enter", "right").state.v)
  end)
end)

describe("a text input", function()
  local INPUT = [[ui.text_input { "Name", value = state.v, on_change = set "v", max_length = 4,
    secret = state.secret, characters = state.characters }]]

  it("takes text from a keyboard, up to its length", function()
    local panel = apps.screen(INPUT, apps.TOUCH, { v = "zé" })
    panel:tap("Name:"):tap("←"):tap("o"):tap("ABC"):tap("E"):tap("123"):tap("2"):tap("3")
    assert.equal("zé", panel.state.v)
    assert.equal("zoE2", panel:tap("OK").state.v)
    assert.equal("zoE2", panel:tap("Name:"):tap("←"):tap("Cancel").state.v)
  end)

  it("takes text from the arrow keys", function()
    local panel = apps.screen(INPUT, apps.KEYS, { v = "" })
    assert.equal("BD", panel:press("enter", "up", "up", "right", "up", "up", "enter").state.v)
    assert.equal("BD", panel:press("enter", "left", "top_left").state.v)
  end)

  it("can hide its text, and offer only some characters", function()
    local panel = apps.screen(INPUT, apps.TOUCH, { v = "", secret = true, characters = "1234567890" })
    assert.matches("**_", panel:tap("Name:"):tap("4"):tap("2"):text(), 1, true)
    assert.not_matches("Space", panel:text())
    assert.matches("Name: +%*%*$", panel:tap("OK"):text())
    assert.equal("42", panel.state.v)
  end)
end)

describe("pages", function()
  it("turn by a timer and by keys", function()
    local panel = apps.screen('ui.pages { every = 1000, "one", false, "two", "three" }', apps.KEYS)
    assert.equal("two", panel:advance(1000):text())
    assert.equal("one", panel:press("left"):text())
    assert.equal("three", panel:advance(2000):text())
  end)
end)

describe("a chart", function()
  it("puts the newest value at the right, and leaves gaps", function()
    apps.screen([[ui.chart { x = 0, y = 0, w = 14, h = 8, min = 0, max = 3,
      values = { 0, 3, 0 / 0, 1, 2 } }]]):assert_art [[
      .############.
      #............#
      #...##.......#
      #...#.....##.#
      #...#...###..#
      #.###........#
      #............#
      .############.
    ]]
  end)
end)

describe("big digits", function()
  it("fall back to plain text when there is no room", function()
    assert.equal("       12:30", apps.screen('ui.digits { "12:30", h = 1 }', apps.CELLS):text())
  end)
end)

describe("custom characters", function()
  it("are shared, and a ninth is replaced by something readable", function()
    local panel = apps.screen('ui.bar { value = 42 }, "àáâãåæçèéê", ui.button "OK"', apps.CELLS)
    assert.equal(panel.runner.frame:canvas():art(), panel:art())
    local blank = graphics.canvas(5, 8):art()
    for column = 0, 9 do assert.not_equal(blank, panel:art(5 * column, 8, 5, 8)) end
    panel:assert_art("#....\n##...\n###..\n####.\n###..", 0, 16)
  end)
end)

describe("the built-in fonts", function()
  it("have a square decimal point, and keep an accented letter on the baseline", function()
    apps.screen('"4.é"', apps.CELLS):assert_art [[
      ...#.........#.
      ..##........#..
      .#.#.......###.
      #..#......#...#
      #####.....#####
      ...#..##..#....
      ...#..##...###.
      ...............
    ]]
  end)
end)

describe("pictures", function()
  local ARROW = "..#..\n.###.\n#####"
  local files = { ["my pictures/flèche.pbm"] = graphics.from_art(ARROW):pbm() }

  it("are found beside the app and drawn exactly", function()
    apps.screen('ui.image { "my pictures/flèche.pbm", x = 7, y = 9 }', apps.TOUCH, nil, files)
      :assert_art(ARROW, 7, 9)
    apps.screen('ui.image { "my pictures/flèche.pbm", x = 1, y = 1 }', apps.CELLS, nil, files)
      :assert_art(ARROW, 5, 8)
  end)

  it("animate with the delays in their file, and stop when `playing` is false", function()
    local panel = apps.screen('ui.animation { "a.gif", playing = state.playing }', apps.KEYS,
      { playing = true }, { ["a.gif"] = file.read("apps/gallery/spinner.gif") })
    local first = panel:art()
    assert.not_equal(first, panel:advance(200):art())
    assert.equal(first, panel:advance(1400):art())
    panel.state.playing = false
    assert.equal(first, panel:advance(200):art())
  end)

  it("can be drawn by the app", function()
    apps.screen([[ui.canvas { x = 1, y = 1, w = 3, h = 3,
      draw = function(canvas, w, h) canvas:line(0, 0, w - 1, h - 1) end }]]):assert_art("#..\n.#.\n..#", 1, 1)
  end)
end)

describe("a backlight that follows a sensor", function()
  it("does not fail the view when there is no reading", function()
    local panel = apps.launch([[return ui.app { state = { light = 90 }, screens = { only = function(state)
      return ui.screen { "Pump on", backlight = state.light, outputs = { true } }
    end } }]])
    for _, light in ipairs { 0 / 0, math.huge } do
      panel.state.light = light
      assert.same({ "Pump on", true }, { panel:text(), panel:status().outputs[1] })
    end
    panel.state.light = -1
    assert.matches("backlight must be a number from 0 up", apps.failure(panel.text, panel))
  end)
end)
