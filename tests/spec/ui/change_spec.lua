local apps = require "support.apps"

describe("when a list changes while it is in use", function()
  local BUTTONS = [[(function()
    local list = {}
    for index, name in ipairs(state.names) do
      list[index] = ui.button { name, on_press = function() state.chosen = name end }
    end
    return list
  end)()]]
  local MENU = "ui.menu { items = state.names, on_select = function(_, name) state.chosen = name end }"

  local function tap_while(content, before, after)
    local panel = apps.screen(content, apps.TOUCH, { names = before })
    local x, y = panel:find(before[1])
    panel:touch("press", x, y)
    panel.state.names = after
    return panel:advance(0):touch("release", x, y).state.chosen
  end

  it("a tap never goes to an item that has moved under the finger", function()
    for _, content in ipairs { BUTTONS, MENU } do
      assert.is_nil(tap_while(content, { "Order 1", "Order 2" }, { "Order 2", "Order 3" }))
      assert.is_nil(tap_while(content, { "Order 1" }, { "Order 0", "Order 1" }))
      assert.equal("Stop 4", tap_while(content, { "Stop 5", "Go" }, { "Stop 4", "Go" }))
    end
  end)

  it("a menu's cursor stays on its item", function()
    local panel = apps.screen(MENU, apps.KEYS, { names = { "b", "c", "d" } }):press("down")
    panel.state.names = { "a", "b", "c", "d" }
    assert.equal("c", panel:advance(0):press("enter").state.chosen)
  end)

  for _, model in ipairs { apps.TOUCH, apps.KEYS } do
    it("a submenu stays with its item, and closes when that is removed, on the " .. model, function()
      local function order(name) return { name, items = { "Cancel " .. name } } end
      local panel = apps.screen(MENU, model, { names = { order "Ann", order "Bob", order "Cy" } })
      if model == apps.TOUCH then panel:tap("Bob") else panel:press("down", "enter") end
      table.remove(panel.state.names, 1)
      assert.equal("Bob\nCancel Bob", panel:text())
      table.remove(panel.state.names, 1)
      assert.equal("Cy", panel:text())
    end)
  end
end)
