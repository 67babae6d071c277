local devices = require "support.devices"
local uv = require "perilune.util.loop"

local function workbench()
  local machine = devices.new()
  machine:add_port("ttyS0", { type = 4 })
  machine:add_port("ttyS1", { type = 0 })
  machine:add_port("ttyUSB2", { vendor = "1b3d", product = "000b", name = "Other \27[2J" },
    "VK204-25")
  local emulator = machine:add_port("ttyUSB10",
    { vendor = "1b3d", product = "0158", name = "GLK19264A" }, "GLK19264A-7T-1U-USB")
  return machine, emulator
end

describe("serial ports, through libserialport", function()
  it("are listed without being opened", function()
    local machine <close> = workbench()
    assert.equal("/dev/ttyS0\n"
      .. "/dev/ttyUSB2   1b3d:000b           Other \\027[2J\n"
      .. "/dev/ttyUSB10  1b3d:0158  display  GLK19264A\n", machine:run { "ports" }.stdout)
    assert.equal("", machine:log())
  end)

  it("are opened by auto only if they have a display's USB id", function()
    local machine <close> = workbench()
    local probe = machine:run { "probe", "--device", "auto" }
    assert.matches("device +/dev/ttyUSB10\nmodel +GLK19264A%-7T%-1U%-USB\nfirmware +8.6",
      probe.stdout)
    assert.matches("ioctl TIOCMGET", machine:log())
    for path in machine:log():gmatch "open (%S+)" do assert.equal("/dev/ttyUSB10", path) end
  end)

  it("are asked to pass answers on at once", function()
    local machine <close> = workbench()
    assert.equal(0, machine:run { "probe", "--device", "/dev/ttyUSB10" }.status)
    assert.matches("low latency", machine:log())
  end)

  it("say what to do when auto finds none", function()
    local machine <close> = devices.new()
    local probe = machine:run { "probe", "--device", "auto" }
    assert.equal(1, probe.status)
    assert.matches("no display with a Matrix Orbital USB id.*perilune ports", probe.stderr)
  end)

  it("change their rate with the display, and say how to go back", function()
    local machine <close>, emulator = workbench()
    local baud = machine:run { "baud", "115200", "--device", "/dev/ttyUSB10" }
    assert.matches("perilune baud 19200 --device /dev/ttyUSB10 --baud 115200", baud.stdout, 1, true)
    assert.equal(115200, emulator:status().baud)
    machine:run { "baud", "19200", "--device", "/dev/ttyUSB10", "--baud", "115200" }
    assert.equal(19200, emulator:status().baud)
    assert.equal(2, machine:run { "baud", "12345", "--device", "/dev/ttyUSB10" }.status)
    assert.matches("jumpers", machine:run { "baud", "9600", "--device", "/dev/ttyUSB2" }.stderr)
  end)

  it("name the cure when missing or forbidden", function()
    local machine <close> = workbench()
    assert.matches("no such device: /dev/ttyUSB7; check the cable",
      machine:run { "probe", "--device", "/dev/ttyUSB7" }.stderr)
    local forbidden =
      { "probe", "--device", "/dev/ttyUSB2", env = { SHIM_FORBIDDEN = "/dev/ttyUSB2" } }
    local terminal = machine.root .. "/dev/ttyUSB2"
    assert(uv.fs_chmod(terminal, tonumber("660", 8)))
    local group <close> = io.popen(("stat -Lc %%G '%s'"):format(terminal))
    local name = group:read()
    assert.matches(name == "root" and "udev rule" or "join the group " .. name,
      machine:run(forbidden).stderr)
  end)

  it("refuse a second Perilune", function()
    local machine <close> = workbench()
    local first = machine:start {
      "exec", "-", "--device", "/dev/ttyUSB2",
      input = "io.stderr:write(tostring(display)) perilune.run()",
    }:await_output("VK204")
    assert.matches("is busy", machine:run { "probe", "--device", "/dev/ttyUSB2" }.stderr)
    first:stop()
  end)
end)
