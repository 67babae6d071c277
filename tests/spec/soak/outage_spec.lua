-- A power cut too brief to notice, on graphic firmware with no scratchpad.
local apps = require "support.apps"
local outage = require "support.outage"
local scratch = require "support.scratch"
local sites = require "soak.site"

local function app_showing(widgets)
  return scratch.folder { ["main.lua"] = apps.HEADER .. [[return ui.app {
    state = { seconds = 0 },
    on_start = function(state, app) app:every(1000, function() state.seconds = state.seconds + 1 end) end,
    screens = { only = function(state) return ui.screen { ]] .. widgets .. " } end } }" }
end

for _, firmware in ipairs { "8.2", "7.0" } do
  describe("after a brief power cut, firmware " .. firmware, function()
    -- Legacy firmware pays more for each change of font, so fewer of the screens meet the target.
    local within_target = firmware == "8.2" and 3 or 2
    for index, screen in ipairs(outage.SCREENS) do
      it(("shows %s again within a minute, and otherwise never flickers"):format(screen[3]), function()
        local site <close> = outage.resting(screen[1], screen[2], "GLT240128", firmware)
        assert.is_true(outage.idle_bytes_a_second(site) <= (index <= within_target and 10 or 25))
        assert.is_true(outage.worst_recovery(site) <= 60)
      end)
    end

    it("shows a screen full of text again within a minute", function()
      local site <close> = outage.resting(app_showing [[
        ui.label { ("The quick brown fox jumps over it. "):rep(10), wrap = true }]],
        "only", "GLT240128", firmware)
      assert.is_true(outage.worst_recovery(site) <= 60)
    end)

    it("shows a clock again within a minute, though it went on writing in the wrong font", function()
      local site <close> = outage.resting(app_showing [["Uptime", ("%06d s"):format(state.seconds)]],
        "only", "GLT240128", firmware)
      assert.is_true(outage.worst_recovery(site) <= 60)
    end)
  end)
end

describe("after a brief power cut, an app that fills the wire", function()
  it("has its output back within a minute", function()
    local app = scratch.folder { ["main.lua"] = apps.HEADER .. [[return ui.app { state = { n = 0 },
      on_start = function(state, app) app:every(10, function() state.n = (state.n + 1111) % 10000 end) end,
      screens = { only = function(state)
        return ui.screen { title = "Pump", "Litres", ui.digits { ("%04d"):format(state.n) },
          outputs = { true } }
      end } }]] }
    local site <close> = sites.open(app, "GLT240128", { firmware = "8.2" })
    site.clock:advance(40000)
    assert.is_true(site.unit:status().outputs[1])
    site.unit:power_cycle()
    site.clock:advance(700)
    assert.is_false(site.unit:status().outputs[1])
    site.clock:advance(59000)
    assert.is_true(site.unit:status().outputs[1])
  end)
end)

describe("after a brief power cut, a whole screen of noise", function()
  it("comes back within a minute", function()
    local site <close> = outage.resting(app_showing [[ui.canvas { x = 0, y = 0, w = 240, h = 128,
      draw = function(canvas)
        state.noise = state.noise or require("support.scenes").noise(240, 128, 0.5)
        canvas:blit(state.noise, 0, 0)
      end }]], "only", "GLT240128", "8.2")
    assert.is_true(outage.worst_recovery(site) <= 60)
  end)
end)
