local apps = require "support.apps"
local standalone = require "support.standalone"

describe("a compiled number", function()
  local function compile(keymap, model)
    return standalone.compile(([[return ui.app { keymap = %s, state = { n = 0 }, screens = {
      only = function(state)
        return ui.screen { ui.number { value = state.n, max = 5, on_change = function(n) state.n = n end } }
      end } }]]):format(keymap), { model = model })
  end

  it("needs no more scripts for digit keys, since it takes no typed digits", function()
    assert.equal(#compile("{ F = 'left', H = 'right' }", "GLK240128-25").files,
      #compile("{ F = 'left', H = 'right', A = '1' }", "GLK240128-25").files)
  end)

  it("is typed on a keypad that has no arrows", function()
    local source = [[return ui.app { keymap = { A = "0", B = "1", C = "enter" }, screens = {
      only = function(state)
        return ui.screen { ui.number { value = state.n, max = 1, on_change = function(n) state.n = n end } }
      end } }]]
    local twins <close> = standalone.twins(standalone.compile(source, { model = "GLK240128-25" }))
    assert.equal(1, twins:press("B", "C").live.state.n)
  end)

  it("is stepped by touch", function()
    local twins <close> = standalone.twins(compile("nil", apps.TOUCH))
    assert.equal(1, twins:tap("+"):tap("+"):tap("-").live.state.n)
  end)
end)

describe("a compiled text input", function()
  local SOURCE = [[return ui.app { state = { v = "" }, screens = { only = function(state)
    return ui.screen { ui.text_input { "Key", value = state.v, characters = "1", max_length = 3,
      on_change = function(v) state.v = v end } }
  end } }]]

  it("draws no arrows for a cursor that cannot move", function()
    local compiled = standalone.compile(SOURCE, { model = apps.TOUCH, buttons = "press" })
    local twins <close> = standalone.twins(compiled)
    assert.matches("Cancel", twins:tap("Key:").live:text())
    assert.matches("left", apps.failure(twins.live.tap, twins.live, "left"))
  end)

  it("takes letters from twelve keys", function()
    local source = SOURCE:gsub("ui.app {", 'ui.app { keymap = "4x3",')
      :gsub('"1", max_length = 3', '"AB", max_length = 1')
    local twins <close> = standalone.twins(standalone.compile(source, { model = "GLK240128-25" }))
    assert.equal("B", twins:press("R", "B", "B", "R", "R").live.state.v)
  end)

  for _, model in ipairs { apps.TOUCH, apps.KEYS } do
    it("has no states for the places of its cursor on the " .. model, function()
      local compiled = standalone.compile(SOURCE, { model = model, buttons = "press" })
      -- Four values, each at rest or with one of four drafts.
      assert.equal(4 * 5, compiled.found)
    end)
  end
end)
