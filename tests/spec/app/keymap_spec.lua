local apps = require "support.apps"

--- An app whose only widget notes every key that it is offered, and uses those in `state.uses`.
local function listening(keymap, screen_fields)
  return apps.launch(([[
    local probe = ui.widget { name = "probe", properties = { state = "table" },
      measure = function() return 1, 1 end, paint = function() end,
      key = function(self, name)
        table.insert(self.state.heard, name)
        return self.state.uses[name]
      end }
    return ui.app { keymap = %q, state = { heard = {}, uses = {} }, screens = { only = function(state)
      local function note(text) return function() table.insert(state.heard, text) end end
      return ui.screen { probe { state = state }, %s }
    end } }]]):format(keymap, screen_fields or ""), { model = apps.CELLS })
end

local function heard(panel, ...)
  panel.state.heard = {}
  return table.concat(panel:press(...).state.heard, " ")
end

describe("a telephone keymap", function()
  it("puts digits in telephone order on the corner of the matrix, with arrows beside them", function()
    local panel = listening("4x4")
    panel.state.uses["*"] = true
    assert.equal("1 2 3 up", heard(panel, "A", "B", "C", "D"))
    assert.equal("4 5 6 down", heard(panel, "F", "G", "H", "I"))
    assert.equal("7 8 9 left", heard(panel, "K", "L", "M", "N"))
    assert.equal("* 0 enter right", heard(panel, "P", "Q", "R", "S"))
  end)

  it("lets a screen name a key by what is printed on it, or by what it does", function()
    assert.equal("hash five", heard(listening("4x4", 'keys = { ["#"] = note "hash", ["5"] = note "five" }'),
      "#", "5"))
    assert.equal("entered", heard(listening("4x4", 'keys = { enter = note "entered" }'), "#"))
  end)

  it("goes back on * only if the focused widget has nothing to delete", function()
    local panel = listening("4x4", 'keys = { top_left = note "back" }')
    assert.equal("* back", heard(panel, "*"))
    panel.state.uses["*"] = true
    assert.equal("*", heard(panel, "*"))
  end)

  it("moves by 2, 4, 6 and 8 where there are no arrows and nothing takes the digit", function()
    assert.equal("2 up 4 left 6 right 8 down 5", heard(listening("4x3"), "2", "4", "6", "8", "5"))
    assert.equal("2 8", heard(listening("4x4"), "2", "8"))
    local panel = apps.launch([[return ui.app { keymap = "4x3", screens = { only = function(state)
      return ui.screen { ui.menu { "Tea", "Coffee", on_select = function(index) state.chosen = index end } }
    end } }]], { model = apps.CELLS })
    assert.equal(2, panel:press("8", "#").state.chosen)
  end)

  it("is refused when misnamed, and so is a digit that is not written as a string", function()
    assert.matches("main.lua:%d+: ui.app: there is no keymap '5x9x'.* '?4x3", apps.failure(listening, "5x9x"))
    assert.matches('write ["1"]', apps.failure(listening, "4x4", "keys = { [1] = print }"), 1, true)
  end)
end)
