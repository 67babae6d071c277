local file = require "perilune.util.file"
local standalone = require "support.standalone"

local function finds(panel, text) return panel:text():find(text, 1, true) ~= nil end

describe("the compiled thermostat", function()
  for _, firmware in ipairs { "8.3", "8.4", "8.5", "8.6" } do
    it("works by touch on firmware " .. firmware, function()
      local twins <close> = standalone.twins(standalone.compile("apps/thermostat", { firmware = firmware }))
      local _, y = twins.live:find("Fan")
      twins:tap(232, y - 30):tap("Fan"):tap("About")
      assert.is_true(finds(twins.live, "25°C"))
      assert.is_true(twins.panel:status().outputs[1])
      twins:tap("Back")
    end)

    for model, keys in pairs {
      ["GLK240128-25"] = { "B", "B", "G", "G", "H", "Y", "G" },
      ["GLK19264A-7T-1U"] = { "up", "up", "enter", "enter", "right", "top_left", "enter" },
    } do
      it(("works by the keys of a %s on firmware %s"):format(model, firmware), function()
        local compiled = standalone.compile("apps/thermostat", { model = model, firmware = firmware })
        local twins <close> = standalone.twins(compiled)
        twins:press(table.unpack(keys))
        assert.is_true(finds(twins.live, "Holds the room at 22°C"))
        assert.is_true(twins.panel:status().outputs[1])
      end)
    end
  end
end)

describe("the compiled door", function()
  local door
  setup(function() door = standalone.compile("apps/door") end)

  it("needs few scripts for its many partial entries", function()
    assert.equal(1111, door.found)
    assert.equal(7, door.merged)
    assert.is_true(#door.plan.scripts <= 40)
  end)

  it("opens for three seconds to the right code only", function()
    local twins <close> = standalone.twins(door)
    twins:tap("2"):tap("7"):tap("1"):tap("9")
    assert.is_false(twins.panel:status().outputs[1])
    twins:wait(3000):tap("2"):tap("7"):tap("1"):tap("8"):wait(2900)
    assert.is_true(twins.panel:status().outputs[1])
    twins:wait(100)
    assert.is_false(twins.panel:status().outputs[1])
  end)

  it("ignores touches while it shows its verdict, and takes them again after", function()
    local twins <close> = standalone.twins(door)
    twins:tap("1"):tap("1"):tap("1"):tap("1")
    standalone.tap(twins.panel, twins.live:find("2"))
    twins:wait(3000):tap("2"):tap("7"):tap("1"):tap("8")
    assert.is_true(twins.panel:status().outputs[1])
  end)

  it("works by keys too", function()
    local source = assert(file.read("apps/door/main.lua")):gsub('"2718"', '"27"')
    local twins <close> = standalone.twins(standalone.compile(source, { model = "GLK19264A-7T-1U" }))
    twins:press("right", "enter", "down", "enter")
    assert.is_true(twins.panel:status().outputs[1])
  end)
end)

describe("the compiled relays", function()
  local relays
  setup(function() relays = standalone.compile("apps/relays") end)

  it("need two scripts for each relay, and switch as they do live", function()
    assert.equal(3 + 2 * 6 + 2, #relays.plan.scripts)
    local twins <close> = standalone.twins(relays)
    twins:tap("Pump"):tap("Heater"):tap("Aux"):tap("Pump")
    assert.same({ false, false, false, true, false, true }, twins.panel:status().outputs)
    twins:tap("All off"):tap("Gate")
    assert.same({ false, false, false, false, true, false }, twins.panel:status().outputs)
  end)

  it("show every touch at once, even one that changes nothing", function()
    local twins <close> = standalone.twins(relays)
    twins:touch("press", twins.live:find("All off")):touch("release", twins.live:find("All off"))
    local before = twins.panel:canvas()
    twins.panel:touch("press", twins.live:find("Fan"))
    assert.is_false(before == twins.panel:canvas())
  end)
end)

describe("the compiled fans", function()
  it("need a script for each step of each slider, and a region for each other step", function()
    local fans = standalone.compile("apps/fans")
    assert.equal(3 + 3 * 11, #fans.plan.scripts)
    local twins <close> = standalone.twins(fans)
    for fan, x in ipairs { 230, 150, 190 } do twins:tap(x, (select(2, twins.live:find("Fan " .. fan)))) end
    assert.matches("Fan 1 100%%.*Fan 2 +[1-9]0%%.*Fan 3 +[1-9]0%%", twins.panel:text())
  end)
end)

describe("the compiled slides", function()
  for _, firmware in ipairs { "8.3", "8.4", "8.6" } do
    it("turn by the display's clock, on firmware " .. firmware, function()
      local twins <close> = standalone.twins(standalone.compile("apps/slides", { firmware = firmware }))
      for _, text in ipairs { "Welcome", "Open 9 to 5", "Closed Sundays", "Welcome" } do
        assert.matches(text, twins:wait(4900).live:text())
        twins:wait(100)
      end
    end)
  end
end)
