local apps = require "support.apps"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local function started(body, options, more)
  return apps.launch(([[return ui.app { on_start = function(state, app) %s end, %s start = "home",
    screens = {
      home = function(state) return ui.screen { "Home " .. (state.n or 0), ui.button { "Next", go = "next" },
        outputs = { state.out } } end,
      next = function(state, app) return ui.screen {
        ui.button { "Back", on_press = function() app:back() end }, ui.button { "Home", go = "home" } } end,
    } }]]):format(body, more or ""), options)
end

describe("navigation", function()
  it("goes and comes back, and going round does not lengthen the way back", function()
    local panel = started("")
    for _ = 1, 5 do panel:tap("Next"):tap("Home") end
    assert.equal(1, #panel.runner.session.place.trail)
    assert.equal("next", panel:tap("Next"):screen())
    assert.equal("home", panel:tap("Back"):screen())
  end)

  it("names a screen that does not exist, and the line that asked for it", function()
    assert.matches("main.lua:1: app:go: there is no screen 'hmoe'; did you mean 'home'",
      apps.failure(started, 'app:go("hmoe")'))
    local panel = apps.screen('ui.button { "Go", go = "olny" }')
    assert.matches("main.lua:1: ui.button: go: there is no screen 'olny'; did you mean 'only'",
      apps.failure(panel.tap, panel, "Go"))
  end)
end)

describe("timers", function()
  it("keep their period until cancelled", function()
    local panel = started([[state.n = 0
      local cancel = app:every(100, function() state.n = state.n + 1 end)
      app:after(1050, function() cancel() cancel() end)]])
    assert.matches("Home 10", panel:advance(5000):text())
  end)

  it("skip a turn while the last is still asleep", function()
    local panel = started("state.n = 0 app:every(100, function() state.n = state.n + 1 app:sleep(250) end)")
    assert.equal(4, panel:advance(1050).state.n)
  end)

  it("let a sleeping handler show its changes and block nothing", function()
    local panel = started("state.out = true app:sleep(1000) state.out = false")
    assert.is_true(panel:status().outputs[1])
    assert.is_false(panel:tap("Next"):tap("Back"):advance(1000):status().outputs[1])
  end)
end)

describe("the app's display", function()
  it("answers queries, and what is drawn through it stays", function()
    local panel = started([[app:sleep(10) state.n = app.display:read_version()
      app.display:set_drawing_color(1) app.display:draw_line(200, 40, 202, 40) app.display:set_font(2)]])
    panel:advance(500):assert_art(".###.", 199, 40)
    local clean = started('state.n = "8.6"')
    assert.equal(clean:art(0, 0, 100, 30), panel:art(0, 0, 100, 30))
  end)

  it("beeps where there is a buzzer, and is quiet elsewhere", function()
    assert.equal(1, started("app:beep(440, 50)"):status().beeps)
    assert.equal(0, started("app:beep()", { model = apps.CELLS }):status().beeps)
  end)
end)

describe("an alert", function()
  it("stands above any screen until it is dismissed, one at a time", function()
    local panel = started('app:alert("First") app:alert("First") app:alert("Second", { ms = 5000 })')
    assert.matches("First", panel:text())
    assert.matches("Second", panel:tap("OK"):text())
    assert.equal("Home 0\nNext", panel:advance(5000):text())
  end)
end)

describe("going idle", function()
  local IDLE = 'idle = { after = 1000, screen = "home", backlight = 10, '
    .. "on_idle = function(state) state.n = 7 end },"

  it("dims, returns to a screen, and swallows the whole touch that wakes it", function()
    local panel = started("", nil, IDLE):tap("Next"):advance(900)
    assert.equal("next", panel:screen())
    assert.same({ 10, "home", 7 }, { panel:advance(200):status().brightness, panel:screen(), panel.state.n })
    assert.same({ 255, "home" }, { panel:tap("Next"):status().brightness, panel:screen() })
    assert.equal("next", panel:tap("Next"):screen())
  end)

  it("swallows a waking key, however long it is held", function()
    local panel = started("", { model = apps.KEYS }, IDLE):advance(1100)
    assert.equal("home", panel:hold("enter", 900):screen())
    assert.equal("next", panel:press("enter"):screen())
  end)
end)

describe("a notice", function()
  it("is one line", function()
    assert.same({ "paid 0\\013\\010paid 9" }, started('app:notify("paid 0\\r\\npaid 9")').notices)
  end)
end)

describe("a screen that changes with time", function()
  it("is drawn again with no handler to cause it", function()
    local panel = apps.screen('ui.label { ("A long line. "):rep(5), scroll = true }', apps.CELLS)
    assert.not_equal(panel:art(), panel:advance(3000):art())
  end)
end)

describe("stopping", function()
  it("does not wait long for an on_stop that sleeps", function()
    local panel = started("state.out = true", nil, "on_stop = function(_, app) app:sleep(60000) end,")
    local before = panel.clock:now()
    panel:close()
    assert.near(250, panel.clock:now() - before, 50)
    assert.is_false(panel.emulator:status().outputs[1])
  end)

  it("runs on_stop, then leaves the outputs off and the screen blank", function()
    local panel = started("state.out = true", nil, 'on_stop = function(_, app) app:notify("bye") end,')
    panel:close()
    assert.same({ "bye" }, panel.notices)
    assert.is_false(panel.emulator:status().outputs[1])
    assert.is_nil(panel.emulator:canvas():art():find("#"))
  end)
end)

describe("an app's files", function()
  local SOURCE = apps.HEADER
    .. '\nreturn ui.app { screens = { only = function() return ui.screen { require "words" } end } }\n'
  local function shown(words, main)
    local folder = scratch.folder { ["mon app é/main.lua"] = main or SOURCE, ["mon app é/words.lua"] = words }
    return testing.launch(folder .. "/mon app é"):text()
  end
  local function utf16(text, order)
    local function unit(character) return (order .. "I2"):pack(utf8.codepoint(character)) end
    return (text:gsub(utf8.charpattern, unit))
  end

  it("load with a byte-order mark, CRLF, a shebang or in UTF-16", function()
    assert.equal("21°", shown('\u{FEFF}-- note\r\nreturn "21°"\r\n', "#!/usr/bin/env perilune\n" .. SOURCE))
    for _, order in ipairs { "<", ">" } do
      assert.equal("21°", shown(utf16('\u{FEFF}return "21°"', order), utf16(SOURCE, order)))
    end
  end)

  it("keep their place in a message, even in a folder called perilune", function()
    local app = scratch.folder { ["perilune/app/main.lua"] = '\nrequire "absent"' } .. "/perilune/app"
    assert.matches("^[^\n]*perilune/app/main.lua:2: there is no module", apps.failure(testing.launch, app))
  end)

  it("name a legacy encoding and its line", function()
    assert.matches("words.lua:2: byte 176 is not UTF%-8.*Latin%-1", apps.failure(shown, '\nreturn "21\176"'))
  end)

  it("are refused clearly when they are no app", function()
    for source, expected in pairs {
      ["return 5"] = "must end with `return ui.app",
      ['require "absent"'] = "main.lua:1: there is no module 'absent'",
      ["return ui.app {}"] = "main.lua:1: ui.app: it needs screens",
      ["return ui.app { screens = { a = print, b = print } }"] = "name the first with start",
      ["return ui.app { screens = { a = print }, state = { n = 1 }, persist = { 'm' } }"] = "no field 'm'",
      ["return ui.app { screens = { a = function() end } }"] = "the view for 'a' must return ui.screen",
      ["local\u{A0}x"] = "look for a no-break space",
      ["if"] = "main.lua:1: ",
    } do
      assert.matches(expected, apps.failure(apps.launch, source), 1, true)
    end
    assert.matches("words.lua:1: it begins with an escape byte", apps.failure(shown, "\27[32mreturn 1"))
    assert.matches("has no main.lua", apps.failure(testing.launch, scratch.folder()))
  end)
end)
