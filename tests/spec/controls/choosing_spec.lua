local apps = require "support.apps"
local standalone = require "support.standalone"
local telephone = require "support.telephone"

local TABS = 'ui.tabs { "Power", false, { "Light", icon = "light" }, value = state.v, on_change = set "v" }'
local MANY_TABS = [[ui.tabs { "Overview", "Temperatures", "Ventilation", "Network", "Maintenance",
  value = state.v, on_change = set "v" }]]
local CHOICE = [[ui.choice { "Mode", choices = { "Heat", "Cool", "Off" }, value = state.v,
  on_change = set "v" }]]

describe("tabs", function()
  it("are chosen by a tap, and the chosen one stands out", function()
    local panel = apps.screen(TABS, apps.TOUCH, { v = "Power" })
    local before = panel:art()
    assert.equal("Light", panel:tap("Light").state.v)
    assert.not_equal(before, panel:art())
    assert.equal(before, panel:tap("Power"):art())
  end)

  it("are chosen by left and right, and stop at the ends", function()
    local panel = apps.screen(TABS .. ', ui.button "On"', apps.CELLS, { v = "Power" })
    assert.equal("Light", panel:press("right", "right").state.v)
    assert.matches("^ +Power +>.*Light *<", panel:text())
    assert.matches("^ +Power +%[.*Light *%]", panel:press("down"):text())
    panel = telephone.screen(TABS, { keymap = "4x3", state = { v = "Light" } })
    assert.equal("Power", panel:press("4").state.v)
  end)

  it("tell the app only of another tab", function()
    local panel = apps.screen('ui.tabs { "One", "Two", value = "One", on_change = set "told" }')
    assert.is_nil(panel:tap("One").state.told)
  end)

  it("that do not fit are all reached, each shown whole, with a sign of more", function()
    for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS } do
      local panel = apps.screen(MANY_TABS, model, { v = "Overview" })
      if model == apps.CELLS then assert.matches("→$", panel:text()) end
      for _, name in ipairs { "Temperatures", "Ventilation", "Network", "Maintenance" } do
        if panel.model.touch then panel:tap("right") else panel:press("right") end
        assert.equal(name, panel.state.v)
        assert.matches(name, panel:text())
      end
    end
  end)
end)

describe("a choice", function()
  it("is made by a tap", function()
    local panel = apps.screen(CHOICE, apps.TOUCH, { v = "Heat" })
    local function has_dot(name)
      local x, y = panel:find(name)
      local ring_centre = x - #name * 7 // 2 - 8
      return panel:art(ring_centre, y, 1, 1) == "#"
    end
    assert.same({ true, false }, { has_dot("Heat"), has_dot("Off") })
    assert.equal("Off", panel:tap("Off").state.v)
    assert.same({ false, true }, { has_dot("Heat"), has_dot("Off") })
  end)

  it("looks different and ignores taps when it is disabled", function()
    local panel = apps.screen((CHOICE:gsub("{", "{ enabled = false,", 1)), apps.TOUCH, { v = "Heat" })
    assert.equal("Heat", panel:tap("Off").state.v)
    assert.not_equal(apps.screen(CHOICE, apps.TOUCH, { v = "Heat" }):art(), panel:art())
  end)

  it("is made by enter, and not by moving past", function()
    local panel = apps.screen(CHOICE, apps.CELLS, { v = "Heat" }):press("right", "right")
    assert.equal("Heat", panel.state.v)
    assert.matches("^Mode\n %*Heat +oCool +>oOff$", panel:text())
    assert.matches("^Mode\n oHeat +oCool +>%*Off$", panel:press("enter"):text())
  end)

  it("scrolls to a choice that is beyond the screen", function()
    local panel = apps.screen([[ui.choice { "Day", on_change = set "v", choices = { "Monday mornings",
      "Tuesday mornings", "Wednesday nights", "Thursday nights", 5 } }]], apps.CELLS)
    assert.matches(">o5", panel:press("down", "down", "down", "down"):text())
    assert.equal(5, panel:press("enter").state.v)
  end)
end)

describe("a mistake is named:", function()
  for content, expected in pairs {
    ["ui.tabs {}"] = "ui.tabs: it needs at least one tab",
    ['ui.tabs { "A", "A" }'] = "ui.tabs: two tabs are named 'A'",
    ['ui.tabs { { "A", icno = "fan" } }'] = "tab 1: there is no property 'icno'; did you mean 'icon'?",
    ['ui.choice { "Mode" }'] = "ui.choice: it needs a list of choices",
    ["ui.choice { choices = { 1, {} } }"] = "choices[2] must be a string or a number, got a table",
    ['ui.button { icon = "warnign" }'] = "there is no icon 'warnign'; did you mean 'warning'?",
    ['ui.icon "missing.png"'] = "missing.png",
  } do
    it(expected, function() assert.matches(expected, apps.failure(apps.screen, content), 1, true) end)
  end
end)

describe("a compiled app", function()
  local SOURCE = [[return ui.app { state = { tab = "Mode", mode = "Off" }, screens = { only = function(state)
    local function set(field) return function(value) state[field] = value end end
    local function unlock(pin) state.mode = pin == "1" and "On" or "Off" end
    return ui.screen {
      ui.tabs { { "Mode", icon = "fan" }, "PIN", value = state.tab, on_change = set "tab" },
      state.tab == "PIN" and ui.keypad { length = 1, on_done = unlock } or ui.row { grow = 1,
        ui.choice { choices = { "Off", "On" }, value = state.mode, on_change = set "mode" },
        ui.gauge { value = state.mode == "On" and 80 or 0 },
      },
      outputs = { state.mode == "On" },
    } end } }]]

  it("has tabs, a choice, a gauge, an icon and a keypad by touch", function()
    local twins <close> = standalone.twins(standalone.compile(SOURCE))
    assert.is_true(twins:tap("On"):tap("Off"):tap("PIN"):tap("1"):tap("Mode").panel:status().outputs[1])
  end)

  it("has them by keys", function()
    local twins <close> = standalone.twins(standalone.compile(SOURCE, { model = apps.KEYS }))
    assert.is_true(twins:press("right", "down", "up", "up", "enter").panel:status().outputs[1])
  end)
end)

describe("a radio button on the lowest display", function()
  it("has a whole ring, which the focus does not invert", function()
    local panel = apps.screen('ui.choice { choices = { "A", "B" }, value = "B" }', "GLK12232-25")
    local x = panel:find("B")
    panel:assert_art([[
      ..###..
      .#...#.
      #.###.#
      #.###.#
      #.###.#
      .#...#.
      ..###..
    ]], x - 14, 1)
  end)
end)

describe("a choice on a screen of one row", function()
  it("has a name that the user can scroll to", function()
    local panel = apps.screen('title = "T", ' .. CHOICE, "LK162-12", { v = "Heat" })
    assert.matches("Heat", panel:text())
    assert.matches("Mode", panel:press("up"):text())
  end)
end)

describe("a screen that starts with a choice", function()
  it("opens on the chosen button, so that it is in view and enter changes nothing", function()
    local content = 'ui.choice { choices = { "First one", "Second one", "Third one" }, value = state.v, '
    local panel = apps.screen(content .. 'on_change = set "v" }', "LK162-12", { v = "Third one" })
    assert.matches(">%*Third one", panel:text())
    assert.equal("Third one", panel:press("enter").state.v)
  end)
end)

describe("a low toggle", function()
  it("keeps its switch clear of its border", function()
    local panel = apps.screen('ui.toggle { value = true, x = 0, y = 0, w = 60, h = 12 }', "GLT24064")
    local column = panel:art(40, 0, 1, 12):gsub("%s", "")
    assert.equal("#.########.#", column)
  end)
end)
