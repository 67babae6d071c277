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
