local apps = require "support.apps"
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"

describe("a number editor", function()
  local NUMBER = [[ui.number { "Offset", value = state.v, min = -50, max = 50, step = 0.1, unit = "°C",
    on_change = set "v" }]]

  it("steps through zero without rounding dust", function()
    local panel = apps.screen(NUMBER, apps.TOUCH, { v = 0.2 })
    assert.matches(" 0.0°C", panel:tap("-"):tap("-"):text())
    assert.equal(-0.3, panel:tap("-"):tap("-"):tap("-").state.v)
  end)

  it("speeds up while held, and stops at its limit", function()
    local panel = apps.screen(NUMBER, apps.TOUCH, { v = 0 })
    assert.equal(0.4, panel:hold("+", 1000).state.v)
    assert.equal(50, panel:hold("+", 9000).state.v)
  end)

  it("is edited a figure at a time by keys", function()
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

  it("takes text from the arrows", function()
    local panel = apps.screen(INPUT, apps.KEYS, { v = "" })
    assert.equal("BD", panel:press("enter", "up", "up", "right", "up", "up", "enter").state.v)
    assert.equal("BD", panel:press("enter", "left", "top_left").state.v)
  end)

  it("can keep a secret and offer only some characters", function()
    local panel = apps.screen(INPUT, apps.TOUCH, { v = "", secret = true, characters = "1234567890" })
    assert.matches("**_", panel:tap("Name:"):tap("4"):tap("2"):text(), 1, true)
    assert.not_matches("Space", panel:text())
    assert.matches("Name: +%*%*$", panel:tap("OK"):text())
    assert.equal("42", panel.state.v)
  end)
end)

describe("a menu", function()
  local MENU = [[ui.menu { on_select = function(index) state.selected = index end,
    { "Sound", value = state.sound, on_change = set "sound" },
    { "More", items = {
      { "Level", value = state.level, min = 0, max = 2, on_change = set "level" },
      { "Speed", value = state.speed, choices = { "Slow", "Fast" }, on_change = set "speed" },
    } },
    "Three", "Four", "Five", "Six", "Seven" }]]
  local function launch(model)
    return apps.screen(MENU, model, { sound = false, level = 1, speed = "Slow" })
  end

  it("works by keys", function()
    local panel = launch(apps.CELLS):press("enter", "down", "right", "enter", "up", "up", "enter")
    assert.equal(" ←More\n>Level             2\n Speed          Slow", panel:text())
    panel:press("down", "enter", "left", "down", "down", "down", "enter")
    assert.same({ sound = true, level = 2, speed = "Fast", selected = 5 }, panel.state)
    assert.equal(" More             →↑\n Three\n Four\n>Five              ↓", panel:text())
  end)

  it("works by touch", function()
    local panel = launch(apps.TOUCH):tap("Sound"):tap("More"):tap("-"):tap("Speed"):tap("More")
    panel:tap("down"):tap("Seven")
    assert.same({ sound = true, level = 0, speed = "Fast", selected = 7 }, panel.state)
  end)

  it("reads only the items in view", function()
    local panel = apps.screen([[ui.menu { items = setmetatable({}, {
      __len = function() return 10000 end,
      __index = function(_, index) state.deepest = math.max(state.deepest, index) return "Item " .. index end,
    }) }]], apps.CELLS, { deepest = 0 })
    assert.equal(4, panel.state.deepest)
  end)

  it("survives losing its items from under the cursor", function()
    local panel = apps.screen("ui.menu { items = state.items }", apps.CELLS,
      { items = { "a", { "b", items = { "c" } } } }):press("down", "enter")
    panel.state.items = {}
    assert.equal("", panel:press("enter", "down", "left", "right"):text())
  end)
end)

describe("a dialog", function()
  local DIALOG = [[ui.button { "Under", on_press = error }, keys = { up = error },
    not state.answer and ui.dialog { "Sure?", ui.button { "No" },
      ui.button { "Yes", on_press = function() state.answer = "yes" end } }]]

  it("takes all input until it goes", function()
    assert.equal("yes", apps.screen(DIALOG):tap(120, 10):tap("Yes").state.answer)
    local panel = apps.screen(DIALOG, apps.CELLS):press("up", "right", "enter")
    assert.matches("^> +Under +<$", panel:text())
  end)
end)

describe("pages", function()
  it("turn by the clock and by hand", function()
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
  it("are shared, and a ninth degrades to something readable", function()
    local panel = apps.screen('ui.bar { value = 42 }, "àáâãåæçèéê", ui.button "OK"', apps.CELLS)
    assert.equal(panel.runner.frame:canvas():art(), panel:art())
    local lit, blank = 0, graphics.canvas(5, 8):art()
    for column = 0, 9 do lit = lit + (panel:art(5 * column, 8, 5, 8) ~= blank and 1 or 0) end
    assert.equal(10, lit)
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

  it("animate at their own pace, and rest when told to", function()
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

describe("a widget of the app's own", function()
  it("measures, paints, remembers and takes both kinds of input", function()
    local source = [[
      local counter = ui.widget {
        name = "counter", items = "text", properties = { by = "number" }, defaults = { by = 1 },
        memory = { count = 0 },
        measure = function(self) return 10 * self.theme.line, self.theme.line end,
        paint = function(self, pen) pen:text(0, 0, self.text .. self.memory.count) end,
        press = function(self) self.memory.count = self.memory.count + self.by end,
      }
      return ui.app { screens = { only = function() return ui.screen { counter { "n=", by = 2 } } end } }]]
    assert.equal("n=4", apps.launch(source):tap("n="):tap("n="):text())
    assert.equal("n=2", apps.launch(source, { model = apps.CELLS }):press("enter"):text())
  end)
end)

describe("a menu", function()
  it("leaves out false at any level, and reports an item's place as it was written", function()
    local panel = apps.screen([[ui.menu { false, { "More", items = { "a", false, "c" } },
      on_select = set "index" }]], apps.KEYS)
    assert.equal(3, panel:press("enter", "down", "enter").state.index)
  end)

  it("takes the room there is in a dialog", function()
    local panel = apps.screen('ui.dialog { ui.menu { "a", "b", "c", "d" } }', apps.CELLS)
    assert.matches("a.*b.*c.*d", panel:text())
  end)

  it("does not round a value that has no step", function()
    assert.matches("21%.5", apps.screen('ui.menu { { "T", value = 21.5, on_change = print } }'):text())
  end)
end)

describe("a mistake is named with its line:", function()
  for content, expected in pairs {
    ['ui.button { id = 7 }, ui.button { id = 7 }'] = "ui.button: another widget has the id '7' too",
    ['ui.menu { ui.button "x" }'] = "ui.menu: item 1: it is a widget",
    ['ui.label { "x", font = ui.font("main.lua", 0) }'] = "main.lua: a font's size must be",
    ['ui.app { screens = { a = print }, model = "GLX" }'] = "ui.app: unknown model 'GLX'",
    ['ui.widget { name = "w", build = print, properties = { visible = "boolean" } }'] =
      "ui.widget: 'visible' is taken",
  } do
    it(expected, function()
      assert.matches("main.lua:1: " .. expected, apps.failure(apps.screen, content), 1, true)
    end)
  end
end)
