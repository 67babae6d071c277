local apps = require "support.apps"

local COUNTER = [[ui.button { "Count", on_press = function() state.n = state.n + 1 end,
  on_long_press = state.long and function() state.held = true end }]]

describe("by touch", function()
  it("a button looks pressed under the finger, and acts on release", function()
    local panel = apps.screen(COUNTER, apps.TOUCH, { n = 0 })
    local resting, x, y = panel:art(), panel:find("Count")
    assert.not_equal(resting, panel:touch("press", x, y):art())
    assert.equal(0, panel.state.n)
    assert.equal(resting, panel:touch("release", x, y):art())
    assert.equal(1, panel.state.n)
  end)

  it("sliding off cancels, and sliding on does not press", function()
    local panel = apps.screen(COUNTER, apps.TOUCH, { n = 0 })
    local resting, x, y = panel:art(), panel:find("Count")
    assert.equal(resting, panel:touch("press", x, y):touch("drag", x, 100):art())
    panel:touch("release", x, 100):drag(x, 100, x, y)
    assert.equal(0, panel.state.n)
  end)

  it("a long press replaces the short one", function()
    local panel = apps.screen(COUNTER, apps.TOUCH, { n = 0, long = true }):hold("Count")
    assert.same({ 0, true }, { panel.state.n, panel.state.held })
    assert.equal(1, panel:tap("Count").state.n)
  end)

  it("a touch that is never released presses nothing", function()
    local panel = apps.screen(COUNTER, apps.TOUCH, { n = 0 })
    local resting = panel:art()
    assert.equal(resting, panel:touch("press", panel:find("Count")):advance(60000):art())
    assert.equal(0, panel.state.n)
  end)

  it("a slider follows the finger past its ends, in exact steps", function()
    local panel = apps.screen([[ui.slider { x = 20, y = 0, w = 112, value = state.v, min = -1, max = 1,
      step = 0.1, on_change = set "v" }]], apps.TOUCH, { v = 0 })
    assert.equal(0.3, panel:tap(91, 10).state.v)
    assert.equal("1.0", tostring(panel:drag(91, 10, 239, 120).state.v))
    assert.equal(-1, panel:drag(91, 10, 0, 0).state.v)
  end)

  it("a region reports from its own corner", function()
    local panel = apps.screen([[ui.region { x = 100, y = 50, w = 40, h = 40,
      on_press = function(x, y) table.insert(state, "press " .. x .. " " .. y) end,
      on_drag = function(x, y) table.insert(state, "drag " .. x .. " " .. y) end,
      on_release = function(x, y) table.insert(state, "release " .. x .. " " .. y) end }]])
    panel:tap(10, 10):touch("press", 105, 56):touch("drag", 90, 60):touch("release", 90, 60)
    assert.same({ "press 5 6", "drag -10 10", "release -10 10" }, panel.state)
  end)

  it("a disabled button does nothing", function()
    local panel = apps.screen('ui.button { "No", enabled = false, on_press = error }')
    assert.equal(panel:art(), panel:touch("press", panel:find("No")):art())
    panel:touch("release", panel:find("No"))
  end)
end)

describe("by keys", function()
  local GRID = [[ui.grid { columns = 3, (function()
    local buttons = {}
    for i = 1, 6 do buttons[i] = ui.button { i, on_press = function() state.last = i end } end
    return buttons
  end)() }]]

  for _, model in ipairs { apps.KEYS, apps.CELLS, "GLK240128-25" } do
    it("the focus moves by position on the " .. model, function()
      local panel = apps.screen(GRID, model)
      assert.equal(5, panel:press("right", "down", "enter").state.last)
      assert.equal(5, panel:press("down", "enter").state.last)
      assert.equal(3, panel:press("right", "up", "enter").state.last)
      assert.equal(4, panel:press("right", "enter").state.last)
    end)
  end

  it("arrows repeat while held, and enter does not", function()
    local slider = apps.screen('ui.slider { value = state.v, on_change = set "v" }', apps.KEYS, { v = 0 })
    assert.equal(7, slider:hold("right", 1050).state.v)
    assert.equal(7, slider:advance(5000).state.v)
    assert.equal(1, apps.screen(COUNTER, apps.KEYS, { n = 0 }):hold("enter", 3000).state.n)
  end)

  it("a long press replaces the short one", function()
    local panel = apps.screen(COUNTER .. ', long_keys = { up = function() state.up = true end }',
      apps.KEYS, { n = 0, long = true })
    assert.same({ n = 0, long = true, held = true, up = true }, panel:hold("enter"):hold("up").state)
    assert.equal(1, panel:press("enter").state.n)
  end)

  it("a screen's own keys come first", function()
    local panel = apps.screen(COUNTER .. ', keys = { enter = function() state.n = -1 end }',
      apps.KEYS, { n = 5 })
    assert.equal(-1, panel:press("enter").state.n)
  end)

  it("a matrix key answers to its letter and to its name in the keymap", function()
    local panel = apps.launch([[return ui.app { keymap = { Y = "help" }, screens = { only = function(state)
      return ui.screen { keys = {
        help = function() table.insert(state, "help") end, C = function() table.insert(state, "C") end,
      } } end } }]], { model = apps.CELLS })
    assert.same({ "help", "C", "help" }, panel:press("Y", "C", "help", "D").state)
  end)

  it("the focus goes to a neighbour when its widget disappears", function()
    local panel = apps.screen([[ui.button "A", ui.button "B",
      not state.gone and ui.button { "C", on_press = function() state.gone = true end }]], apps.CELLS)
    assert.matches("> +B +<", panel:press("down", "down", "enter"):text())
  end)
end)
