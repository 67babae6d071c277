local file = require "perilune.util.file"
local standalone = require "support.standalone"
local summary = require "perilune.standalone.compiler.summary"

local SEVEN = "GLK19264A-7T-1U"

local function app(state, widgets, more)
  return ("return ui.app { state = %s, %s screens = { home = function(state, app) "
    .. "return ui.screen { %s } end } }"):format(state, more or "", widgets)
end

local function twins_of(source, how) return standalone.twins(standalone.compile(source, how)) end

local COUNTER = app("{ n = 0 }", [[
  ui.label { "n is " .. state.n },
  ui.row {
    ui.button { "More", on_press = function() state.n = (state.n + 1) % 3 end },
    ui.button { "Zero", on_press = function() state.n = 0 end },
  }]])

describe("a compiled button", function()
  it("looks pressed, acts as the finger lifts, and is cancelled by sliding off", function()
    local twins <close> = twins_of(COUNTER)
    local before, x, y = twins.panel:canvas(), twins.live:find("More")
    twins:touch("press", x, y)
    assert.is_false(before == twins.panel:canvas())
    twins:touch("release", x, y):touch("press", x, y):touch("release", twins.live:find("Zero"))
    assert.matches("n is 1", twins.panel:text())
  end)

  it("recovers from a release that the panel never sent", function()
    local twins <close> = twins_of(COUNTER)
    local panel, before = twins.panel, twins.panel:canvas()
    panel:inject("lose_release")
    standalone.tap(panel, twins.live:find("More"))
    standalone.tap(panel, 5, 5)
    assert.is_true(before == panel:canvas())
    twins:tap("More")
  end)

  it("can act at a touch instead, and then the release presses nothing that has appeared", function()
    local compiled = standalone.compile(COUNTER, { buttons = "press" })
    local twins <close> = standalone.twins(compiled)
    twins.panel:touch("press", twins.live:find("More"))
    assert.matches("n is 1", twins.panel:text())
    twins.panel:touch("release", twins.live:find("More"))
    assert.matches("n is 1", twins.panel:text())
    assert.matches("no pressed look", summary.summary(compiled))
  end)

  it("redraws only what changed", function()
    local compiled = standalone.compile(COUNTER, { buttons = "press" })
    local twins <close> = standalone.twins(compiled)
    twins.panel:write(compiled.model:encode("draw_pixel", 239, 0))
    standalone.tap(twins.panel, twins.live:find("More"))
    assert.matches("n is 1", twins.panel:text())
    assert.is_true(twins.panel:canvas():get(239, 0))
  end)
end)

describe("a compiled app", function()
  it("has menus, dialogs and number editors, by touch and by keys", function()
    local source = app("{ level = 1, asking = false }", [[
      ui.menu { { "Reset", on_press = function() state.asking = true end }, { "More", items = { "One" } } },
      ui.number { "Level", value = state.level, min = 0, max = 2,
        on_change = function(n) state.level = n end },
      state.asking and ui.dialog { "Sure?",
        ui.button { "Yes", on_press = function() state.level, state.asking = 0, false end } }]])
    local touch <close> = twins_of(source)
    touch:tap("+"):tap("More"):tap("More"):tap("Reset"):tap("Yes")
    assert.equal(0, touch.live.state.level)
    local keys <close> = twins_of(source, { model = SEVEN })
    keys:press("enter", "enter", "down", "enter", "left", "down", "right", "right")
    assert.equal(2, keys.live.state.level)
  end)

  it("scrolls a tall screen to its focus", function()
    local twins <close> = twins_of(app("{}", ('ui.button { "Go" }, '):rep(7)), { model = SEVEN })
    twins:press("down", "down", "down", "down", "down", "down", "up", "up", "up", "up")
  end)

  it("holds an output for as long as a region is touched", function()
    local twins <close> = twins_of(app("{ on = false }", [[
      ui.region { x = 0, y = 0, w = 50, h = 50, on_press = function(x, y) state.on = true end,
        on_release = function() state.on = false end },
      outputs = { state.on }]]))
    twins:touch("press", 10, 10)
    assert.is_true(twins.panel:status().outputs[1])
    twins:touch("release", 200, 100)
    assert.is_false(twins.panel:status().outputs[1])
  end)

  it("gives a touch to the topmost of overlapping widgets", function()
    local twins <close> = twins_of(app('{ hit = "" }', [[
      ui.label { state.hit },
      ui.region { x = 0, y = 0, w = 240, h = 128, on_press = function() state.hit = "outer" end },
      ui.button { "In", x = 90, y = 60, w = 50, on_press = function() state.hit = "inner" end }]]))
    assert.matches("inner", twins:tap("In").panel:text())
    assert.matches("outer", twins:tap(89, 70).panel:text())
  end)

  it("beeps, and tells a listening host a line that cannot become a command", function()
    local twins <close> = twins_of(app("{}", [[
      keys = { enter = function() app:beep(440, 50) app:notify("þ\254X ring") end }]]), { model = SEVEN })
    twins:press("enter")
    assert.equal(440, twins.panel:status().buzzer)
    assert.equal("þ\254X ring\n", twins.panel:read())
  end)

  it("runs on_start at power-up, and timers and timed alerts as delays", function()
    local compiled = standalone.compile(app('{ text = "Hello" }', [[ui.label { state.text },
      ui.button { "Save", on_press = function() app:alert("Saved", { ms = 500 }) end }]],
      'on_start = function(state, app) app:after(2500, function() state.text = "Ready" end) end,'))
    local twins <close> = standalone.twins(compiled)
    assert.matches("Hello", twins.panel:text())
    assert.matches("Ready", twins:wait(2500).panel:text())
    assert.matches("Saved", twins:tap("Save").panel:text())
    assert.not_matches("Saved", twins:wait(500).panel:text())
    assert.matches("main.lua:3: the timer becomes a delay", summary.summary(compiled))
  end)

  it("leaves an LED alone until a screen sets it, as the live app does", function()
    local twins <close> = twins_of(app("{ on = false }", [[
      keys = { enter = function() state.on = not state.on end },
      leds = state.on and { "green" } or nil, backlight = state.on and 40 or nil]]), { model = SEVEN })
    assert.equal("yellow", twins.panel:status().leds[1])
    assert.equal("green", twins:press("enter").panel:status().leds[1])
    assert.equal("off", twins:press("enter").panel:status().leds[1])
  end)

  it("keeps apart states that differ only in which tables are shared", function()
    local twins <close> = twins_of(app("{ a = { false }, b = { false } }", [[
      ui.label { tostring(state.a[1]) .. " " .. tostring(state.b[1]) },
      keys = {
        left = function() state.b = state.a end,
        right = function() state.b = { state.a[1] } end,
        enter = function() state.a[1] = not state.a[1] end,
      }]]), { model = SEVEN })
    assert.matches("true true", twins:press("left", "enter").panel:text())
    assert.matches("false true", twins:press("right", "enter").panel:text())
  end)

  it("lets state point at the app's constants, and on_start keep the app", function()
    local twins <close> = twins_of('local TEA, saved = { name = "Tea" }\n' .. app("{}", [[
      ui.label { state.drink == TEA and TEA.name or "Nothing" },
      keys = { enter = function() state.drink = TEA saved:beep() end }]],
      "on_start = function(_, app) saved = app end,"), { model = SEVEN })
    assert.matches("Tea", twins:press("enter").panel:text())
  end)

  it("starts each handler with its view's variables afresh", function()
    local twins <close> = twins_of([[
      return ui.app { state = { n = 0 }, screens = { home = function(state)
        local n = state.n
        local function add(by) return function() n = n + by state.n = n % 5 end end
        return ui.screen { ui.label { n }, keys = { up = add(1), down = add(2) } }
      end } }]], { model = SEVEN })
    assert.matches("4", twins:press("down", "down").panel:text())
  end)

  it("goes through tables in key order, even as they are cleared", function()
    local panel = standalone.boot(standalone.compile([[
      local left, seen = { z = 1, a = 2, m = { y = 1, b = { 1, 2 } }, 7, [false] = 0 }, ""
      local json = require("cjson").encode(left.m)
      for key in next, left do
        left[key] = nil
        seen = seen .. tostring(key) .. (next(left) == nil and "." or ",")
      end
      ]] .. app("{}", "ui.label { seen }, ui.label { json }")))
    assert.matches('1,a,m,z,false%.%s+{"b":%[1,2%],"y":1}', panel:text())
  end)

  it("lets a region name coordinates that it does not use", function()
    local twins <close> = twins_of(app("{ x = 0 }",
      "ui.label { state.x }, ui.region { x = 0, y = 0, on_press = function(x, y) state.x = 1 end }"))
    assert.matches("1", twins:tap(9, 9).panel:text())
  end)

  it("draws the app's own widgets and canvases from state", function()
    local twins <close> = twins_of([[
      local dot = ui.widget { name = "dot", memory = { x = 0 }, measure = function() return 20, 9 end,
        paint = function(self, pen) pen:fill(self.memory.x, 0, 4, 4) end,
        press = function(self) self.memory.x = (self.memory.x + 4) % 12 end }
      ]] .. app("{ r = 3 }", [[dot {}, keys = { up = function() state.r = 12 - state.r end },
        ui.canvas { draw = function(canvas) canvas:circle(20, 20, state.r) end }]]), { model = SEVEN })
    twins:press("enter", "up", "enter", "up", "enter")
  end)
end)

describe("what moves by itself", function()
  local MOVING = app("{ on = true, asking = false }", [[
    state.on and ui.label { "Ёлка: a line that is far too long to fit on the screen at once", scroll = true },
    state.on and ui.animation { "spinner.gif" },
    state.asking and ui.dialog { "Sure?",
      ui.button { "No", on_press = function() state.asking = false end } },
    keys = { enter = function() state.on = not state.on end, up = function() state.asking = true end }]])

  local function compile(source, firmware, quirks)
    local files = { ["spinner.gif"] = assert(file.read("apps/gallery/spinner.gif")) }
    return standalone.compile(source, { model = SEVEN, firmware = firmware, quirks = quirks, files = files })
  end

  local function moves(panel)
    local before = panel:canvas()
    panel.clock:advance(350)
    return before ~= panel:canvas()
  end

  it("is left to the display, stops when it is gone or covered, and is named in the report", function()
    local compiled = compile(MOVING)
    local panel = standalone.boot(compiled)
    assert.is_true(moves(panel))
    standalone.press(panel, "up")
    assert.is_false(moves(panel))
    standalone.press(panel, "enter")
    assert.is_true(moves(panel))
    standalone.press(panel, "enter")
    assert.is_false(moves(panel))
    assert.not_matches("#", panel:canvas():art())
    assert.matches("main.lua:2: the scrolling label at .* not checked", summary.summary(compiled))
    assert.matches("main.lua:3: the animation at .* not checked", summary.summary(compiled))
  end)

  for _, firmware in ipairs { "8.3", "8.4", "8.5" } do
    it("includes animations on firmware " .. firmware, function()
      assert.is_true(moves(standalone.boot(compile(app("{}", 'ui.animation { "spinner.gif" }'), firmware))))
    end)
  end

  it("is written in the byte order that the unit reads", function()
    local source = app("{}", 'ui.animation { "spinner.gif" }')
    local compiled = compile(source, nil, { animation_big_endian = true })
    assert.is_true(moves(standalone.boot(compiled)))
    assert.is_false(moves(standalone.boot(compiled, require("perilune").model(SEVEN))))
  end)
end)

describe("an open question about the display", function()
  it("is honoured where the scripts depend on it", function()
    local twins <close> = twins_of(COUNTER, { model = SEVEN, quirks = { scripted_key_origin = false } })
    assert.matches("n is 1", twins:press("enter").panel:text())
    assert.matches("and the display has 4",
      standalone.refusal(COUNTER, { quirks = { highest_script_id = 3 } }))
  end)
end)

describe("a compiled screen that is too tall", function()
  local LINES = '"1", "2", "3", "4", "5", "6", "7", '

  it("scrolls by keys, with controls or without", function()
    for _, more in ipairs { "", 'ui.button "A", ui.button "B"' } do
      local twins <close> = twins_of(app("{}", LINES .. more), { model = SEVEN })
      local before = twins.panel:canvas()
      twins:press("up", "up", "down", "down", "down")
      assert.is_false(before == twins.panel:canvas())
    end
  end)

  it("scrolls by its arrows", function()
    local twins <close> = twins_of(app("{}", LINES .. 'ui.button "A", ui.button "B"'))
    assert.matches("B", twins:tap("down").live:text())
  end)
end)
