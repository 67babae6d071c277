local perilune = require "perilune"
local wire = require "support.wire"

local function time_until(cable, name)
  local start = cable.clock:now()
  assert(cable.clock:run_until(function()
    return cable.events[1] and cable.events[#cable.events].type == name
  end, 60000), "no " .. name)
  cable.events = {}
  return cable.clock:now() - start
end

describe("a link", function()
  it("says once that the display was unplugged, fails what waits, and comes back", function()
    local display, cable = wire.open("GLT240128", { paced = true })
    local taken
    cable:say("\1\5\5")
    display.link:send(("x"):rep(2000), function(ok) taken = ok end)
    cable:set_present(false)
    assert.same({ "touch press 5 5", "touch release 5 5 lost", "disconnect" },
      cable:take_events(30000))
    assert.same({ false, false }, { taken, display.connected })
    assert.same({ nil, "unplugged" }, { display:clear_screen() })
    cable:set_present(true)
    assert(time_until(cable, "connect") < 500)
    assert.equal("8.6", display:read_version())
  end)

  it("notices within two seconds that power is back, however long it was off", function()
    for _, off in ipairs { 0, 100, 900, 1800, 3100, 4400, 5000, 7000, 9300, 30000 } do
      local display, cable, emulator = wire.open("GLK19264A-7T-1U", { paced = true })
      display.link:keep_alive(true)
      cable.clock:advance(1200)
      emulator:power(false)
      cable.clock:advance(off)
      local writes = emulator:status().flash_writes
      emulator:power(true)
      assert(time_until(cable, display.connected and "reset" or "connect") < 2000, off)
      assert.same({}, cable:take_events(10000))
      assert.equal(writes, emulator:status().flash_writes)
    end
  end)

  it("notices a power cut while it is busy drawing", function()
    local display, cable, emulator = wire.open("GLT240128", { paced = true })
    display.link:keep_alive(true)
    for _ = 1, 3000 do display:draw_pixel(1, 1) end
    cable.clock:advance(700)
    emulator:power_cycle()
    assert(time_until(cable, "reset") < 2000)
    assert.matches("lost some commands", select(2, display:flush()))
  end)

  it("finds a named display that was switched off when it was opened", function()
    local cable = wire.new("GLT240128", { paced = true })
    cable.emulator:power(false)
    local display = assert(cable:open { model = "GLT240128" })
    display.link:keep_alive(true)
    assert.same({}, cable:take_events(10000))
    cable.emulator:power(true)
    assert(time_until(cable, "reset") < 2000)
    assert.is_true(display.link:is_answered())
  end)

  it("identifies another display that is swapped in", function()
    local display, cable = wire.open("GLT240128", { options = { model = "GLT240128" } })
    display.link:keep_alive(true)
    cable.clock:advance(100)
    for _, name in ipairs { "GLK19264A-7T-1U", "VK204-25", "GLK240128-25" } do
      cable:plug(name)
      time_until(cable, "connect")
      assert.equal(name, display.model.name)
    end
    cable:say("A")
    assert.same({ "key A press" }, cable:take_events())
  end)

  for _, case in ipairs { { "GLT240128", "8.6" }, { "GLT240128", "7.0" }, { "VK204-25", "5.0" } } do
    it(("asks again when any byte of a query is lost: %s %s"):format(case[1], case[2]), function()
      for _, direction in ipairs { "to_host", "to_display" } do
        for place = 1, direction == "to_host" and 3 or 6 do
          local display, cable = wire.open(case[1], { firmware = case[2] })
          cable:once(direction, function(bytes)
            return bytes:sub(1, place - 1) .. bytes:sub(place + 1)
          end)
          assert.equal(case[2], display:read_version(), direction .. place)
          for _, event in ipairs(cable:take_events()) do assert.equal("reset", event) end
        end
      end
    end)

    it(("says so when an acknowledgement is lost: %s %s"):format(case[1], case[2]), function()
      local display, cable = wire.open(case[1], { firmware = case[2] })
      cable:once("to_host", function() return "" end)
      display:write("hello")
      assert.is_nil((display:flush()))
      assert(time_until(cable, "reset") < 1000)
      assert(display:flush())
    end)
  end

  it("gives up on a reply that never comes", function()
    local display, cable = wire.open("GLT240128")
    function cable.to_host() end
    assert.matches("does not answer", select(2, display:read_version()))
    assert(cable.clock:now() < 10000)
  end)

  it("is in step after any burst of noise", function()
    math.randomseed(6)
    for _, name in ipairs { "GLT240128", "GLK19264A-7T-1U", "VK204-25" } do
      local display, cable = wire.open(name, { paced = true })
      display.link:keep_alive(true)
      for _ = 1, 50 do
        local noise = {}
        for index = 1, math.random(40) do noise[index] = math.random(0, 255) end
        display:write(("x"):rep(math.random(300)))
        cable.clock:advance(math.random(100))
        cable:say(string.char(table.unpack(noise)))
        cable.clock:advance(500)
        assert.equal(display.model.firmware, display:read_version())
      end
    end
  end)

  describe("after a host that was killed in mid-command", function()
    local model = perilune.model("GLT240128")
    local FILE = "\8\4abcd"
    local remains = {
      ["a prefix"] = "\254",
      ["a line"] = model:encode("draw_line", 1, 2, 3, 4):sub(1, 3),
      ["a label"] = "\254\46\3unfinished",
      ["a whole-screen bitmap"] = "\254\100\0\0\240\128",
      ["the erasing of every file"] = "\254\33\89",
      ["the erasing of a file"] = "\254\173\1",
      ["a custom baud rate"] = "\254\164",
      ["a lock"] = "\254\203\245",
      ["an upload"] = model:encode("upload_bitmap", 8, "\1\1\0") .. "\1\1\1\1\0",
      ["an XModem upload"] = model:encode("xmodem_upload_file", 8, 1, FILE) .. "\1\1\254ab",
      ["an XModem download"] = model:encode("xmodem_download_file", 0, 1) .. "C",
    }
    for what, bytes in pairs(remains) do
      it("gets past " .. what .. " and saves nothing", function()
        local cable = wire.new("GLT240128", { paced = true })
        local emulator = cable.emulator
        emulator:store("bitmap", 0, FILE)
        emulator:store("bitmap", 254, FILE)
        local files, writes = emulator:files(), emulator:status().flash_writes
        emulator:attach(function() end, function() end)
        emulator:write(bytes)
        cable.clock:advance(200)
        emulator:detach()
        assert.equal("ok", assert(cable:open()):echo("ok"))
        assert.same(files, emulator:files())
        assert.same({ writes, 19200 }, { emulator:status().flash_writes, emulator:status().baud })
      end)
    end
  end)

  it("sends nothing that saves while it looks for a display, however that is read", function()
    local cable = wire.new("GLT240128")
    function cable.to_host() end
    cable:open()
    local sent = cable:take_sent()
    for _, name in ipairs { "GLT240128", "GLK19264A-7T-1U", "MOS-AL204" } do
      local model = perilune.model(name)
      for _, command in ipairs(model:commands()) do
        local beginning = "\254" .. command.opcode:sub(1, 1)
        assert(command.saves == "never" or not sent:find(beginning, 1, true), command.name)
      end
    end
  end)
end)
