local graphics = require "perilune.graphics"
local wire = require "support.wire"

-- Holds back what the host sends, and gives it to the display at `ms` a byte. Returns a table whose
-- `most` is the most that ever waited, as it would have in the display's buffer.
local function slow_down(cable, ms)
  local queue = { most = 0, waiting = "" }
  local function feed()
    cable.emulator:write(queue.waiting:sub(1, 1))
    queue.waiting = queue.waiting:sub(2)
    if queue.waiting ~= "" then cable.clock:after(ms, feed) end
  end
  function cable.to_display(bytes)
    if queue.waiting == "" then cable.clock:after(ms, feed) end
    queue.waiting = queue.waiting .. bytes
    queue.most = math.max(queue.most, #queue.waiting)
  end
  return queue
end

-- Loses what the host sends for `ms` after each write that holds `trigger`.
local function deafen(cable, trigger, ms)
  local deaf_until = 0
  function cable.to_display(bytes)
    if cable.clock:now() < deaf_until then return nil end
    local _, last = bytes:find(trigger)
    if last then deaf_until = cable.clock:now() + ms end
    return bytes:sub(1, last)
  end
end

describe("the window", function()
  for _, case in ipairs {
    { "GLT240128", "8.6" }, { "GLK240128-25", "8.1" }, { "GLT240128", "7.0" },
  } do
    it(("never overfills a slow %s %s"):format(case[1], case[2]), function()
      local display, cable, emulator = wire.open(case[1], { firmware = case[2] })
      local queue, picture = slow_down(cable, 8), "\237\128" .. wire.pattern(237 * 16)
      display.link:keep_alive(true)
      display:clear_screen()
      for y = 0, 100 do display:draw_line(0, y, 10, y) end
      display:draw_bitmap_direct(0, 0, picture)
      assert(display:flush())
      assert(queue.most <= display.model.buffer, queue.most)
      assert.equal(graphics.from_bitmap(picture):art(),
        emulator:canvas():crop(0, 0, 237, 128):art())
      assert.same({}, cable:take_events())
    end)
  end

  it("never overfills a slow character display", function()
    local display, cable, emulator = wire.open("VK204-25")
    local queue = slow_down(cable, 10)
    display:write(("-"):rep(2000) .. "end")
    assert(display:flush())
    assert(queue.most <= display.model.buffer, queue.most)
    assert.matches("end", emulator:text())
  end)

  it("waits out the display's own delays", function()
    local display, cable, emulator = wire.open("GLT240128", { paced = true })
    for _ = 1, 5 do display:delay(2000) end
    display:write(("x"):rep(1000))
    assert(display:flush())
    assert.equal(0, emulator:status().lost)
    assert.same({}, cable:take_events())
  end)

  for _, name in ipairs { "GLT240128", "MOS-AL204" } do
    it("loses no command to a " .. name .. " that is deaf after a clear or a save", function()
      local display, cable, emulator = wire.open(name, { options = { model = name } })
      deafen(cable, "\254\88", 200)
      display:clear_screen()
      display:gpo_on(1)
      assert(display:flush())
      deafen(cable, "\254\145.", 600)
      display:save_contrast(100)
      display:save_contrast(101)
      display:gpo_on(2)
      assert(display:flush())
      local status = emulator:status()
      assert.same({ true, true, 101 }, { status.outputs[1], status.outputs[2], status.contrast })
      assert.same({}, cable:take_events())
    end)
  end

  it("opens a display that is deaf at first", function()
    local cable = wire.new("GLK240128-25", { paced = true })
    function cable.to_display(bytes) return cable.clock:now() > 600 and bytes end
    assert.equal("8.6", assert(cable:open()):read_version())
    assert(cable.clock:now() < 1100)
  end)

  it("carries on with a unit that falls silent after a backlight command", function()
    local display, cable, emulator = wire.open("MOS-AL204", {
      paced = true, quirks = { mute_after_backlight = true }, options = { model = "MOS-AL204" },
    })
    display.link:keep_alive(true)
    display:backlight_on(0)
    display:write(("-"):rep(500) .. "end")
    assert(display:flush())
    assert.matches("end", emulator:text())
    assert.same({}, cable:take_events(60000))
    display:clear_screen()
    assert.equal("5.0", display:read_version())
  end)

  for name, most in pairs { ["GLK19264A-7T-1U"] = 30, ["VK204-25"] = 40 } do
    it("spends little on acknowledging small frames to a " .. name, function()
      local display, cable = wire.open(name, { paced = true })
      local frame = display.model:encode("set_cursor_position", 1, 1) .. ("x"):rep(21)
      cable:take_sent()
      for _ = 1, 40 do
        local start, taken = cable.clock:now(), nil
        display.link:send(frame, function(ok) taken = ok end)
        cable.clock:run_until(function() return taken end)
        local wire_time = #frame * 10 / 19.2
        assert(cable.clock:now() - start >= wire_time and cable.clock:now() - start < wire_time + 5)
      end
      assert(#cable:take_sent() <= 40 * #frame + most)
    end)
  end

  it("does not wait for a wire that is not there", function()
    local display, cable = wire.open("GLT240128")
    local taken
    display.link:send(("x"):rep(100), function(ok) taken = ok end)
    assert.is_nil(taken)
    cable.clock:advance(0)
    assert.is_true(taken)
  end)

  it("is silent while idle, and frugal with the keep-alive", function()
    local display, cable = wire.open("GLT240128", { paced = true })
    cable:take_sent()
    cable.clock:advance(60000)
    assert.equal("", cable:take_sent())
    display.link:keep_alive(true)
    cable.clock:advance(60000)
    assert(#cable.sent <= 50 and #cable:take_sent() <= 300)
  end)

  it("makes a script that runs far ahead of the wire wait", function()
    local display = wire.open("VK204-25")
    for _ = 1, 40 do
      assert(display:write(("x"):rep(10000)))
      assert(display.link.core:backlog() < 300000)
    end
  end)
end)
