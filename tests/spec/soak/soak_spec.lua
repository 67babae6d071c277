local sites = require "soak.site"
local soak = require "soak.rounds"

describe("a short soak", function()
  for _, index in ipairs { 1, 2, 3, 6, 7, 11 } do
    local place = soak.SITES[index]
    it(("of the %s on a %s ends right after every kind of fault"):format(place[1], place[2]), function()
      local tally, faults = soak.tally(), soak.faults_at(place)
      soak.run(place, index, 20 * #faults, #faults, tally)
      assert.equal(#faults, tally.faults)
    end)
  end

  it("would notice one wrong pixel, or one wrong output", function()
    local site <close> = sites.open("apps/thermostat", "GLT240128")
    site:assert_right(1000)
    local function complaint_after(...)
      site.unit:write(site.unit.model:encode(...))
      site.clock:advance(20)
      return site:complaint()
    end
    assert.equal("its output 1 is true", complaint_after("gpo_on", 1))
    assert.equal("its pixels are wrong", complaint_after("draw_pixel", 0, 0))
  end)
end)
