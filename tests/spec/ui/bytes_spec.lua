local apps = require "support.apps"
local workloads = require "support.list_workloads"

describe("the bytes that lists send", function()
  for _, work in ipairs(workloads) do
    it(("stay within %d: %s"):format(work.target, work.name), function()
      local bytes = work.count()
      assert(bytes > 0 and bytes <= work.target, bytes .. " bytes")
    end)
  end
end)

describe("a menu item that slides", function()
  it("leaves the other items alone", function()
    local menu = 'title = "Files", ui.menu { "bracket_left_v2_0.2mm_PLA_final.gcode", "cube" }'
    local panel <close> = apps.screen(menu, apps.KEYS)
    local sent = {}
    panel.runner.display.link:observe { queued = function(bytes) table.insert(sent, bytes) end }
    panel:advance(6000)
    assert.is_true(#sent > 10)
    assert.is_nil(table.concat(sent):find("cube", 1, true))
  end)
end)
