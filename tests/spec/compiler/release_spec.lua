local standalone = require "support.standalone"
local with_quirks = require "perilune.standalone.compiler.with_quirks"

local function app(state, widgets)
  return ("return ui.app { state = %s, screens = { home = function(state, app) "
    .. "return ui.screen { %s } end } }"):format(state, widgets)
end

local COUNTER = app("{ n = 0 }", [[ui.label { "n is " .. state.n }, ui.row {
  ui.button { "Zero", on_press = function() state.n = 0 end },
  ui.button { "More", on_press = function() state.n = (state.n + 1) % 3 end } }]])

--- A region whose press brings a button to the same place.
local function cover(handler)
  return app('{ text = "shut" }', ([[ui.label { state.text },
    state.text == "shut" and ui.region { x = 0, y = 60, on_press = function() %s state.text = "open" end }
      or ui.button { "Fire", x = 0, y = 60, w = 240, on_press = function() state.text = "fired" end }]])
    :format(handler))
end

local ON_RELEASE = { buttons = "release" }
local compiled = {}

lazy_setup(function()
  compiled.counter = standalone.compile(COUNTER, ON_RELEASE)
  compiled.keys = standalone.compile(COUNTER, { model = "GLK19264A-7T-1U" })
  compiled.relays = standalone.compile("apps/relays", ON_RELEASE)
  compiled.cover = standalone.compile(cover "", ON_RELEASE)
  compiled.slow_cover = standalone.compile(cover "app:sleep(300)", ON_RELEASE)
  compiled.momentary = standalone.compile(app("{ on = false }", [[ui.button { "Other" },
    ui.region { x = 0, y = 0, w = 50, h = 20, on_press = function() state.on = true end,
      on_release = function() state.on = false end }, outputs = { state.on }]]), { buttons = "press" })
end)

for reading, name in pairs { [0] = "the place", "the pressed id", "the binding at the press" } do
  local function boot(subject)
    return standalone.boot(subject, with_quirks(subject.model, { release_binding = reading }))
  end
  local function twins_of(subject) return standalone.twins(subject, boot(subject)) end

  describe("on firmware that finds a release's script by " .. name .. ",", function()
    it("a button looks pressed, and acts as the finger lifts", function()
      local twins <close> = twins_of(compiled.counter)
      local x, y = twins.live:find("More")
      assert.matches("n is 0", twins:touch("press", x, y).panel:text())
      assert.matches("n is 1", twins:touch("release", x, y).panel:text())
      assert.matches("n is 0", twins:tap("More"):tap("Zero").panel:text())
    end)

    it("so do the toggles of a split app", function()
      local twins <close> = twins_of(compiled.relays)
      local x, y = twins.live:find("Fan")
      assert.is_false(twins:touch("press", x, y).panel:status().outputs[2])
      assert.is_true(twins:touch("release", x, y).panel:status().outputs[2])
      assert.is_false(twins:tap("Pump"):tap("All off").panel:status().outputs[2])
    end)

    it("a key acts once", function()
      local twins <close> = twins_of(compiled.keys)
      assert.matches("n is 2", twins:press("right", "enter", "enter").panel:text())
    end)

    it("a held output is let go, wherever the finger lifts", function()
      local twins <close> = twins_of(compiled.momentary)
      assert.is_true(twins:touch("press", 5, 5).panel:status().outputs[1])
      assert.is_false(twins:touch("release", 200, 120).panel:status().outputs[1])
    end)

    it("a finger that slides onto a button does not press it", function()
      local twins <close> = twins_of(compiled.counter)
      twins:touch("press", 5, 5):touch("release", twins.live:find("More"))
      assert.matches("n is 1", twins:tap("More").panel:text())
    end)

    it("a release does not press the button that its press has brought", function()
      local twins <close> = twins_of(compiled.cover)
      assert.matches("open", twins:tap(100, 70).panel:text())
      assert.matches("fired", twins:tap(100, 70).panel:text())
    end)

    it("nor does it after a delay, however long the finger stays", function()
      for _, ms in ipairs { 0, 1000 } do
        local panel = boot(compiled.slow_cover)
        panel:touch("press", 100, 70)
        panel.clock:advance(ms)
        panel:touch("release", 100, 70)
        panel.clock:advance(300)
        assert.matches("open", panel:text())
        standalone.tap(panel, 100, 70)
        assert.matches("fired", panel:text())
      end
    end)

    it("a lost release is cancelled by the next tap elsewhere", function()
      local twins <close> = twins_of(compiled.counter)
      twins.panel:inject("lose_release")
      standalone.tap(twins.panel, twins.live:find("More"))
      standalone.tap(twins.panel, twins.live:find("Zero"))
      assert.matches("n is 1", twins:agree():tap("More").panel:text())
    end)
  end)
end
