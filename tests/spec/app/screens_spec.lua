local alerts = require "perilune.app.alerts"
local apps = require "support.apps"

describe("a screen's value", function()
  local function launch()
    return apps.launch([[local function showing(name)
        return function(_, app, value) return ui.screen { name .. " " .. tostring(value),
          ui.button { "Back", on_press = function() app:back() end },
          ui.button { "Edit", on_press = function() app:go("edit", value + 1) end } } end
      end
      return ui.app { start = "list",
        screens = { list = showing "list", detail = showing "detail", edit = showing "edit" } }]])
  end

  it("reaches its view, and is still there after going back", function()
    local panel = launch():go("detail", 7)
    assert.matches("^edit 8", panel:tap("Edit"):text())
    assert.matches("^detail 7", panel:tap("Back"):text())
    assert.matches("^list nil", panel:tap("Back"):text())
  end)

  it("is replaced by going to a screen that is current, or on the trail", function()
    local panel = launch():go("detail", 7):tap("Edit")
    assert.matches("^edit 9", panel:tap("Edit"):text())
    assert.matches("^detail false", panel:go("detail", false):text())
    assert.matches("^list", panel:tap("Back"):text())
  end)
end)

describe("app:confirm", function()
  local function launch(body, model, more)
    return apps.launch(([[return ui.app { state = { answers = {} }, %s screens = { only = function(state, app)
      local function ask(text) table.insert(state.answers, (app:confirm(text))) end
      return ui.screen { ui.button { "Go", on_press = function() %s end } }
    end } }]]):format(more or "", body), { model = model })
  end

  it("waits, and returns the answer", function()
    local panel = launch('ask("Erase the log?")'):tap("Go"):advance(60000)
    assert.matches("Erase the log%?", panel:text())
    assert.same({}, panel.state.answers)
    panel:tap("Yes"):tap("Go"):tap("No")
    assert.same({ true, false }, panel.state.answers)
    assert.equal("Go", panel:text())
  end)

  for _, model in ipairs { apps.KEYS, apps.CELLS } do
    it("begins on No, even when the same question follows a Yes, on the " .. model, function()
      local panel = launch('ask("Sure?") ask("Sure?")', model)
      assert.same({ true, false }, panel:press("enter", "right", "enter", "enter").state.answers)
    end)
  end

  it("is answered No by top_left, or by a tap outside", function()
    assert.same({ false }, launch('ask("Sure?")', apps.KEYS):press("enter", "top_left").state.answers)
    assert.same({ false }, launch('ask("Sure?")'):tap("Go"):tap(1, 1).state.answers)
  end)

  it("gives each of two handlers its own answer", function()
    local panel = launch('app:after(10, function() ask("Sure?") end) ask("Sure?")'):tap("Go")
    assert.same({ false, true }, panel:tap("No"):tap("Yes").state.answers)
  end)

  it("is answered No when the app returns to its idle screen", function()
    local panel = launch('ask("Pay?")', nil, 'idle = { after = 1000, screen = "only" },'):tap("Go")
    assert.equal("Go", panel:advance(1000):text())
    assert.same({ false }, panel.state.answers)
  end)

  it("is refused in a view, and where nobody could answer", function()
    assert.matches("main.lua:1: cannot wait here", apps.failure(apps.screen, 'app:confirm("Now?")'))
    assert.matches("main.lua:1: app:confirm: the MOS.* has no keys or touch screen", apps.failure(apps.launch,
      'return ui.app { on_start = function(_, app) app:confirm("?") end, '
      .. "screens = { a = function() return ui.screen {} end } }", { model = "MOS-AL204" }))
  end)
end)

describe("an app's defaults", function()
  local function launch(defaults, model)
    return apps.launch(([[local own = ui.screen { title = "Own", status = "mine", backlight = false,
        outputs = { [1] = false, [3] = true }, keys = { top_left = false, up = function() end } }
      return ui.app { start = "plain", state = { presses = 0 },
        defaults = function(state, app) return %s end,
        screens = { plain = function() return ui.screen { title = "Plain" } end,
          own = function() return own end } }]]):format(defaults), { model = model or apps.CELLS })
  end
  local DEFAULTS = [[{ status = "n" .. state.presses, backlight = 127, outputs = { true, state.presses < 2 },
    keys = { top_left = function() state.presses = 99 end,
      down = function() state.presses = state.presses + 1 end } }]]

  it("apply to a screen that sets none of its own", function()
    local panel = launch(DEFAULTS):press("down")
    assert.matches("Plain +n1", panel:text())
    local status = panel:status()
    assert.same({ 127, true, true }, { status.brightness, status.outputs[1], status.outputs[2] })
    assert.equal("red", launch('{ leds = { "red" } }', apps.KEYS):status().leds[1])
  end)

  it("give way to the screen's own, entry by entry", function()
    local panel = launch(DEFAULTS):go("own"):press("top_left", "down")
    assert.matches("Own +mine", panel:text())
    assert.is_false(panel:status().backlight)
    assert.same({ false, true, true }, { table.unpack(panel:status().outputs, 1, 3) })
    assert.is_false(panel:press("down"):status().outputs[2])
  end)

  it("are checked, with their line", function()
    for defaults, expected in pairs {
      ["{ titel = 1 }"] = "there is no property 'titel'",
      ["{ outputs = { [0] = true } }"] = "outputs are numbered from 1",
      ["{ keys = { upp = print } }"] = "there is no key 'upp'",
      ["5"] = "it must return a table",
    } do
      assert.matches("main.lua:4: defaults: " .. expected, apps.failure(launch, defaults), 1, true)
    end
  end)
end)

describe("many alerts", function()
  local function raising(count)
    return apps.launch(([[return ui.app { screens = { only = function() return ui.screen { "Home" } end },
      on_start = function(_, app) for n = 1, %d do app:alert("Alarm " .. n) end end }]]):format(count))
  end

  it("are all shown, in order", function()
    local panel = raising(12)
    for number = 1, 12 do
      assert.equal(tostring(number), panel:text():match("Alarm (%d+)"))
      panel:tap("OK")
    end
    assert.equal("Home", panel:text())
    assert.same({}, panel.log)
  end)

  it("lose only the oldest that is waiting when there are too many, and that is logged", function()
    local panel = raising(alerts.MOST_WAITING + 1)
    assert.same({ "too many alerts are waiting, so this one was dropped: Alarm 2" }, panel.log)
    assert.matches("Alarm 1%f[%D]", panel:text())
    assert.matches("Alarm 3%f[%D]", panel:tap("OK"):text())
  end)
end)

describe("the gesture that ends the idle state", function()
  local function typed(swallow, model)
    local panel = apps.launch(([[return ui.app { state = { pin = "" },
      idle = { after = 1000, backlight = 5, swallow = %s }, screens = { only = function(state)
        return ui.screen { ui.button { "One", on_press = function() state.pin = state.pin .. 1 end } }
      end } }]]):format(swallow), { model = model }):advance(2000)
    if model == apps.TOUCH then panel:tap("One"):tap("One") else panel:press("enter", "enter") end
    assert.equal(255, panel:status().brightness)
    return panel.state.pin
  end

  it("also acts if swallow is false", function()
    for _, model in ipairs { apps.TOUCH, apps.KEYS } do
      assert.same({ "11", "1", "1" }, { typed(false, model), typed(true, model), typed(nil, model) })
    end
  end)
end)

describe("touch calibration", function()
  for name, miss in pairs { succeeds = 0, fails = 40 } do
    it("is followed by the app's screen when it " .. name, function()
      local panel = apps.screen([[title = "Setup", ui.button { "Calibrate",
        on_press = function() state.ok = app.display:calibrate_touch() or false end }]])
      local before = panel:art()
      local x, y = panel:find("Calibrate")
      panel.emulator:touch("press", x, y)
      panel.emulator:touch("release", x, y)
      for _ = 1, 3 do
        panel.clock:advance(1000)
        local target = panel.emulator:status().target
        if target then
          panel.emulator:touch("press", target.x + miss, target.y)
          panel.emulator:touch("release", target.x + miss, target.y)
        end
      end
      assert.equal(miss == 0, panel:advance(1000).state.ok)
      assert.equal(before, panel:art())
    end)
  end
end)

describe("ui.app", function()
  it("checks expose, font and rotate", function()
    for field, expected in pairs {
      ['expose = { m = "read" }'] = "expose: state has no field 'm'",
      ['expose = { n = "rw" }'] = 'expose.n must be "read" or "write"',
      ['expose = { "n" }'] = "expose gives each state field",
      ["font = 12"] = "font must be",
      ["rotate = 45"] = "rotate must be 0, 90, 180 or 270",
    } do
      local source = ("return ui.app { state = { n = 1 }, screens = { a = print }, %s }"):format(field)
      assert.matches("main.lua:1: ui.app: " .. expected, apps.failure(apps.launch, source), 1, true)
    end
  end)

  it("gives its font to every widget", function()
    local source = "return ui.app { %s screens = { a = function() return ui.screen { %s } end } }"
    assert.equal(apps.launch(source:format("", 'ui.label { "Tea", font = "small" }')):art(),
      apps.launch(source:format('font = "small",', '"Tea"')):art())
  end)
end)
