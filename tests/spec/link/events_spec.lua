local task = require "perilune.util.task"
local wire = require "support.wire"

describe("keys", function()
  it("press, repeat and release in hold mode", function()
    local display, cable, emulator = wire.open("GLK19264A-7T-1U")
    display:set_auto_repeat_mode(1)
    display:flush()
    emulator:key("up", true)
    assert.same({ "key up press" }, cable:take_events(450))
    assert.same({ "key up repeat", "key up repeat" }, cable:take_events(200))
    emulator:key("up", false)
    cable.clock:advance(5000)
    assert.equal("key up release", table.remove(cable:take_events()))
  end)

  it("tell the display's own repeats from quick presses", function()
    local _, cable, emulator = wire.open("GLK240128-25")
    emulator:key("C", true)
    assert.same({ "key C press", "key C repeat", "key C repeat" }, cable:take_events(1350))
    emulator:key("C", false)
    cable.clock:advance(2000)
    for _ = 1, 2 do
      emulator:key("C", true)
      cable.clock:advance(100)
      emulator:key("C", false)
      assert.same({ "key C press" }, cable:take_events(100))
    end
  end)

  it("stop repeating when the release is lost", function()
    local display, cable = wire.open("VK204-25")
    display:set_auto_repeat_mode(1)
    cable:say("B")
    assert.equal("key B release lost", table.remove(cable:take_events(11000)))
    assert.same({}, cable:take_events(60000))
  end)

  it("keep their names under new codes", function()
    local display, cable, emulator = wire.open("GLK19264A-7T-1U")
    display:assign_key_codes("123456789", ("\255"):rep(9))
    display:flush()
    emulator:key("enter", true)
    cable.clock:advance(100)
    assert.same({ type = "key", name = "enter", code = 53, action = "press" }, cable.events[1])
  end)

  it("can be polled", function()
    local display, cable, emulator = wire.open("VK204-25")
    display:auto_transmit_keys_off()
    display:flush()
    for _, key in ipairs { "A", "P" } do
      emulator:key(key, true)
      cable.clock:advance(100)
      emulator:key(key, false)
    end
    assert.same({}, cable:take_events(100))
    local first, second = display:poll_key(), display:poll_key()
    assert.same({ "A", true, "P", false }, { first.name, first.more, second.name, second.more })
    assert.is_false(display:poll_key())
    assert.same({ "key A press", "key P press" }, cable:take_events())
  end)

  it("all arrive in a flood, and leave nothing behind", function()
    local display, cable = wire.open("GLK240128-25")
    cable:say(("ABCDE"):rep(4000))
    assert.equal(20000, #cable:take_events())
    assert.equal(0, display.link.core:backlog())
  end)

  it("are not held up by queued drawing", function()
    local display, cable, emulator = wire.open("GLK240128-25", { paced = true })
    for _ = 1, 2000 do display:draw_line(0, 0, 100, 100) end
    emulator:key("A", true)
    assert.same({ "key A press" }, cable:take_events(60))
  end)

  it("reach every listener though one raises, and none that was cancelled", function()
    local display, cable = wire.open("VK204-25")
    local heard = {}
    display:on("key", function() error("a broken listener") end)
    display:on("key", function(event) table.insert(heard, event.name) end)
    display:on("key", function() table.insert(heard, "cancelled") end)()
    assert.error_matches(function() cable:say("AB") end, "a broken listener")
    assert.error_matches(function() cable.clock:advance(1) end, "a broken listener")
    assert.same({ "A", "B" }, heard)
  end)
end)

describe("touches", function()
  it("press, drag and release", function()
    local _, cable, emulator = wire.open("GLT240128")
    emulator:touch("press", 1, 2)
    emulator:touch("drag", 200, 100)
    emulator:touch("release", 200, 100)
    assert.same({ "touch press 1 2", "touch drag 200 100", "touch release 200 100" },
      cable:take_events())
  end)

  it("are released when the display never says so", function()
    local _, cable = wire.open("GLT240128")
    cable:say("\1\10\20\1\30\40")
    assert.same(
      { "touch press 10 20", "touch release 10 20 lost", "touch press 30 40",
        "touch release 30 40 lost" }, cable:take_events(11000))
  end)

  it("are read rightly after one that lost a byte", function()
    local _, cable = wire.open("GLT240128")
    cable:say("\4\10")
    cable.clock:advance(200)
    cable:say("\2\30\40")
    assert.same({ "touch release 30 40" }, cable:take_events())
  end)

  it("name their region in region mode", function()
    local display, cable, emulator = wire.open("GLT240128")
    display:set_touch_mode(0)
    display:set_touch_region(4, 10, 20, 50, 30, 1, 2)
    display:flush()
    emulator:touch("press", 12, 22)
    emulator:touch("drag", 40, 40)
    emulator:touch("release", 40, 40)
    emulator:touch("press", 200, 100)
    assert.same({ "region 4 press", "region 4 drag", "region 4 release", "region miss" },
      cable:take_events())
  end)

  it("move a native slider", function()
    local display, cable, emulator = wire.open("GLT240128")
    display:set_touch_mode(0)
    display:create_slider(5, 16, 10, 20, 200, 16, 8, 0, 1000)
    display:flush()
    emulator:touch("press", 110, 25)
    assert.matches("^slider 5 %d+ %d+$", cable:take_events()[1])
  end)

  it("calibrate, however long the user takes", function()
    local display, cable = wire.open("GLT240128")
    local calibrated
    cable:once("to_display", function(bytes) return bytes == "\254\139" and "" end)
    task.spawn(function() calibrated = display:calibrate_touch() end)
    cable.clock:advance(30000)
    cable:say("\254\21")
    assert.same({ "calibration" }, cable:take_events())
    assert.is_true(calibrated)
  end)
end)

describe("other input", function()
  it("passes on what a script echoes, but not flow control", function()
    local display, cable = wire.open("GLT240128")
    display:software_flow_on(32, 128)
    assert(display:upload_script(9, display.model:encode("echo", "!")))
    display:run_script(9)
    cable:say("\254\254\255")
    cable.clock:advance(10)
    assert.same({ { type = "byte", code = 33 } }, cable.events)
  end)

  for _, case in ipairs {
    { "GLK240128-25", "8.6", "A", "key A press" },
    { "GLK240128-25", "8.2", "A", "key A press" },
    { "GLT240128", "8.6", "\2\48\49", "touch release 48 49" },
    { "GLT240128", "7.0", "\2\122\5", "touch release 122 5" },
  } do
    it(("is told from a reply wherever it falls: %s %s"):format(case[1], case[2]), function()
      local DATA = "A0123456789abcd\254"
      for place = 0, #DATA + 1 do
        local display, cable = wire.open(case[1], { firmware = case[2] })
        display:write_customer_data(DATA)
        display:flush()
        cable:once("to_host", function(bytes)
          return bytes:sub(1, place) .. case[3] .. bytes:sub(place + 1)
        end)
        assert.equal(DATA, display:read_customer_data(), place)
        assert.same({ case[4] }, cable:take_events(), place)
      end
    end)
  end
end)
