local apps = require "support.apps"
local graphics = require "perilune.graphics"
local icons = require "perilune.ui.icons"
local telephone = require "support.telephone"

--- The first and last rows and columns that have ink, in art of "#" and ".".
local function ink(art)
  local box, y = { left = math.huge, right = 0 }, 0
  for row in art:gmatch("%S+") do
    y = y + 1
    if row:find("#") then
      box.top, box.bottom = box.top or y, y
      box.left, box.right = math.min(box.left, row:find("#")), math.max(box.right, row:match(".*()#"))
    end
  end
  return box
end

describe("no reading", function()
  for _, name in ipairs { "bar", "gauge", "slider", "number", "digits", "qr" } do
    it("shows as dashes in a " .. name .. ", and the outputs stay on", function()
      local takes_text = name == "digits" or name == "qr"
      local content = ("ui.%s { %sstate.v }"):format(name, takes_text and "" or "value = ")
      for _, model in ipairs { apps.TOUCH, apps.CELLS } do
        local panel = apps.screen(content .. ", outputs = { true }", model, { v = 0 })
        local at_zero = panel:art()
        for _, value in ipairs { 0 / 0, 1 / 0, -1 / 0, false } do
          panel.state.v = value or nil
          assert.matches("--", panel:advance(0):text(), 1, true)
          assert.not_equal(at_zero, panel:art())
          assert.is_true(panel:status().outputs[1])
        end
      end
    end)
  end

  it("is shown when an end of the scale is missing", function()
    for _, name in ipairs { "bar", "gauge" } do
      local panel = apps.screen("ui." .. name .. " { value = 5, max = 0 / 0 }", apps.CELLS)
      assert.matches("^ +%-%-$", panel:text():match("[^\n]*$"))
    end
  end)

  it("leaves a chart to find its own scale, however large the values", function()
    local function chart(properties) return apps.screen("ui.chart { " .. properties .. " }"):art() end
    assert.equal(chart("values = { 1, false, 3 }"), chart("values = { 1, 1 / 0, 3 }, max = 0 / 0"))
    assert.not_equal(chart(""), chart("values = { -1.7e308, 1.7e308, math.mininteger }"))
  end)

  it("is recognised in digits after string.format", function()
    assert.matches("^%-%-°C$", apps.screen('ui.digits { ("%.1f°C"):format(0 / 0) }'):text():match("[^\n]*$"))
    assert.matches("info", apps.screen('ui.digits "info"'):text())
  end)
end)

describe("a figure in a narrow box", function()
  for _, name in ipairs { "gauge", "number" } do
    it("is whole or absent in a " .. name, function()
      local content = ('ui.%s { "Fan", value = 12567, max = 20000, unit = " rpm", w = state.w, h = state.h }')
      for model, box in pairs { [apps.CELLS] = { 1, 20, 1, 2 }, [apps.TOUCH] = { 70, 180, 10, 26 } } do
        local panel, text = apps.screen(content:format(name), model), nil
        for w = box[1], box[2], box[3] do
          panel.state.w, panel.state.h = w, box[4]
          text = panel:text()
          assert.equal("12567", text:match("%d+") or "12567")
          if w >= (model == apps.CELLS and 7 or 110) then assert.matches("12567", text) end
        end
        assert.matches("12567 rpm", text)
      end
    end)
  end

  it("leaves a gauge its name, on the line of the bar", function()
    local panel = apps.screen('ui.gauge { "Fan", value = 20000, max = 20000, w = 7, h = 2 }', apps.CELLS)
    assert.matches("20000\nFan ###", panel:text())
  end)

  it("is refused with the limit that it broke, if both limits do not fit", function()
    local number = 'ui.number { "N", value = 0, min = -1000000, max = 1000000 }'
    local panel = telephone.screen(number, { model = "LK162-12", keymap = "4x3" })
    assert.matches("max 1000000", telephone.type(panel, "2000000#"):text())
    panel = apps.screen('ui.number { "N", value = 0, min = -5000, max = 5000 }', "GLT12232-SM"):tap("N")
    assert.matches("min %-5000", telephone.type(panel, "-9999"):tap("OK"):text())
  end)
end)

describe("big digits", function()
  local function height(text, model)
    local box = ink(apps.screen(("ui.digits { %q, h = %d }"):format(text, model and 2 or 40), model):art())
    return box.bottom - box.top + 1
  end

  for _, text in ipairs { "+8", "−8", "±8", "$8", "-€8", "£-8", "CHF 8" } do
    it("keep their size in " .. text, function()
      assert.equal(40, height(text))
      assert.equal(16, height(text, apps.CELLS))
    end)
  end

  it("draw a comma that is not a point", function()
    for _, h in ipairs { 12, 40 } do
      local function art(text) return apps.screen(("ui.digits { %q, h = %d }"):format(text, h)):art() end
      assert.not_equal(art("1.5"), art("1,5"))
    end
  end)

  it("draw a plus that is not a minus", function()
    assert.not_equal(apps.screen('ui.digits "-8"'):art(), apps.screen('ui.digits "+8"'):art())
  end)
end)

describe("a gauge", function()
  --- The box of the pointer: what differs from a gauge with no reading, away from the text.
  local function pointer(value)
    local function art(v) return apps.screen("ui.gauge { value = state.v }", apps.TOUCH, { v = v }):art() end
    local empty = art(nil)
    return ink((art(value):gsub("()#", function(at)
      local x, y = (at - 1) % 241, (at - 1) // 241
      local in_text = math.abs(x - 120) < 40 and y > 80
      return (in_text or empty:sub(at, at) == "#") and "." or "#"
    end)))
  end

  it("points left at its minimum, up in the middle and right at its maximum, and no further", function()
    local low, middle, high = pointer(0), pointer(50), pointer(100)
    assert.is_true(low.right < 40 and high.left > 200 and low.top == high.top)
    assert.is_true(middle.left < 120 and middle.right > 120 and middle.bottom < 40)
    assert.same(high, pointer(500))
  end)

  it("moves a unit that has no room in the dial to after its name", function()
    local panel = apps.screen('ui.gauge { "Fan", value = 2400, max = 3000, unit = " rpm", w = 70 }')
    assert.matches("2400\n.*Fan %(rpm%)", panel:text())
  end)

  it("is a bar on a character display, and rounds to suit its scale", function()
    assert.matches("^Tank #+%-+ +50%%$", apps.screen('ui.gauge { "Tank", value = 50, unit = "%", h = 1 }',
      apps.CELLS):text())
    assert.matches(" 2%.35\n", apps.screen("ui.gauge { value = 2.3456, max = 5 }", apps.CELLS):text())
  end)
end)

describe("icons", function()
  it("are over thirty, and no two look alike on either kind of display", function()
    local seen, count = {}, 0
    for name, art in pairs(icons.all()) do
      assert.same({ 11, 11 }, { art.canvas:size() })
      for _, look in ipairs { art.canvas:art(), art.rows } do
        assert.is_nil(seen[look], name)
        seen[look] = name
      end
      count = count + 1
    end
    assert.is_true(count > 30)
  end)

  it("are drawn in a cell, at their own size, or at a whole multiple of it", function()
    apps.screen('ui.icon { "tick", x = 0 }', apps.CELLS)
      :assert_art(".....\n....#\n...##\n#.##.\n###..\n.#...")
    local tick = icons.all().tick.canvas
    apps.screen('ui.icon { "tick", x = 0 }'):assert_art(tick:art())
    apps.screen('ui.icon { "tick", x = 0, h = 33 }'):assert_art(tick:scaled(3):art())
  end)

  it("may be files, which shrink to suit the text", function()
    local square = graphics.canvas(64, 64)
    square:fill(0, 0, 64, 64)
    local box = ink(apps.screen('ui.icon "a.pbm"', apps.TOUCH, nil, { ["a.pbm"] = square:pbm() }):art())
    assert.equal(16, box.right - box.left + 1)
  end)

  it("go on buttons, and one that stands alone is tapped by its name", function()
    local panel = apps.screen('ui.button { icon = "home", on_press = function() state.home = true end }')
    assert.not_equal(apps.screen("ui.button {}"):art(), panel:art())
    assert.is_true(panel:tap("home").state.home)
  end)
end)

describe("an arrow that cannot be used", function()
  it("is hollow", function()
    local panel = apps.screen('ui.menu { "a", "b", "c", "d", "e", "f", "g", "h" }')
    local x, y = panel:find("up")
    panel:assert_art([[
      .....#.....
      ....#.#....
      ...#...#...
      ..#.....#..
      .#.......#.
      ###########
    ]], x - 5, y - 3)
  end)
end)

describe("font", function()
  for _, content in ipairs {
    'button { "Ab"', 'toggle { "Ab"', 'number { "Ab"', 'text_input { "Ab"', 'keypad { "Ab"', 'tabs { "Ab"',
    'choice { choices = { "Ab" }', 'gauge { "Ab"', 'digits { "1Ab", h = 30',
  } do
    it("changes the text of a " .. content:match("%S+"), function()
      local function art(font)
        return apps.screen(("ui.%s, font = %q }"):format(content, font), apps.KEYS):art()
      end
      assert.not_equal(art("normal"), art("small"))
    end)
  end
end)
