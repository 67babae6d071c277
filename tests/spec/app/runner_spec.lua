local apps = require "support.apps"
local scratch = require "support.scratch"
local testing = require "perilune.testing"
local ui = require "perilune.ui"

local function counter(options)
  local function only(state)
    local function add() state.n = state.n + 1 end
    return ui.screen { "n=" .. state.n, ui.button { "Add", on_press = add }, outputs = { true } }
  end
  local function other() return ui.screen { "Other" } end
  return testing.launch(ui.app {
    state = { n = 0 }, persist = { "n" }, start = "only", screens = { only = only, other = other },
  }, options)
end

describe("a runner", function()
  it("tells once of all the changes in a turn, until the listener is cancelled", function()
    local panel, seen = counter(), {}
    local runner = panel.runner
    local cancel = runner:on("change", function() table.insert(seen, runner.session.state.n) end)
    for n = 1, 3 do runner:update(function(state) state.n = n end) end
    assert.matches("n=3", panel:text())
    cancel()
    panel:tap("Add")
    assert.same({ 3 }, seen)
  end)

  it("saves a change that comes from outside", function()
    local options = { state_file = scratch.folder() .. "/state.json" }
    local panel = counter(options):advance(1000)
    panel.runner:update(function(state) state.n = 8 end)
    panel:advance(1000)
    assert.matches("n=8", counter(options):text())
  end)

  it("can stop and leave its picture", function()
    local panel = counter()
    local before = panel:art()
    panel.runner:stop { keep_picture = true }
    panel.clock:advance(60000)
    assert.equal(before, panel.emulator:canvas():art())
  end)

  describe("logs an error in Perilune's own code and keeps running, when that is in", function()
    local panel
    before_each(function() panel = counter { allow_errors = true } end)

    local function while_broken(object, name, act)
      object[name] = function() error("a bug") end
      act()
      object[name] = nil
      assert.equal(1, #panel.log)
      assert.matches("^an error in Perilune: .*a bug\nstack traceback", panel.log[1])
      assert.matches("n=1", panel:tap(120, 110):text())
      assert.is_true(panel:status().outputs[1])
    end

    it("input", function()
      while_broken(panel.runner.session, "touch", function() panel:tap("Add") end)
    end)

    it("drawing, which turns the outputs off meanwhile", function()
      while_broken(panel.runner.session, "paint", function()
        assert.is_false(panel:go("only"):status().outputs[1])
      end)
    end)

    it("a listener", function()
      local listener = {}
      panel.runner:on("change", function() return listener.call and listener.call() end)
      while_broken(listener, "call", function() panel:go("only") end)
    end)
  end)

  it("turns the outputs off when it stops, even if its other steps fail", function()
    local panel = counter { allow_errors = true }
    function panel.runner.scope.stop() error("a bug") end
    panel:close()
    assert.is_false(panel.emulator:status().outputs[1])
  end)

  for _, key in ipairs { '"2"', "0", "1.5" } do
    it(("names the line when the state puts an output at [%s], and keeps the screen"):format(key), function()
      local panel = apps.launch(([[return ui.app { state = { relays = { true } },
        screens = { only = function(state) return ui.screen { "Relays", outputs = state.relays } end },
        on_start = function(state, app) app:after(200, function() state.relays[%s] = true end) end }]]
      ):format(key), { model = apps.CELLS, allow_errors = true }):advance(300)
      assert.matches("main.lua:2: ui.screen: outputs are numbered from 1", panel.log[1])
      assert.matches("^Relays", panel:text())
      assert.is_false(panel:status().outputs[1])
    end)
  end
end)

describe("a session", function()
  it("returns to a saved state and place any number of times, in the same state table", function()
    local panel = counter():tap("Add")
    local session, state, constant = panel.runner.session, panel.state, {}
    state.choice, state.list = constant, { 1 }
    local saved = session:save { [constant] = true }
    for _ = 1, 2 do
      state.list[1], state.extra = 2, true
      panel:tap("Add"):go("other")
      session:restore(saved, { [constant] = true })
      assert.same({ n = 1, choice = {}, list = { 1 } }, state)
      assert.equal(constant, state.choice)
      assert.equal("only", panel:screen())
    end
  end)
end)
