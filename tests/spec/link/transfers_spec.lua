local files = require "perilune.display.storage.files"
local task = require "perilune.util.task"
local wire = require "support.wire"

local FILE = wire.pattern(700)
local FIRMWARES = { "8.6", "8.1", "7.0" }

describe("transfers", function()
  for _, firmware in ipairs(FIRMWARES) do
    it("put, get, move and remove a file on firmware " .. firmware, function()
      local display, _, emulator = wire.open("GLT240128", { firmware = firmware, paced = true })
      for _, size in ipairs { 1, 21, 128, 700 } do
        local bytes, reported = wire.pattern(size), nil
        assert(files.put(display, "bitmap", 9, bytes, function(...) reported = { ... } end))
        assert.same({ size, size }, reported)
        assert.equal(bytes, emulator:file("bitmap", 9))
        assert.equal(bytes, files.get(display, "bitmap", 9))
      end
      assert(files.move(display, "bitmap", 9, "font", 10))
      assert.equal(FILE, emulator:file("font", 10))
      assert(files.remove(display, "font", 10))
      assert.is_nil(emulator:file("font", 10))
      assert.matches("no such file", select(2, files.get(display, "font", 10)))
      assert.equal(0, emulator:status().lost)
    end)

    it("retry when any one byte is damaged or lost on firmware " .. firmware, function()
      math.randomseed(2)
      for round = 1, 24 do
        local display, cable, emulator = wire.open("GLT240128", { firmware = firmware })
        local direction = round % 2 == 0 and "to_host" or "to_display"
        local passed, place = 0, math.random(30, 600)
        if direction == "to_host" and firmware == "8.6" then place = math.random(4, 9) end
        cable:once(direction, function(bytes)
          local at = place - passed
          passed = passed + #bytes
          if at > #bytes then return nil end
          local damaged = round % 4 < 2 and string.char(bytes:byte(at) ~ 0x40) or ""
          return bytes:sub(1, at - 1) .. damaged .. bytes:sub(at + 1)
        end)
        assert(files.put(display, "bitmap", 9, FILE))
        assert.is_nil(cable[direction])
        assert.equal(FILE, emulator:file("bitmap", 9))
      end
    end)

    it("deliver input that arrives meanwhile on firmware " .. firmware, function()
      local display, cable, emulator =
        wire.open("GLK240128-25", { firmware = firmware, paced = true })
      for index, key in ipairs { "C", "A", "H" } do
        cable.clock:after(index * 100, function() cable:say(key) end)
      end
      assert(files.put(display, "bitmap", 9, FILE))
      assert.equal(FILE, emulator:file("bitmap", 9))
      assert.same({ "key C press", "key A press", "key H press" }, cable:take_events())
    end)

    it("can be abandoned, leaving no file, on firmware " .. firmware, function()
      local display, cable, emulator = wire.open("GLT240128", { firmware = firmware, paced = true })
      local problem
      task.spawn(function() problem = select(2, files.put(display, "bitmap", 9, FILE:rep(8))) end)
      cable.clock:advance(500)
      display.link:abandon_transfer()
      assert.equal(firmware, display:read_version())
      assert(cable.clock:now() < 700)
      assert.matches("abandoned", problem)
      assert.is_nil(emulator:file("bitmap", 9))
    end)
  end

  it("retry a damaged download, and let a key through", function()
    local display, cable, emulator = wire.open("GLK240128-25")
    emulator:store("script", 3, FILE)
    cable:once("to_host", function(bytes) return #bytes == 4 and "B" .. bytes end)
    assert.equal(FILE, files.get(display, "script", 3))
    assert.same({ "key B press" }, cable:take_events())
    cable:once("to_host", function(bytes) return #bytes == 133 and bytes:sub(1, -2) .. "?" end)
    assert.equal(FILE, files.get(display, "script", 3))
    assert.same({ "reset" }, cable:take_events())
  end)

  for _, gives_way in ipairs { true, false } do
    it(gives_way and "give way to a key if asked to" or "do not give way to a key otherwise", function()
      local display, cable, emulator = wire.open("GLK240128-25", { paced = true })
      local large = ("x"):rep(3000)
      emulator:store("script", 3, large)
      local began = cable.clock:now()
      cable.clock:after(300, function() emulator:key("B", true) end)
      local bytes = (gives_way and files.get_giving_way or files.get)(display, "script", 3)
      assert.equal(not gives_way, bytes == large)
      assert.equal(gives_way, cable.clock:now() - began < 500)
      assert.equal("8.6", display:read_version())
      assert.equal("key B press", cable:take_events()[1])
    end)
  end

  it("report a line that stays bad, and leave no file", function()
    local display, cable, emulator = wire.open("GLT240128")
    function cable.to_display(bytes) return #bytes == 133 and bytes:sub(1, -2) .. "?" or bytes end
    assert.matches("damaged", select(2, files.put(display, "bitmap", 9, FILE)))
    assert.is_nil(emulator:file("bitmap", 9))
  end)

  it("report a file that does not fit, and stay in step", function()
    local display, cable = wire.open("GLT240128", { firmware = "7.0" })
    local problem = select(2, files.put(display, "bitmap", 9, ("x"):rep(files.free(display) + 1)))
    assert.matches("no room", problem)
    assert.equal("7.0", display:read_version())
    assert.same({}, cable:take_events())
  end)

  it("trust the directory over the size that legacy firmware announces", function()
    local display, cable, emulator = wire.open("GLT240128", { firmware = "7.0" })
    emulator:store("font", 9, FILE)
    function cable.to_host(bytes) return (bytes:gsub("^z\188\2\0\0", "z\0\1\0\0")) end
    assert.equal(FILE, display:download_file("font", 9))
  end)

  it("download by handshake where the display wants that", function()
    local quirks = { download_confirms = true }
    local display, _, emulator =
      wire.open("GLT240128", { quirks = quirks, options = { quirks = quirks } })
    emulator:store("font", 9, FILE)
    assert.equal(FILE, display:download_file("font", 9))
    assert.equal("8.6", display:read_version())
  end)

  for _, case in ipairs {
    { "8.6", "xmodem_download_filesystem", "xmodem_upload_filesystem" },
    { "7.0", "download_filesystem", "upload_filesystem" },
    { "7.0", "download_filesystem", "xmodem_upload_filesystem" },
    { "7.0", "download_filesystem", "xmodem_upload_filesystem", { xmodem_counts_down = true } },
  } do
    it(("copy a filesystem on %s by %s"):format(case[1], case[3]), function()
      local how = { firmware = case[1], quirks = case[4], options = { quirks = case[4] } }
      local source, _, original = wire.open("GLT240128", how)
      local target, _, copy = wire.open("GLT240128", how)
      original:store("bitmap", 9, FILE)
      assert(target[case[3]](target, (source[case[2]](source))))
      assert.equal(FILE, copy:file("bitmap", 9))
    end)
  end

  it("reach 85% of the line at 115200 baud", function()
    local how = { paced = true, baud = 115200, options = { baud = 115200 } }
    local display, cable = wire.open("GLT240128", how)
    assert(files.put(display, "bitmap", 9, wire.pattern(65536)))
    assert(65536 / 11.52 / cable.clock:now() > 0.85)
  end)
end)

describe("a directory", function()
  --- How often it is asked for if `input` comes after `offset` of its bytes, and the events heard.
  local function list_with_input(offset, input)
    local display, cable, emulator = wire.open("GLK240128-25", { paced = true })
    for id = 1, 9 do emulator:store("script", id, ("x"):rep(id * 100)) end
    local expected, passed = assert(files.list(display)), 0
    local size = 2 + 8 * #expected
    cable:take_sent()
    function cable.to_host(bytes)
      local at = 1 + math.min(offset, size) - passed -- one byte answers the opening fence
      passed = passed + #bytes
      if at <= 0 or at > #bytes then return bytes end
      return bytes:sub(1, at) .. input .. bytes:sub(at + 1)
    end
    assert.same(expected, files.list(display))
    local _, times = cable:take_sent():gsub(display.model:encode("get_filesystem_directory"), "")
    return times, cable:take_events()
  end

  it("is not asked for again when input only follows it", function()
    assert.same({ 1, { "key B press", "key C press" } }, { list_with_input(math.huge, "BC") })
  end)

  it("is right, and no input is lost or made up, wherever that falls within it", function()
    for offset = 2, 97, 5 do
      assert.same({ 2, { "key B press" } }, { list_with_input(offset, "B") })
    end
  end)
end)
