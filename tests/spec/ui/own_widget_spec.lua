local apps = require "support.apps"
local pictures = require "support.pictures"

local function launch(description, content, model)
  return apps.launch(([[
    local mine = ui.widget { %s }
    return ui.app { screens = { only = function() return ui.screen { %s } end } }
  ]]):format(description, content), { model = model or apps.TOUCH })
end

local BLOCK = [[measure = function() return 50, 30 end,
  paint = function(self, pen) pen:rectangle(0, 0, self.width, self.height) end, ]]

describe("an app's own widget", function()
  it("is laid out the same whatever its name", function()
    local function art(name)
      local description = BLOCK .. ("stretch = 'across', name = %q"):format(name)
      return launch(description, '"Text", mine {}, mine {}, mine {}, mine {}, ui.dialog { mine {}, "Sure?" }')
        :art() .. launch(description, '"Text", mine {}, mine {}, mine {}, mine {}'):art()
    end
    local expected = art("pad")
    for _, name in ipairs { "grid", "bar", "button", "column", "frame", "region", "canvas" } do
      assert.equal(expected, art(name), name)
    end
  end)

  it("joins a dialog's row of buttons if it says that it is one", function()
    local description = [[name = "link", items = "text", button = true,
      measure = function(self) return #self.text, 1 end,
      paint = function(self, pen) pen:text(0, 0, self.text) end]]
    assert.matches("Sure%?\nNo Yes", launch(description, 'ui.dialog { mine "No", mine "Yes", "Sure?" }',
      apps.CELLS):text())
  end)

  it("keeps `font` and `window` properties of its own", function()
    local description = [[name = "sign", properties = { font = "number", window = "number" },
      measure = function() return 60, 20 end, paint = function(self, pen) pen:text(0, 0, self.font) end]]
    assert.equal("7", launch(description, "mine { font = 7, window = 60 }"):text())
  end)

  describe("shows a cursor", function()
    local FIELD = [[name = "field", properties = { at = "number" }, measure = function() return 4, 1 end,
      paint = function(self, pen)
        pen:text(0, 0, "abcd")
        pen:cursor(self.at, 0)
      end]]
    local function cursor_at(at)
      return launch(FIELD, ('"Name", ui.row { "x", mine { at = %d } }'):format(at), apps.CELLS)
    end

    it("in its cell on a character display, and never outside its own box", function()
      assert.same({ x = 3, y = 1, underline = false, block = true }, cursor_at(1):status().cursor)
      assert.is_nil(cursor_at(6):status().cursor)
    end)

    it("without harm on a graphic display", function()
      assert.equal("abcd", launch(FIELD, "mine { at = 1, w = 40, h = 20 }"):text())
    end)
  end)
end)

describe("`font`", function()
  local function art(content) return apps.screen(content):art() end

  it("is taken by every widget with text", function()
    for _, template in ipairs {
      'title = "Aa", %s', 'ui.menu { "Aa", %s }', 'ui.toggle { "Aa", %s }', 'ui.number { "Aa", %s }',
      'ui.dialog { "Aa", %s }', 'ui.pages { "Aa", %s }', 'ui.text_input { "Aa", %s }',
    } do
      assert.not_equal(art(template:format("")), art(template:format('font = "large"')), template)
    end
  end)

  it("passes to the widgets inside, unless they have their own", function()
    assert.equal(art 'ui.column { ui.label { "Aa", font = "large" }, "Bb" }',
      art 'ui.column { font = "large", "Aa", ui.label { "Bb", font = "normal" } }')
  end)

  it("of an app is used by its titles and menus", function()
    local function launch_with(font)
      return apps.launch(([[return ui.app { font = %s, screens = { only = function()
        return ui.screen { title = "Aa", ui.menu { "Bb" } }
      end } }]]):format(font))
    end
    local panel = launch_with('"large"')
    assert.equal(art 'font = "large", title = "Aa", ui.menu { "Bb" }', panel:art())
    assert.not_equal(launch_with("false"):art(), panel:art())
  end)

  it("from a file also gives the large size inside the widget", function()
    local font = ("ui.font(%q, %%d)"):format(pictures.TTF)
    assert.equal(art(('ui.label { "Aa", font = %s }'):format(font:format(24))),
      art(('font = %s, ui.label { "Aa", font = "large" }'):format(font:format(16))))
  end)

  it("makes a menu's rows high enough for it", function()
    local menu = 'ui.menu { "A", "B", "C", "D", "E", "F", "G", font = %q }'
    assert.equal("A\nB", apps.screen(menu:format("large"), apps.KEYS):text())
    assert.equal("A\nB\nC\nD\nE\nF", apps.screen(menu:format("small"), apps.KEYS):text())
  end)
end)

describe("a missing reading", function()
  for _, value in ipairs { "0 / 0", "1 / 0", "-1 / 0", 'require("cjson").null' } do
    it("shows as dashes: " .. value, function()
      local panel = apps.screen((([[title = "Tank", status = V, ui.label { V }, V,
        ui.menu { { "Level", value = V, unit = "%", on_change = print } },
        outputs = { true }]]):gsub("V", value)), apps.CELLS)
      assert.equal("Tank              --\n--\n--\n>Level           --%", panel:text())
      assert.is_true(panel:status().outputs[1])
    end)
  end
end)

describe("an app's own counter", function()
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
