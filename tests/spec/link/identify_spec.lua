local displays = require "perilune.display"
local wire = require "support.wire"

describe("a display whose version byte equals its type byte", function()
  for name, firmware in pairs { ["VK204-25-USB"] = "5.8", ["GLK240128-25"] = "7.2", ["MOU-AL204"] = "5.3" } do
    it(("is identified, and then left in peace: %s %s"):format(name, firmware), function()
      local options = { model = name == "MOU-AL204" and name or nil }
      local display, cable = wire.open(name, { firmware = firmware, paced = true, options = options })
      assert.same({ name, firmware }, { display.model.name, display.model.firmware })
      assert.is_true(display.link:is_answered())
      display.link:keep_alive(true)
      assert.same({}, cable:take_events(30000))
      assert.equal(firmware, display:read_version())
    end)
  end

  it("is not imagined from a key that repeats, or from one burst of keys", function()
    local cable = wire.new("VK204-25")
    cable.emulator:inject("mute")
    cable.clock:after(10, function() cable:say(("X"):rep(20)) end)
    for ms = 100, 4000, 100 do cable.clock:after(ms, function() cable:say("X") end) end
    assert.matches("^no answer", select(2, cable:open()))
  end)
end)

describe("a try at a guessed baud rate", function()
  it("sends few bytes, since each may be taken as noise", function()
    local cable = wire.new("GLT240128", { baud = 9600 })
    local settings = { model = function() return cable.emulator.model, false end, baud = 19200, brief = true }
    assert.equal("unanswered", select(3, displays.open(cable, cable.clock, settings)))
    assert.is_true(#cable:take_sent() < 100)
  end)
end)

describe("a display that a backlight command has silenced", function()
  local function silenced()
    local cable = wire.new("VK204-25", { quirks = { mute_after_backlight = true } })
    cable.emulator:write("\254\88Mine\254\66\0")
    return cable
  end

  it("is woken by a program that will clear the screen anyway, or that is told of the quirk", function()
    for _, options in ipairs {
      { redraws = true }, { redraws = true, model = "VK204-25" },
      { quirks = { mute_after_backlight = true } },
    } do
      assert.is_true(assert(silenced():open(options)).link:is_answered())
    end
  end)

  it("is otherwise left as it is, with a message that names the cause", function()
    local cable = silenced()
    assert.matches("backlight command.*mute_after_backlight=yes", select(2, cable:open()))
    assert.matches("^Mine", cable.emulator:text())
  end)
end)
