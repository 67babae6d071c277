local apps = require "support.apps"

local function numbered(count)
  local list = {}
  for index = 1, count do list[index] = "item " .. index end
  return list
end

local function menu(items, model)
  return apps.screen("ui.menu { items = state.items }", model or apps.CELLS, { items = items })
end

describe("a menu's long item", function()
  local FILES = { "bracket_left_v2_0.2mm_PLA.gcode", "bracket_left_v2_0.2mm_PETG.gcode" }

  it("slides while it is current, and starts again when the cursor returns", function()
    local panel = menu(FILES)
    assert.equal(">bracket_left_v2_0.…\n bracket_left_v2_0.…", panel:text())
    assert.equal(">_v2_0.2mm_PLA.gcode\n bracket_left_v2_0.…", panel:advance(16 * 300):text())
    assert.equal(">bracket_left_v2_0.…\n bracket_left_v2_0.…", panel:press("down", "up"):text())
  end)

  it("slides under a finger", function()
    local panel = menu({ FILES[1] .. ".backup" }, apps.TOUCH)
    assert.matches("^bracket", panel:advance(5000):touch("press", 50, 10):advance(600):text())
    assert.matches("backup", panel:advance(10 * 300):text())
  end)

  it("is cut only when its name and value do not fit together", function()
    assert.equal(">IP  203.100.113.255", menu({ { "IP", value = "203.100.113.255" } }):text())
  end)
end)

describe("when a menu's list changes", function()
  it("the cursor stays on the second of two items with one name", function()
    local panel = menu({ { "Cafe", value = "ch 1" }, { "Cafe", value = "ch 11" } }):press("down")
    table.insert(panel.state.items, 1, { "Airport", value = "ch 6" })
    assert.matches(">Cafe +ch 11", panel:text())
  end)

  it("the cursor stays on an item whose value becomes that of another with its name", function()
    local panel = menu({ { "Relay", value = "a" }, { "Relay", value = "a" }, { "Relay", value = "a" } })
    panel:press("down").state.items[2].value = "b"
    assert.matches(">Relay +b", panel:text())
  end)

  it("the cursor follows an id through a new order and a new name", function()
    local panel = menu({ { "Cafe", id = 1 }, { "Cafe", id = 2 }, { "Cafe", id = 3 } }):press("down")
    panel.state.items = { { "Cafe", id = 3 }, { "Cafe", id = 1 }, { "Bar", id = 2 } }
    assert.matches(">Bar", panel:text())
  end)

  it("the cursor goes to the next item when its own is removed", function()
    local panel = menu(numbered(9)):press("down", "down", "down")
    panel.state.items = table.move(numbered(9), 5, 9, 1, {})
    assert.matches(">item 5", panel:text())
  end)

  for _, model in ipairs { apps.TOUCH, apps.CELLS } do
    it("the same rows stay in view on the " .. model, function()
      local panel = menu(numbered(20), model)
      if panel.model.touch then panel:tap("down") else panel:press("down", "down", "down", "down", "up") end
      local before = panel:text()
      for index = 1, 150 do table.insert(panel.state.items, 1, "new " .. index) end
      assert.equal(before, panel:text())
    end)

    it("a user who has not moved sees a new first item on the " .. model, function()
      local panel = menu(numbered(20), model)
      table.insert(panel.state.items, 1, "new")
      assert.matches("^ ?new", panel:text())
    end)
  end
end)

describe("a menu item", function()
  it("shows its icon before its text", function()
    local plain, with_icon = menu({ "Disk" }, apps.TOUCH), menu({ { "Disk", icon = "warning" } }, apps.TOUCH)
    assert.is_true(with_icon:find("Disk") > plain:find("Disk") + 8)
    assert.not_equal(plain:art(8, 4, 10, 20), with_icon:art(8, 4, 10, 20))
    assert.matches("#", with_icon:art(8, 4, 10, 20))
    assert.matches("item 1: .*did you mean 'warning'", apps.failure(menu, { { "Disk", icon = "warnig" } }))
  end)

  for _, value in ipairs { "0 / 0", "nil", 'require("cjson").null' } do
    it("cannot be edited while its number is " .. value, function()
      local content = 'ui.menu { { "Level", value = %s, unit = "V", on_change = set "level" } }'
      local panel = apps.screen(content:format(value), apps.CELLS):press("enter", "up")
      assert.equal(">Level           --V", panel:text())
      assert.is_nil(panel.state.level)
    end)
  end
end)

describe("a scrolling label", function()
  it("starts again when its text changes", function()
    local panel = apps.screen("ui.label { state.title, scroll = true }", apps.CELLS,
      { title = "First song with a name that is very long indeed" })
    assert.not_matches("^First", panel:advance(6000):text())
    panel.state.title = "Second track by somebody else from another album"
    assert.equal("Second track by some", panel:text())
    assert.equal("cond track by somebo", panel:advance(6 * 300):text())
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

  it("keeps working when the app removes all its items", function()
    local panel = apps.screen("ui.menu { items = state.items }", apps.CELLS,
      { items = { "a", { "b", items = { "c" } } } }):press("down", "enter")
    panel.state.items = {}
    assert.equal("", panel:press("enter", "down", "left", "right"):text())
  end)

  it("leaves out false at any level, and reports an item's place as it was written", function()
    local panel = apps.screen([[ui.menu { false, { "More", items = { "a", false, "c" } },
      on_select = set "index" }]], apps.KEYS)
    assert.equal(3, panel:press("enter", "down", "enter").state.index)
  end)

  it("uses all the height of a dialog", function()
    local panel = apps.screen('ui.dialog { ui.menu { "a", "b", "c", "d" } }', apps.CELLS)
    assert.matches("a.*b.*c.*d", panel:text())
  end)

  it("does not round a value that has no step", function()
    assert.matches("21%.5", apps.screen('ui.menu { { "T", value = 21.5, on_change = print } }'):text())
  end)
end)
