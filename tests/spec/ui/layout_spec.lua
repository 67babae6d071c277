local apps = require "support.apps"

local function lines(content, model) return apps.screen(content, model or apps.CELLS):text() end

describe("layout", function()
  it("stacks a screen's children, skipping false and flattening lists", function()
    assert.equal("one\ntwo\n3", lines '"one", false, nil, { ui.label { "two" }, { 3 } }')
  end)

  it("shares a row by grow, and aligns within it", function()
    assert.equal("a                  b",
      lines 'ui.row { ui.label { "a", grow = 1 }, ui.label { "b" } }')
    assert.equal("        a b", lines 'ui.row { "a", "b", align = "center" }')
    assert.equal("a    b", lines 'ui.row { "a", "b", gap = 4 }')
  end)

  it("shortens the longest text in a crowded row and keeps the others whole", function()
    assert.equal("abc a very long… xyz", lines 'ui.row { "abc", "a very long middle indeed", "xyz" }')
  end)

  it("fills a grid row by row", function()
    assert.equal("a      b      c\nd", lines 'ui.grid { columns = 3, "a", "b", "c", "d" }')
  end)

  it("takes a widget with x and y out of the flow", function()
    assert.equal("first\nsecond  here", lines '"first", ui.label { "here", x = 8, y = 1 }, "second"')
    apps.screen('ui.bar { x = 3, y = 2, w = 8, h = 6, value = 50 }'):assert_art([[
      ..........
      ..######..
      .#......#.
      .#.##...#.
      .#.##...#.
      .#......#.
      ..######..
      ..........
    ]], 2, 1)
  end)

  it("clips what lies off the edge, however far", function()
    assert.equal("lo                wo",
      lines 'ui.label { "hello", x = -3, y = 0 }, ui.label { "world", x = 18, y = 0, w = 9 }')
    for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS } do
      local far = apps.screen('ui.button { "far", x = 1e300, y = -1e9, w = 1e18 }', model)
      assert.is_nil(far:art():find("#"))
    end
  end)

  it("scrolls a tall screen to keep the focus in view", function()
    local panel = apps.screen([[title = "List", ui.button "A", ui.button "B", ui.button "C",
      ui.button "D", ui.button "E"]], apps.CELLS)
    assert.not_matches("E", panel:text())
    assert.matches("^List\n.*C.*\n.*D.*\n> +E +<$", panel:press("down", "down", "down", "down"):text())
    assert.matches("^List\n> +A", panel:press("up", "up", "up", "up"):text())
  end)

  it("copes with deep nesting, and refuses a widget that holds itself", function()
    local nest = '(function() local w = ui.label "in" for i = 1, %d do '
      .. 'w = (i %% 2 == 0 and ui.row or ui.column) { w } end return w end)()'
    assert.equal("in", lines(nest:format(50)))
    assert.matches("main.lua:1: widgets nest over 64 deep", apps.failure(lines, nest:format(100)))
  end)
end)

describe("a label", function()
  it("ends in an ellipsis when it is too long", function()
    assert.equal("The quick brown fox…", lines '"The quick brown fox jumps"')
  end)

  it("wraps between words, and within one that is too long", function()
    assert.equal("The quick brown fox\njumps\nabcdefghijklmnopqrst\nuvwxyz",
      lines 'ui.label { "The quick brown fox jumps abcdefghijklmnopqrstuvwxyz", wrap = true }')
    assert.equal("The quick brown\nfox jumps over…",
      lines('ui.label { "The quick brown fox jumps over the dog", wrap = true }', "MOS-AL162"))
  end)

  it("scrolls after a pause, and only if it must", function()
    local panel = apps.screen([[ui.label { "abcdefghijklmnopqrstuvwxyz", scroll = 100 },
      ui.label { "short", scroll = true }]], apps.CELLS)
    assert.equal("abcdefghijklmnopqrst\nshort", panel:advance(400):text())
    assert.equal("cdefghijklmnopqrstuv\nshort", panel:advance(200):text())
  end)

  it("draws composed and decomposed accents alike, and survives broken UTF-8", function()
    for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS } do
      local composed = apps.screen('"Café þ"', model)
      assert.equal(composed:art(), apps.screen('"Cafe\\u{301} þ"', model):art())
      assert.not_equal(composed:art(), apps.screen('"Cafe þ"', model):art())
      assert.matches("^a.*b.*Xc$", apps.screen('"a\\255b\\254Xc"', model):text())
    end
  end)
end)

describe("a mistake in a view", function()
  for content, expected in pairs {
    ['ui.label { "x", algin = "center" }'] = "no property 'algin'; did you mean 'align'",
    ['ui.label { "x", align = "centre" }'] = 'must be "left" or "center" or "right", got "centre"',
    ['ui.label { "x", "y" }'] = "it takes one text",
    ['ui.label { {} }'] = "its text must be a string or a number, got a table",
    ['ui.lable { "x" }'] = "there is no ui.lable; did you mean 'label'",
    ['ui.slider { min = 5, max = 1 }'] = "min (5) must not be above max (1)",
    ['ui.label { x = 0 / 0 }'] = "x must be a number",
    ['{ text = "x" }'] = "a child is a plain table",
    ['titel = "x"'] = "did you mean 'title'",
    ['keys = { entre = print }'] = "no key 'entre'; did you mean 'enter'",
    ['outputs = { [0] = true }'] = "outputs are numbered from 1",
    ['leds = { "blue" }'] = "leds[1] must be",
    ['ui.menu { { "x", onpress = print } }'] = "item 1: there is no property 'onpress'",
    ['ui.image { "absent.png" }'] = "absent.png: No such file",
    ['ui.image { "main.lua" }'] = ": main.lua: ",
    ['ui.label { "x", font = ui.font("absent.ttf", 12) }'] = "absent.ttf: No such file",
    ['ui.qr { ("x"):rep(9000) }'] = "ui.qr: ",
  } do
    it("is named, with its line: " .. content, function()
      local message = apps.failure(apps.screen, content)
      assert.matches("^[^\n]*main.lua:1: ", message)
      assert.matches(expected, message, 1, true)
    end)
  end
end)
