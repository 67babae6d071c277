-- Transfers and deletions on displays that misbehave in the ways that owners have reported.
local wire = require "support.wire"

describe("a download", function()
  it("may number its blocks downwards", function()
    local display, cable, unit = wire.open("GLT240128", { quirks = { xmodem_counts_down = true } })
    local first_header
    cable:once("to_host", function(bytes)
      first_header = bytes:match("^\1..")
      return first_header and bytes
    end)
    unit:store("script", 3, wire.pattern(1000))
    assert.equal(wire.pattern(1000), display:xmodem_download_file(3, "script"))
    assert.equal("\1\8\247", first_header)
  end)

  it("has had its last acknowledgement delivered once flush returns", function()
    local quirks = { download_confirms = true }
    local how = { paced = true, quirks = quirks, options = { quirks = quirks } }
    local display, _, unit = wire.open("GLT240128", how)
    unit:store("script", 3, "abc")
    for _, call in ipairs { { "xmodem_download_file", 3, "script" }, { "download_file", "script", 3 } } do
      assert.equal("abc", display[call[1]](display, call[2], call[3]))
      assert(display:flush())
      assert.equal(0, unit:backlog())
    end
  end)
end)

describe("uploads that keep restarting the display", function()
  for _, firmware in ipairs { "7.0", "8.6" } do
    it("stop, with advice, until its files are erased: " .. firmware, function()
      local display, cable, unit = wire.open("GLT240128", { firmware = firmware })
      unit:inject("restart_on_upload")
      assert.matches("filesystem needs erasing", select(2, display:upload_bitmap(5, "\1\1\128")))
      assert.same({ "reset", "reset", "reset" }, cable:take_events(5000))
      assert.matches("filesystem needs erasing", select(2, display:upload_font(6, "x")))
      assert.same({}, cable:take_events(5000))
      display:delete_filesystem()
      assert(display:upload_bitmap(5, "\1\1\128"))
    end)
  end

  it("are tried again after a reconnection, since it may be another display", function()
    local display, cable, unit = wire.open("GLT240128")
    unit:inject("restart_on_upload")
    assert.falsy(display:upload_bitmap(5, "\1\1\128"))
    cable:set_present(false)
    cable:plug("GLT240128")
    cable:set_present(true)
    cable.clock:advance(1000)
    assert(display:upload_bitmap(5, "\1\1\128"))
  end)

  it("are not imagined from restarts with good uploads between them", function()
    local display, cable, unit = wire.open("GLT240128")
    for id = 5, 10 do
      unit:inject("restart_on_upload")
      cable:once("to_host", function(bytes)
        if not bytes:find("\254\212", 1, true) then return nil end
        unit:inject("none")
        return bytes
      end)
      assert(display:upload_bitmap(id, "\1\1\128"))
    end
  end)
end)

describe("a command that saves", function()
  it("is not sent until all before it is acknowledged, since a lost byte could change it", function()
    local display, cable = wire.open("GLT240128", { paced = true })
    cable:take_sent()
    display:draw_pixel(1, 1)
    display:save_contrast(100)
    local save = display.model:encode("save_contrast", 100)
    assert.falsy(cable:take_sent():find(save, 1, true))
    assert(display:flush())
    assert.truthy(cable:take_sent():find(save, 1, true))
  end)
end)

describe("legacy firmware that deletes regions only with Remember on", function()
  it("has it on for the deletion alone, even if it is deaf while it saves", function()
    local quirks = { regions_need_remember = true }
    local how = { firmware = "7.0", paced = true, quirks = quirks, options = { quirks = quirks } }
    local display, cable, unit = wire.open("GLT240128", how)
    unit:inject("deaf", "save", 50)
    display:set_touch_mode(0)
    display:set_touch_region(1, 0, 0, 50, 50, 65, 66)
    display:delete_touch_region(1)
    display:auto_scroll_off()
    assert(display:flush())
    unit:touch("press", 10, 10)
    assert.same({ "region miss" }, cable:take_events(50))
    assert.equal(1, unit:status().flash_writes)
  end)
end)
