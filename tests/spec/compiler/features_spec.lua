local listing = require "perilune.standalone.compiler.listing"
local standalone = require "support.standalone"
local summary = require "perilune.standalone.compiler.summary"
local testing = require "perilune.testing"

local SEVEN, MATRIX, MINUTE = "GLK19264A-7T-1U", "GLK240128-25", 60000

local function app(state, widgets, more)
  return ("return ui.app { state = %s, %s screens = { home = function(state, app) "
    .. "return ui.screen { %s } end } }"):format(state, more or "", widgets)
end

local function twins_of(source, how) return standalone.twins(standalone.compile(source, how)) end

describe("a compiled idle", function()
  local function lamp(idle)
    return app("{ on = false }", [[ui.label { state.on and "On" or "Off" },
      backlight = state.on and 99 or nil,
      ui.region { x = 0, y = 0, w = 50, h = 50, on_press = function() state.on = not state.on end },
      keys = { enter = function() state.on = not state.on end }]],
      ("idle = { after = 120000, backlight = 0, %s },"):format(idle or ""))
  end

  local function is_lit(panel, after)
    panel.clock:advance(after)
    return panel:status().backlight
  end

  it("switches the backlight off, and any touch starts the time again", function()
    local compiled = standalone.compile(lamp())
    local panel = standalone.boot(compiled)
    for _, x in ipairs { 10, 10, 200 } do
      assert.is_true(is_lit(panel, 2 * MINUTE - 1))
      standalone.tap(panel, x, 10)
    end
    assert.is_true(is_lit(panel, 2 * MINUTE - 1))
    assert.is_false(is_lit(panel, 1))
    standalone.tap(panel, 200, 100)
    assert.is_true(is_lit(panel, 0))
    assert.matches("lights the display acts too", summary.summary(compiled))
  end)

  it("goes on counting after a change of brightness, even if the release is lost", function()
    local panel = standalone.boot(standalone.compile(lamp()))
    panel:inject("lose_release")
    standalone.tap(panel, 10, 10)
    assert.equal(99, panel:status().brightness)
    assert.is_false(is_lit(panel, 2 * MINUTE))
  end)

  it("is woken by any key of a matrix, which acts too with swallow = false", function()
    local panel = standalone.boot(standalone.compile(lamp "swallow = false", { model = MATRIX }))
    assert.is_false(is_lit(panel, 2 * MINUTE))
    standalone.press(panel, "Y")
    assert.is_true(is_lit(panel, 0))
    assert.is_false(is_lit(panel, 2 * MINUTE))
    standalone.press(panel, "G")
    assert.matches("On", panel:text())
  end)

  it("swallows the key that wakes it, on the display that can", function()
    local panel = standalone.boot(standalone.compile(lamp(), { model = SEVEN }))
    assert.is_false(is_lit(panel, 2 * MINUTE))
    standalone.press(panel, "enter")
    assert.is_true(is_lit(panel, 0))
    assert.matches("Off", panel:text())
    standalone.press(panel, "enter")
    assert.matches("On", panel:text())
  end)

  it("leaves the display lit for a host, and swallows none of its keys", function()
    local compiled = standalone.compile(lamp(), { model = SEVEN })
    local panel = standalone.boot(compiled)
    panel:write(compiled.model:encode("run_script", compiled.stop))
    assert.is_true(is_lit(panel, 3 * MINUTE))
    panel:write(compiled.model:encode("backlight_off"))
    standalone.press(panel, "up")
    assert.equal("B", panel:read():sub(1, 1))
  end)
end)

describe("compiled pages that turn by the clock", function()
  it("show what the state has put on a page that was hidden", function()
    local twins <close> = twins_of(app("{ n = 1 }", [[ui.pages { every = 500, "First", "n is " .. state.n },
      ui.button { "More", on_press = function() state.n = 2 end }]]))
    assert.matches("n is 2", twins:tap("More"):wait(500).live:text())
  end)

  it("leave a tap alone, and the report says so", function()
    local compiled = standalone.compile("apps/slides")
    local panel = standalone.boot(compiled)
    local before = panel:canvas()
    standalone.tap(panel, 100, 60)
    assert.is_true(before == panel:canvas())
    assert.matches("main.lua:5: the display turns these pages by itself", summary.summary(compiled))
  end)
end)

describe("these widgets compile:", function()
  it("tabs, a choice, a gauge and icons", function()
    local source = app('{ tab = "Mode", mode = "Eco" }', [[
      ui.tabs { "Mode", "Load", value = state.tab, on_change = function(tab) state.tab = tab end },
      state.tab == "Mode" and ui.choice { choices = { "Eco", "Full" }, value = state.mode,
        on_change = function(mode) state.mode = mode end }
      or ui.row { ui.icon "fan", ui.gauge { value = state.mode == "Eco" and 30 or 90, unit = "%" } }]])
    local touch <close> = twins_of(source)
    assert.matches("90", touch:tap("Full"):tap("Load").live:text())
    local keys <close> = twins_of(source, { model = SEVEN })
    assert.equal("Load", keys:press("right").live.state.tab)
  end)

  it("a short keypad, by touch and by digit keys", function()
    local source = app("{ open = false }", [[outputs = { state.open },
      ui.keypad { length = 2, secret = true, on_done = function(code) state.open = code == "27" end }]],
      'keymap = "4x3",')
    local touch <close> = twins_of(source, { buttons = "press" })
    assert.is_true(touch:tap("2"):tap("7").panel:status().outputs[1])
    local keys <close> = twins_of(source, { model = MATRIX })
    assert.is_true(keys:press("A", "P", "B", "K").panel:status().outputs[1])
  end)

  it("a text and a table, which scroll", function()
    local text <close> = twins_of(app("{}", 'ui.text { ("word "):rep(50) .. "end" }'), { model = SEVEN })
    assert.matches("end", text:press("down", "down", "down", "down", "down", "down").panel:text())
    local rows <close> = twins_of(app("{}", [[
      ui.table { columns = { "Relay" }, rows = { { "one" }, { "two" } },
        on_select = function(index) state.chosen = index end }, outputs = { state.chosen == 2 }]]))
    assert.is_true(rows:tap("two").panel:status().outputs[1])
  end)

  it("a dialog that is cancelled by a tap outside, or by top_left", function()
    local source = app("{ asking = true }", [[ui.label { "Behind" }, state.asking and ui.dialog { "Sure?",
      ui.button { "Yes" }, on_cancel = function() state.asking = false end }]])
    local touch <close> = twins_of(source)
    assert.not_matches("Sure", touch:tap(0, 127).panel:text())
    local keys <close> = twins_of(source, { model = SEVEN })
    assert.not_matches("Sure", keys:press("top_left").panel:text())
  end)

  it("a menu with an item that is too long, which is cut", function()
    local compiled = standalone.compile(app("{}", 'ui.menu { ("long "):rep(20), "short" }'),
      { model = SEVEN, firmware = "8.3" })
    assert.matches("too long is cut", summary.summary(compiled))
  end)

  it("but a keypad with no end is refused, by name", function()
    assert.matches("the ui.keypad on 'home' keeps what is typed",
      standalone.refusal(app("{}", "ui.keypad {}"), { quirks = { highest_script_id = 30 } }))
  end)
end)

describe("these features of an app compile:", function()
  local ROOMS = [[return ui.app { state = { lit = "" }, start = "list", font = "small",
    defaults = function(state) return { status = state.lit, outputs = { state.lit == "Hall" } } end,
    screens = {
      list = function(_, app) return ui.screen { title = "Rooms",
        ui.button { "Hall", on_press = function() app:go("room", "Hall") end },
        ui.button { "Loft", on_press = function() app:go("room", "Loft") end } } end,
      room = function(state, app, name) return ui.screen { title = name, back = true,
        ui.button { "Light", on_press = function()
          if app:confirm("Light it?") and app:confirm("Really?") then state.lit = name end
        end } } end,
    } }]]

  it("a value for a screen, defaults, a font, back, and questions", function()
    local twins <close> = twins_of(ROOMS, { buttons = "press" })
    twins:tap("Hall"):tap("Light"):tap("Yes"):tap("No")
    assert.is_false(twins.panel:status().outputs[1])
    assert.is_true(twins:tap("Light"):tap("Yes"):tap("Yes").panel:status().outputs[1])
    assert.matches("Rooms", twins:tap("back").live:text())
  end)

  it("the same by keys", function()
    local twins <close> = twins_of(ROOMS, { model = SEVEN })
    twins:press("enter", "enter", "enter", "enter", "right", "enter", "right", "enter", "top_left")
    assert.is_true(twins.panel:status().outputs[1])
    assert.matches("Rooms", twins.live:text())
  end)

  it("two questions with the same words, whose handlers do different things", function()
    local twins <close> = twins_of(app('{ said = "" }', [[ui.label { state.said }, ui.row {
      ui.button { "One", on_press = function() if app:confirm("Sure?") then state.said = "1st" end end },
      ui.button { "Two", on_press = function() if app:confirm("Sure?") then state.said = "2nd" end end },
    }]]))
    assert.matches("2nd", twins:tap("Two"):tap("Yes").panel:text())
    assert.matches("1st", twins:tap("One"):tap("Yes").panel:text())
  end)

  it("defaults that join two controls", function()
    local compiled = standalone.compile(app("{ a = false, b = false, c = false }", [[
      keys = { A = function() state.a = not state.a end, C = function() state.c = not state.c end },
      outputs = { [2] = state.c }]], [[defaults = function(state) return { outputs = { state.a and state.b },
        keys = { B = function() state.b = not state.b end } } end,]]),
      { model = MATRIX, always_split = true })
    assert.same({ "a b", "c" }, standalone.parts(compiled))
  end)
end)

describe("a rotated app", function()
  it("turns its picture and its regions", function()
    local upright = standalone.boot(standalone.compile("apps/relays"))
    local turned = standalone.boot(standalone.compile("apps/relays", { rotate = 180 }))
    standalone.tap(upright, 30, 30)
    standalone.tap(turned, 239 - 30, 127 - 30)
    assert.is_true(turned:status().outputs[1])
    local a, b = upright:canvas(), turned:canvas()
    for y = 0, 127 do
      for x = 0, 239 do assert(a:get(x, y) == b:get(239 - x, 127 - y)) end
    end
  end)

  it("turns its arrow keys and its animations, and hands the right keys to a host", function()
    local compiled = standalone.compile(app("{ on = false }", [[ui.pages { every = 500, "A", "B" },
      keys = { up = function() state.on = true end }, outputs = { state.on }]], "rotate = 90,"),
      { model = SEVEN })
    assert.same({ "right" }, compiled.keys)
    local live <close> = testing.launch(compiled.path, { model = SEVEN })
    local panel = standalone.boot(compiled)
    panel.clock:advance(500)
    assert.is_true(live:advance(500).emulator:canvas() == panel:canvas())
    standalone.press(panel, "right")
    assert.is_true(panel:status().outputs[1])
  end)
end)

describe("the report", function()
  it("passes on no control characters from the app", function()
    local compiled = standalone.compile(app("{ on = false }", [[ui.label { "\27[2J" },
      state.on and ui.region { x = 0, y = 0, on_release = print } or ui.button { "\27]0;\7\n",
        on_press = function() app:notify("\27[H") app:sleep(10) state.on = true end }]]),
      { buttons = "press" })
    compiled.name = "a\27[31m\nb"
    assert.matches("^a\\027%[31m\\010b, .*'\\027]0;\\007\\010' acts", summary.full(compiled))
    for _, text in ipairs { summary.full(compiled), listing.text(compiled), listing.graph(compiled) } do
      assert.not_matches("[\0-\9\11-\31]", text)
    end
  end)
end)
