local devices = require "support.devices"

local function script(machine, device, source, ...)
  return machine:start { input = source, "exec", "-", "--device", device, ... }
end

describe("a display on I2C", function()
  it("is identified, drawn on and asked, a byte at a time with the manual's pauses", function()
    local machine <close> = devices.new()
    local bus = machine:add_bus("GLT240128")
    local run = script(machine, "i2c:1", [[
      display:gpo_on(2)
      display:write_scratchpad(0, "\0a\0")
      print(display.model, display:read_scratchpad(0, 3):byte(1, -1))
      print(display:upload_bitmap(9, "\8\2\0\1"))
      print(display:get_filesystem_directory())
    ]]):wait()
    assert.matches("GLT240128 firmware 8.6\t0\t97\t0\ntrue\nnil\t.*cannot pass 16 bytes",
      run.stdout)
    assert.is_true(bus.emulator:status().outputs[2])
    assert.equal("\8\2\0\1", bus.emulator:file("bitmap", 9))
    for index = 2, #bus.transactions do
      local this, last = bus.transactions[index], bus.transactions[index - 1]
      assert.equal(1, this.size)
      assert(this.time - last.time >= (this.direction == "r" and 3 or 0.625))
    end
  end)

  it("has its keys read, at the VK204-25's own address, though it answers no query", function()
    local machine <close> = devices.new()
    local bus = machine:add_bus("VK204-25")
    bus.emulator:inject("mute")
    local run = script(machine, "i2c:1", [[
      display:on("key", function(key)
        if key.action == "press" then print(key.name) end
        if key.name == "B" then perilune.stop() end
      end)
      io.stderr:write("ready")
      perilune.run()
    ]], "--model", "VK204-25"):await_output("ready")
    for _, key in ipairs { "A", "B" } do
      bus.emulator:key(key, true)
      bus.emulator:key(key, false)
    end
    assert.equal("A\nB\n", run:wait().stdout)
  end)

  it("loses nothing when it refuses bytes, and is followed to a new address", function()
    local machine <close> = devices.new()
    local bus, count = machine:add_bus("MOI-AL162"), 0
    function bus.refuses()
      count = count + 1
      return count % 3 == 0
    end
    local run = script(machine, "i2c:1:0x50", [[
      display:clear_screen()
      display:write("Hello, bus")
      assert(display:set_i2c_address(82))
      display:write("!")
    ]], "--model", "MOI-AL162")
    assert.equal(0, run:wait().status)
    assert.equal(82, bus.emulator:status().i2c_address)
    assert.matches("^Hello, bus!", bus.emulator:text())
  end)

  it("is missed with advice", function()
    local machine <close> = devices.new()
    machine:add_bus("GLT240128")
    assert.matches("nothing acknowledges address 82.*pull%-up",
      machine:run { "probe", "--device", "i2c:1:82" }.stderr)
    assert.matches("modprobe i2c%-dev", machine:run { "probe", "--device", "i2c:2" }.stderr)
  end)
end)
