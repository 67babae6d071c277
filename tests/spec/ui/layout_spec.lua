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

  it("clips what lies outside the screen, however far", function()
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

  it("lays out 50 levels of nesting, and refuses 100", function()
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

  it("scrolls after a pause, and only if it does not fit", function()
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
