local planned = require "support.planned"
local planner = require "perilune.render.planner"

describe("outputs and lights", function()
  it("are sent once, and go back to rest when frames stop setting them", function()
    local panel = planned.new("GLK240128-25")
    local function alarm(f)
      f:output(2, true)
      f:backlight(40)
    end
    panel:play(panel.model:encode("gpo_on", 1))
    panel:show(alarm)
    local status = panel.emulator:status()
    assert.same({ true, true, 40 }, { status.outputs[1], status.outputs[2], status.brightness })
    assert.equal("", (panel:show(alarm)))
    panel:show()
    status = panel.emulator:status()
    assert.same({ true, false, 255 }, { status.outputs[1], status.outputs[2], status.brightness })
    assert.equal("", (panel:show()))
  end)

  it("give each LED every colour from every other, and off at the end", function()
    local panel, colors = planned.new("GLK19264A-7T-1U"), { "off", "green", "red", "yellow" }
    for _, from in ipairs(colors) do
      for _, to in ipairs(colors) do
        panel:show(function(f) f:led(2, from) end)
        assert.is_true(#panel:show(function(f) f:led(2, to) end) <= 4)
        assert.equal(to, panel.emulator:status().leds[2])
      end
    end
    panel:show()
    assert.equal("off", panel.emulator:status().leds[2])
  end)

  it("are ignored where the model has none", function()
    local panel = planned.new("VK204-25")
    panel:show()
    assert.equal("", (panel:show(function(f)
      f:led(1, "red")
      f:output(99, true)
      f:backlight_color(255, 0, 0)
    end)))
  end)

  it("dim a VFD in its four steps, and turn it off at 0", function()
    local panel = planned.new("VK204-25")
    local function light(level) return (panel:show(function(f) f:backlight(level) end)) end
    assert.truthy(light(30):find(panel.model:encode("set_vfd_brightness", 3), 1, true))
    assert.equal("", light(50))
    light(0)
    assert.is_false(panel.emulator:status().backlight)
    light(255)
    assert.is_true(panel.emulator:status().backlight)
  end)

  it("leave a character unit answering, though a backlight command mutes it", function()
    local panel = planned.new("MOS-AL162", { quirks = { mute_after_backlight = true } })
    local reply
    panel.emulator:detach()
    panel.emulator:attach(function(bytes) reply = bytes end, function() end)
    for _, level in ipairs { 255, 0, 100 } do
      panel:show(function(f)
        f:text(0, 0, nil, "Still here")
        f:backlight(level)
      end)
      reply = nil
      panel:play(panel.model:encode("read_version"))
      assert.is_string(reply)
      assert.matches("Still here", panel.emulator:text())
    end
  end)

  it("are set by a script unless every earlier frame had them so already", function()
    local panel = planned.new("GLK240128-25")
    local function outputs(...)
      local states = { ... }
      return panel:frame(function(f)
        for n, on in pairs(states) do f:output(n, on) end
      end)
    end
    local earlier = { outputs(true, false, nil), outputs(true, true, true) }
    local expected = panel.model:encode("gpo_on", 2) .. panel.model:encode("gpo_off", 3)
    assert.equal(expected, planner.script(panel.model, earlier, outputs(true, true), error))
  end)
end)
