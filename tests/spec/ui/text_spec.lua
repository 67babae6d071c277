local apps = require "support.apps"
local fitting = require "perilune.ui.lines"
local reading_through = require "support.reading_through"

local function numbered(count, format)
  local list = {}
  for index = 1, count do list[index] = (format or "line %d"):format(index) end
  return list
end

local function numbers(panel) return (panel:text():gsub("%D+", " "):match("^ ?(.-) ?$")) end

local function log(lines, more, model)
  local content = ("ui.text { state.lines, %s }"):format(more or "")
  return apps.screen(content, model or apps.CELLS, { lines = lines })
end

describe("a text", function()
  it("wraps a string, and shows no scroller when it fits", function()
    assert.equal("The quick brown fox\njumps\n\nover",
      apps.screen([[ui.text "The quick brown fox jumps\r\n\r\nover\n"]], apps.CELLS):text())
  end)

  it("breaks Japanese between characters, but never before a full stop", function()
    local font = { measure = function(_, text) return utf8.len(text) end }
    assert.same({ "a 設定を保", "存します" }, fitting.wrap(font, "a 設定を保存します", 6))
    assert.same({ "保存しま", "す。はい" }, fitting.wrap(font, "保存します。はい", 5))
  end)

  it("moves a row by up and down, a page by left and right, and marks where there is more", function()
    local panel = log(numbered(9))
    assert.equal("line 1\nline 2\nline 3\nline 4             ↓", panel:text())
    assert.equal("line 2             ↑\nline 3\nline 4\nline 5             ↓", panel:press("down"):text())
    assert.equal("5 6 7 8", numbers(panel:press("right")))
    assert.equal("line 6             ↑\nline 7\nline 8\nline 9", panel:press("right", "down"):text())
    assert.equal("2 3 4 5", numbers(panel:press("left", "up")))
  end)

  for _, model in ipairs { apps.TOUCH, apps.KEYS, "LK162-12", "GLT12232-SM" } do
    it("shows every word of long paragraphs on the " .. model, function()
      local paragraph = table.concat(numbered(20, "w%d."), " ")
      local content = { paragraph, (paragraph:gsub("w", "x")), (paragraph:gsub("w", "y")), "END" }
      local panel = log(content, "", model)
      local seen = table.concat(reading_through.screens(panel, "down"))
      for word in (paragraph .. paragraph:gsub("w", "y") .. "END."):gmatch("[^ .]+") do
        assert.matches(word, seen, 1, true)
      end
      assert.matches("^w1%.", table.remove(reading_through.screens(panel, "up")))
    end)
  end

  it("leaves enter to the button under it", function()
    local panel = apps.screen([[ui.text { state.lines },
      ui.button { "OK", on_press = function() state.done = true end }]], apps.CELLS, { lines = numbered(9) })
    assert.equal("2 3 4", numbers(panel:press("down")))
    assert.is_true(panel:press("enter").state.done)
  end)

  it("follows the end until the user scrolls up, and again once they return", function()
    local panel = log(numbered(9), "follow = true")
    table.insert(panel.state.lines, "line 10")
    assert.equal("7 8 9 10", numbers(panel))
    table.insert(panel:press("up").state.lines, "line 11")
    assert.equal("6 7 8 9", numbers(panel))
    table.insert(panel:press("down", "down").state.lines, "line 12")
    assert.equal("9 10 11 12", numbers(panel))
  end)

  it("stays on the same lines while a log drops its oldest", function()
    local panel = log(numbered(20), "follow = true"):press("left")
    for index = 21, 23 do
      table.remove(panel.state.lines, 1)
      table.insert(panel.state.lines, "line " .. index)
      assert.equal("14 15 16 17", numbers(panel))
    end
  end)

  it("starts again at the top when it is given another text", function()
    local panel = log(table.concat(numbered(30), " ")):press("right")
    panel.state.lines = table.concat(numbered(30, "row %d"), " ")
    assert.matches("^row 1 ", panel:text())
  end)

  it("starts a wrapped Hebrew paragraph at the right, unless it has an align", function()
    local function is_at_the_right(widget)
      local panel = apps.screen(widget:format('"12 " .. ("אב "):rep(10) .. "סוף"'), apps.KEYS)
      return not panel:art(0, 11, 96, 10):find("#")
    end
    assert.is_true(is_at_the_right("ui.text { %s }"))
    assert.is_true(is_at_the_right("ui.label { %s, wrap = true }"))
    assert.is_false(is_at_the_right('ui.text { %s, align = "left" }'))
    assert.is_false(is_at_the_right('ui.text { "Hi " .. %s }'))
  end)

  it("turns its own pages on a display with no input", function()
    local panel = log(numbered(5), "", "MOS-AL162")
    local pages = {}
    for page = 1, 4 do
      pages[page] = numbers(panel)
      panel:advance(4000)
    end
    assert.same({ "1 2", "3 4", "4 5", "1 2" }, pages)
  end)

  it("reads only the lines near those in view", function()
    local panel = apps.launch([[
      local reads = 0
      local lines = setmetatable({}, {
        __len = function() return 100000 end,
        __index = function(_, index)
          reads = reads + 1
          assert(reads < 200, "it read too many lines")
          return index >= 1 and index <= 100000 and "line " .. index or nil
        end,
      })
      return ui.app { screens = { only = function()
        reads = 0
        return ui.screen { ui.text { lines, follow = true } }
      end } }]], { model = apps.CELLS })
    assert.equal("99995 99996 99997 99998", numbers(panel:press("up", "up")))
  end)

  it("shows a missing reading as dashes, and names a line that is not text", function()
    assert.equal("a\n--\n3", log({ "a", 0 / 0, 3 }):text())
    assert.matches("ui.text: line 2 must be a string or a number", apps.failure(log, { "a", {} }))
    assert.matches("one list of lines", apps.failure(apps.screen, 'ui.text { "a", "b" }'))
  end)
end)

describe("a wrapped label that does not fit", function()
  local TERMS = [[title = "Terms", ui.label { "START " .. state.words .. " END", wrap = true },
    ui.button { "Accept", on_press = function() state.accepted = true end }]]

  for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS, "LK162-12" } do
    it("can be read from its start to its end on the " .. model, function()
      local panel = apps.screen(TERMS, model, { words = table.concat(numbered(40, "word%d"), " ") })
      local screens = reading_through.screens(panel, "down")
      assert.matches("START", screens[1])
      assert.not_matches("END", screens[1])
      assert.matches("END", table.concat(screens))
      if panel.model.touch then panel:tap("Accept") else panel:press("enter") end
      assert.is_true(panel.state.accepted)
    end)
  end

  it("ends in an ellipsis if the app has fixed its height", function()
    assert.equal("one two three four…",
      apps.screen('ui.label { "one two three four five", wrap = true, h = 1 }', apps.CELLS):text())
  end)
end)
