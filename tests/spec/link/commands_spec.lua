local graphics = require "perilune.graphics"
local perilune = require "perilune"
local task = require "perilune.util.task"
local wire = require "support.wire"

describe("a display's commands", function()
  it("send the bytes of every row in the command table", function()
    local names = {}
    for line in io.lines("tests/data/commands.tsv") do
      local model, firmware, name, arguments, numbers = line:match "^(.-)\t(.-)\t(.-)\t(.-)\t(.*)$"
      if model ~= "model" then
        local options = { model = model }
        local display, cable, emulator =
          wire.open(model, { firmware = firmware, options = options })
        if name == "download_file" then emulator:store("bitmap", 9, "\1\1\0") end
        cable:take_sent()
        task.spawn(display[name], display, load("return " .. arguments)())
        cable.clock:advance(100)
        local bytes = numbers:gsub("(%d+) ?", string.char)
        assert(cable:take_sent():find(bytes, 1, true), line)
        emulator:close()
        names[name] = true
      end
    end
    local count = 0
    for _ in pairs(names) do count = count + 1 end
    assert.equal(153, count)
  end)

  it("raise for a wrong argument or a missing command, at the caller's line, and send nothing",
    function()
      local display, cable = wire.open("VK204-25")
      cable:take_sent()
      local _, problem = pcall(function() display:gpo_on(9) end)
      assert.matches("commands_spec.lua:%d+: gpo_on: output must be 1 to 6", problem)
      assert.error_matches(function() display:draw_line(1, 2, 3, 4) end, "draw_line.*VK204%-25")
      assert.error_matches(function() display.clear_screen() end, "with a colon")
      assert.error_matches(function() display:write({}) end, "must be a string")
      assert.error_matches(function() display:on("kye", print) end, "did you mean 'key'")
      assert.equal("", cable:take_sent())
    end)

  it("keep text from becoming a command", function()
    local display, _, emulator = wire.open("VK204-25")
    display:clear_screen()
    display:write("21 °C þX")
    assert(display:flush())
    assert.matches("21 °C .X", emulator:text())
  end)

  it("answer with Lua values", function()
    local display = wire.open("GLT240128")
    assert.equal("8.6", display:read_version())
    assert.equal(122, display:read_module_type())
    assert.equal("\254\212\0", display:echo("\254\212\0"))
    assert.equal("", display:echo(""))
    display:write_customer_data("0123456789abcdef")
    assert.equal("0123456789abcdef", display:read_customer_data())
    display:write_scratchpad(0, wire.pattern(256))
    assert.equal(wire.pattern(256), display:read_scratchpad(0, 256))
    local narrow, height = display:get_string_extents("i")
    assert(display:get_string_extents("wider") > narrow and height > 0)

    local free = display:get_filesystem_space()
    assert(display:upload_bitmap(300, "\8\1\255"))
    assert(display:get_filesystem_space() < free)
    local listed
    for _, entry in ipairs(display:get_filesystem_directory()) do
      if entry.id == 300 then listed = entry end
    end
    assert.same({ kind = "bitmap", id = 300, size = 3 }, listed)
  end)

  for _, has_header in ipairs { true, false } do
    it("read the screen as a bitmap, header " .. tostring(has_header), function()
      local display, _, emulator = wire.open("GLK19264A-7T-1U", {
        quirks = { screen_header = has_header },
      })
      display:clear_screen()
      display:draw_filled_rectangle(1, 3, 4, 50, 20)
      assert.equal(emulator.model.width, graphics.from_bitmap(display:read_screen()):size())
      assert.equal(emulator:canvas():bitmap(), display:read_screen())
    end)
  end

  it("read a 1-Wire thermometer", function()
    local display, cable, emulator = wire.open("GLK19264A-7T-1U")
    assert.same({}, display:one_wire_search())
    assert.matches("no device", select(2, display:one_wire_transaction(1, 16, 0, "\204\68")))
    emulator:add_thermometer("\40\1\2\3\4\5\6", 21.5)
    emulator:add_thermometer("\40\7\7\7\7\7\7", -3)
    cable:take_events()
    local addresses = display:one_wire_search()
    assert.equal(2, #addresses)
    assert.same({ "one_wire", "one_wire" }, cable:take_events())
    table.sort(addresses)
    assert(display:one_wire_transaction(1, 16, 0, "\204\68"))
    cable.clock:advance(800)
    local data = assert(display:one_wire_transaction(3, 80, 72, "\85" .. addresses[1] .. "\190"))
    assert.equal(21.5, ("<i2"):unpack(data) / 16)
  end)

  it("restart the display, and go on", function()
    local display, cable, emulator = wire.open("GLT240128")
    display:gpo_on(1)
    assert(display:reset())
    assert.equal("8.6", display:read_version())
    assert.same({ "reset" }, cable:take_events())
    assert.is_false(emulator:status().outputs[1])
  end)

  it("follow the display to another baud rate", function()
    local display, _, emulator = wire.open("GLT240128", { paced = true })
    assert(display:set_baud_code(16))
    assert.equal(115200, emulator:status().baud)
    assert(display:set_custom_baud_rate(13500))
    assert.equal("hi", display:echo("hi"))
  end)

  it("go back to the old rate when the display will not change", function()
    local display, _, emulator = wire.open("GLT240128", { paced = true })
    display:set_data_lock(8)
    assert.matches("did not answer at the new rate", select(2, display:set_baud_code(16)))
    assert.equal("hi", display:echo("hi"))
    assert.equal(19200, emulator:status().baud)
  end)

  it("can lock a display and unlock it again", function()
    local display, cable = wire.open("GLT240128")
    display.link:keep_alive(true)
    display:set_data_lock(64)
    display:write(("x"):rep(600))
    assert.same({}, cable:take_events(20000))
    display:set_data_lock(0)
    assert.equal("8.6", display:read_version())
  end)

  it("let listeners wait for replies, several at once", function()
    local display, cable, emulator = wire.open("GLK240128-25", { paced = true })
    local replies = {}
    display:on("key", function(event) table.insert(replies, (display:echo(event.name))) end)
    for _, key in ipairs { "A", "B", "C" } do
      emulator:key(key, true)
      emulator:key(key, false)
    end
    cable.clock:advance(500)
    assert.same({ "A", "B", "C" }, replies)
  end)

  it("send what is queued on closing, and fail politely afterwards", function()
    local display, _, emulator = wire.open("VK204-25", { paced = true })
    display:write(("."):rep(1000))
    display:gpo_on(2)
    assert(display:close())
    assert.is_true(emulator:status().outputs[2])
    assert.same({ nil, "the display is closed" }, { display:go_home() })
    assert.matches("closed", select(2, display:read_version()))
    assert(display:close())
  end)

  it("are traced with their replies and the events", function()
    local lines = {}
    local display, cable, emulator = wire.open("GLK19264A-7T-1U", {
      options = { trace = function(line) table.insert(lines, line) end },
    })
    display:draw_line(1, 2, 100, 60)
    display:read_version()
    emulator:key("up", true)
    cable.clock:advance(100)
    local trace = table.concat(lines, "\n")
    assert.matches("> draw_line(1, 2, 100, 60)\n", trace, 1, true)
    assert.matches('< read_version: "8.6"', trace, 1, true)
    assert.matches('< key { action = "press", code = 66, name = "up" }', trace, 1, true)
  end)
end)

describe("opening a display", function()
  it("reads its model and firmware, at once", function()
    for _, case in ipairs {
      { "GLT240128", "8.6" }, { "GLT240128-USB", "7.0" }, { "GLK240128-25-422", "8.1" },
      { "GLK19264A-7T-1U", "8.4" }, { "VK204-25", "5.0" },
    } do
      local display, cable = wire.open(case[1], { firmware = case[2] })
      assert.same(case, { display.model.name, display.model.firmware })
      assert.equal(0, cable.clock:now())
    end
  end)

  it("takes the model, firmware and quirks that it is given", function()
    local display = wire.open("GLT240128", {
      options = { model = "glk240128-25", firmware = "8.3", quirks = { scroll_clears = true } },
    })
    assert.equal("GLK240128-25 firmware 8.3", tostring(display.model))
    assert.is_true(display.model.quirks.scroll_clears)
  end)

  it("asks for the part number of an Economy display", function()
    local cable = wire.new("MOI-AL162")
    assert.matches("--model MOI", select(2, cable:open()), 1, true)
    assert.equal(16, assert(cable:open { model = "MOI-AL162F-YX" }).model.width)
  end)

  it("says what to check when nothing answers, and needs only the model to draw anyway", function()
    local cable = wire.new("MOS-AL204", { paced = true })
    function cable.to_host() end
    assert.matches("no answer.*%-%-model", select(2, cable:open()))
    local display = assert(cable:open { model = "MOS-AL204" })
    display:clear_screen()
    display:write("Hello")
    assert(display:flush())
    assert.matches("^Hello", cable.emulator:text())
    assert.matches("no answer", select(2, display:read_version()))
  end)

  it("waits for a display that appears late, if asked to", function()
    local cable, reasons = wire.new("VK204-25"), {}
    cable:set_present(false)
    assert.same({ nil, "unplugged" }, { cable:open() })
    cable.clock:after(60000, function() cable:set_present(true) end)
    assert(cable:open { wait = function(reason) table.insert(reasons, reason) end })
    assert.same({ "unplugged" }, reasons)
    assert(cable.clock:now() < 61000)
  end)

  it("refuses wrong options and names", function()
    assert.error_matches(function() perilune.open("x", { buad = 9600 }) end, "did you mean 'baud'")
    assert.error_matches(function() perilune.open("x", { baud = 5 }) end, "977 to 153800")
    assert.error_matches(function() perilune.open("x", { model = "LCD" }) end, "unknown model")
    assert.error_matches(function() perilune.open(7) end, "must be a name or an emulator")
    assert.matches("tcp://HOST:PORT", select(2, perilune.open("tcp://nowhere")))
    assert.matches("is not a device", select(2, perilune.open("usb://1")))
    assert.matches("i2c:BUS", select(2, perilune.open("i2c:one")))
    assert.matches("even write address", select(2, perilune.open("i2c:999:0x29")))
  end)
end)
