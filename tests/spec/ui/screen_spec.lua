local apps = require "support.apps"
local reading_through = require "support.reading_through"

local function repeated(count, template)
  local parts = {}
  for index = 1, count do parts[index] = template:format(index) end
  return table.concat(parts, ", ")
end

local function count_ink(art) return select(2, art:gsub("#", "")) end

describe("a tall screen", function()
  it("gets arrows by touch even if it holds only labels", function()
    local panel = apps.screen('title = "Output", ' .. repeated(20, '"line %d"'))
    assert.matches("line 20$", table.remove(reading_through.screens(panel, "down")))
  end)

  it("shows only whole rows, beside a scroll bar", function()
    local grid = "ui.grid { columns = 3, grow = 1, %s }"
    local panel = apps.screen('title = "PIN", ' .. grid:format(repeated(12, "ui.button { %d }")), apps.KEYS)
    -- Three rows of buttons end at 60, and the fourth would start at 62.
    assert.equal(0, count_ink(panel:art(0, 60, 186, 4)))
    assert.matches("^#+$", (panel:art(189, 14, 1, 49):gsub("\n", "")))
    assert.matches("^PIN\n4.*12$", panel:press("down", "down", "down"):text())
  end)

  it("shows only whole lines of a wrapped label", function()
    local content = 'title = "T", ui.label { ("word "):rep(60), wrap = true }, %s'
    local panel = apps.screen(content:format(repeated(4, "ui.button { %d }")), apps.KEYS)
    -- The fourth line ends at 54, and the screen has room for only part of a fifth.
    assert.is_true(count_ink(panel:art(0, 44, 180, 10)) > 0)
    assert.equal(0, count_ink(panel:art(0, 54, 180, 10)))
  end)

  it("does not jump over the text between two controls", function()
    local content = ('ui.button "A", %s, ui.button "B"'):format(repeated(12, '"line %d."'))
    local panel = apps.screen(content, apps.CELLS)
    for _, way in ipairs { "down", "up" } do
      local seen = table.concat(reading_through.screens(panel, way))
      for index = 1, 12 do assert.matches(("line %d."):format(index), seen, 1, true) end
    end
  end)

  it("puts its mark in the title rather than cut a line that just fits", function()
    local panel = apps.screen('title = "T", ' .. repeated(3, '"123456789012345%d"'), "LK162-12")
    assert.equal("T              ↓\n1234567890123451", panel:text())
    assert.equal("T              ↕\n1234567890123452", panel:press("down"):text())
  end)

  it("scrolls a page that is taller than the display", function()
    local content = ('ui.pages { ui.column { %s }, "Two" }'):format(repeated(8, '"p%d"'))
    local panel = apps.screen(content, apps.CELLS)
    assert.matches("p8", table.remove(reading_through.screens(panel, "down")))
  end)

  it("marks pages that wait for a key on a character display", function()
    assert.matches("One +→", apps.screen('ui.pages { "One", "Two" }', "LK162-12"):text())
  end)

  it("gets no arrows for a canvas that the app has made taller than the room", function()
    local panel = apps.screen("ui.canvas { h = 128, draw = function() end }")
    assert.has_error(function() panel:find("down") end)
  end)
end)

-- The app builds a random screen from its seed, so a failure can be replayed by that number alone.
local RANDOM_SCREEN = [[
  return ui.app { screens = { only = function(state)
    local seed, count = state.seed, 0
    local function pick(most)
      seed = (seed * 1103515245 + 12345) % (1 << 31)
      return (seed >> 8) % most + 1
    end
    local function word()
      count = count + 1
      return "w" .. count .. "."
    end
    local function words(most)
      local list = {}
      for index = 1, pick(most) do list[index] = word() end
      return table.concat(list, " ")
    end
    local kinds = {
      word,
      function() return ui.button { word() } end,
      function() return ui.label { words(12), wrap = true } end,
      function() return ui.text { words(12) } end,
      function() return ui.row { word(), ui.button { word() } } end,
      function() return ui.frame { title = word(), word(), ui.button { word() } } end,
      function() return ui.column { word(), word(), word(), grow = pick(2) - 1 } end,
    }
    local screen = { title = pick(2) == 1 and "Title", header = pick(3) == 1 and word() }
    for index = 1, pick(5) do screen[index] = kinds[pick(#kinds)]() end
    screen.footer = pick(3) == 1 and ui.button { word() }
    state.count = count
    return ui.screen(screen)
  end } }
]]

describe("any screen of text and buttons", function()
  for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS, "LK162-12", "GLT24064", "GLK12232-25" } do
    it("can be read in full on the " .. model, function()
      for seed = 1, tonumber(os.getenv("PERILUNE_SEEDS")) or 5 do
        local panel <close> = apps.launch(RANDOM_SCREEN, { model = model, state = { seed = seed } })
        reading_through.screens(panel, "up")
        local seen = table.concat(reading_through.screens(panel, "down"), "\n")
        for word = 1, panel.state.count do
          assert(seen:find("w" .. word .. ".", 1, true), ("seed %d never shows word %d"):format(seed, word))
        end
      end
    end)
  end
end)

describe("a header and a footer", function()
  local CONTENT = 'footer = ui.button { "Save", on_press = function() state.saved = true end }, '
    .. 'header = "Head", ' .. repeated(9, 'ui.toggle { "T%d" }')

  for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS } do
    it("stay in place while the rest scrolls on the " .. model, function()
      local panel = apps.screen(CONTENT, model)
      local screens = reading_through.screens(panel, "down")
      for _, screen in ipairs(screens) do assert.matches("^Head.*Save", screen) end
      for index = 1, 9 do assert.matches("T" .. index, table.concat(screens)) end
      assert.matches("T9", screens[#screens])
      if panel.model.touch then panel:tap("Save") else panel:press("enter") end
      assert.is_true(panel.state.saved)
    end)
  end

  it("scroll with the rest where they would leave it no room", function()
    local screens = reading_through.screens(apps.screen(CONTENT, "LK162-12"), "down")
    assert.matches("^Head.*T1", screens[1])
    assert.matches("T9.*Save", screens[#screens])
  end)

  it("let left and right choose in the footer without moving the text", function()
    local panel = apps.screen('footer = ui.row { ui.button "No", ui.button "Yes" }, ' .. repeated(9, '"L%d"'),
      apps.CELLS)
    assert.matches("^L3.*> +Yes", panel:press("down", "down", "right"):text())
  end)
end)

describe("back = true", function()
  local function launch(model, content)
    return apps.launch(([[return ui.app { start = "home", keymap = "4x4", screens = {
      home = function() return ui.screen { "Home" } end,
      inner = function() return ui.screen { title = "Inner", back = true, %s } end,
    } }]]):format(content or ""), { model = model, screen = "inner" })
  end

  it("goes back by a tap on the title bar, by top_left, and by a keypad's star", function()
    assert.equal("home", launch(apps.TOUCH):tap(8, 8):screen())
    assert.equal("inner", launch(apps.TOUCH):tap(200, 8):screen())
    assert.equal("home", launch(apps.KEYS):press("top_left"):screen())
    assert.equal("←Inner", launch(apps.CELLS):text())
    assert.equal("home", launch(apps.CELLS):press("*"):screen())
  end)

  it("closes a submenu first, and waits for a dialog", function()
    local panel = launch(apps.KEYS, 'ui.menu { { "More", items = { "a" } } }'):press("enter")
    assert.equal("inner", panel:press("top_left"):screen())
    assert.equal("home", panel:press("top_left"):screen())
    assert.equal("inner", launch(apps.KEYS, 'ui.dialog { "Wait" }'):press("top_left"):screen())
  end)
end)

describe("a dialog", function()
  local ASKING = [[title = "Menu", ui.menu { "Disks", "Network", "Log", "Reboot" },
    not state.closed and ui.dialog { title = "Reboot", "Shares will go offline. Reboot now?",
      ui.button "No", ui.button "Yes", on_cancel = function() state.closed = true end }]]

  it("is cancelled by top_left, or by a tap outside it but not inside", function()
    assert.is_true(apps.screen(ASKING, apps.KEYS):press("top_left").state.closed)
    assert.is_nil(apps.screen(ASKING):tap("Shares").state.closed)
    for _, place in ipairs { { 120, 2 }, { 120, 125 }, { 2, 64 }, { 237, 64 } } do
      assert.is_true(apps.screen(ASKING):tap(place[1], place[2]).state.closed)
    end
  end)

  it("leaves no pieces of what is behind it, and keeps what is clear of it", function()
    local keys, touch = apps.screen(ASKING, apps.KEYS), apps.screen(ASKING)
    assert.equal(0, count_ink(keys:art(0, 0, 12, 64) .. keys:art(180, 0, 12, 64)))
    assert.equal(0, count_ink(touch:art(0, 17, 15, 111)))
    assert.matches("^Menu\n", touch:text())
  end)

  it("stacks buttons that do not fit in a row, and scrolls to them", function()
    local panel = apps.screen([[ui.dialog { "Save?", ui.button "Overwrite", ui.button "Keep both",
      ui.button { "Cancel", on_press = function() state.cancelled = true end } }]], "LK162-12")
    assert.matches("Save%?.*Overwrite", panel:text())
    assert.matches("Keep both.*Cancel", panel:press("down", "down"):text())
    assert.is_true(panel:press("enter").state.cancelled)
  end)
end)

describe("text is cut only when it does not fit", function()
  it("beside a bar, which gives way first", function()
    local panel = apps.screen('ui.row { "Water pressure", ui.bar {} }', apps.CELLS)
    assert.matches("^Water pressure ", panel:text())
  end)

  it("in a row or grid of buttons, whose margins and equal widths give way first", function()
    local names = 'ui.button "No", ui.button "Yes", ui.button "Remind me tomorrow", ui.button "?"'
    assert.matches("Remind me tomorrow", apps.screen(("ui.row { %s }"):format(names)):text())
    assert.matches("Cappuccino large",
      apps.screen('ui.grid { ui.button "Tea", ui.button "Cappuccino large" }'):text())
  end)

  it("and a label says so even if the next line is blank", function()
    assert.equal("a…", apps.screen([[ui.label { "a\n\nb", h = 1 }]], apps.CELLS):text())
  end)
end)

describe("the lowest displays", function()
  it("show four lines, or a title and two rows of buttons, in 32 pixels", function()
    assert.equal("1\n2\n3\n4", apps.screen('"1", "2", "3", "4"', "GLK12232-25"):text())
    assert.equal("T\nA\nB", apps.screen('title = "T", ui.button "A", ui.button "B"', "GLT12232-SM"):text())
  end)

  it("scroll rather than squeeze buttons until their text breaks their border", function()
    local grid = ("ui.grid { columns = 3, grow = 1, %s }"):format(repeated(12, "ui.button { %d }"))
    assert.not_matches("12", apps.screen('title = "PIN", ' .. grid, "GLT24064"):text())
  end)
end)
