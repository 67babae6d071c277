local apps = require "support.apps"

local function launch(fields, model, options)
  options = options or {}
  options.model = model
  return apps.launch(([[return ui.app { state = { done = "" }, %s start = "home", screens = {
    home = function(state, app)
      local function note(text) return function() state.done = state.done .. text end end
      return ui.screen { ui.button { "Act", on_press = note "act ", on_long_press = note "long " },
        keys = { up = note "up ", down = function() app:go("next") end } }
    end,
    next = function(state)
      return ui.screen { "Next", keys = { down = function() state.done = "ran on" end } }
    end } }]]):format(fields or ""), options)
end

describe("a gesture", function()
  it("does nothing if its release is lost, by touch or by key", function()
    local panel = launch(nil, apps.TOUCH)
    local x, y = panel:find("Act")
    panel:touch("press", x, y)
    panel.runner.display.link:announce("touch", { action = "release", x = x, y = y, lost = true })
    assert.equal("", panel:advance(2000).state.done)

    panel = launch(nil, apps.KEYS)
    for _, event in ipairs { { action = "press" }, { action = "release", lost = true } } do
      event.name = "enter"
      panel.runner.display.link:announce("key", event)
    end
    assert.equal("", panel:advance(2000).state.done)
  end)

  it("repeats while an arrow is held, but not into the screen that it leads to", function()
    local panel = launch(nil, apps.KEYS)
    assert.equal("up up up ", panel:hold("up", 650).state.done)
    panel.state.done = ""
    assert.same({ "next", "" }, { panel:hold("down", 2000):screen(), panel.state.done })
  end)

  it("does not reach the screen's keys through an alert", function()
    local panel = launch('on_start = function(_, app) app:alert("Hot") end,', apps.KEYS)
    assert.equal("up ", panel:press("up", "enter", "up").state.done)
  end)

  it("shows a button pressed under the finger, before any handler has run", function()
    local panel = launch(nil, apps.TOUCH)
    local before = panel:art()
    assert.not_equal(before, panel:touch("press", panel:find("Act")):art())
  end)

  it("is understood as soon as the display has restarted", function()
    local panel, restarted = launch(nil, apps.KEYS), false
    panel.runner.display:on("reset", function() restarted = true end)
    panel.emulator:power_cycle()
    assert.is_true(panel.clock:run_until(function() return restarted end, 10000))
    assert.equal("act ", panel:advance(50):press("enter").state.done)
  end)
end)

describe("the idle time-out", function()
  local IDLE = 'idle = { after = 1000, backlight = 10, screen = "home" },'

  it("dims and changes the screen, with no handler to cause a redraw", function()
    local panel = launch(IDLE, apps.KEYS):press("down"):advance(1000)
    assert.same({ 10, "Act" }, { panel:status().brightness, panel:text() })
  end)

  it("starts again at each input", function()
    local panel = launch(IDLE, apps.KEYS)
    for _ = 1, 4 do panel:advance(600):press("up") end
    assert.equal("up up up up ", panel.state.done)
  end)
end)
