local clock = require("perilune.clock").real()
local emulators = require "perilune.emulator"
local files = require "perilune.display.storage.files"
local perilune = require "perilune"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local servers = require "support.servers"
local uv = require "perilune.util.loop"
local wire = require "support.wire"

-- A peer may be gone before it is written to.
require("perilune.core.port").survive_broken_pipes()

local function await(done) assert(clock:run_until(done, process.PATIENCE)) end

local function count_handles()
  uv.run("nowait")
  local count = 0
  uv.walk(function() count = count + 1 end)
  return count
end

describe("a display", function()
  local handles, emulator
  before_each(function()
    handles, emulator = count_handles(), emulators.new(perilune.model("GLK240128-25"))
  end)
  after_each(function()
    emulator:close()
    assert.equal(handles, count_handles())
  end)

  it("on a pseudo-terminal left cooked moves every byte value, and echoes no key", function()
    local port = assert(pty.serve(emulator))
    finally(port.close)
    assert.equal(0, process.run { program = "stty", "-F", port.path, "sane", "ixon" }.status)
    local display <close> = assert(perilune.open(port.path))
    assert(files.put(display, "script", 3, wire.pattern(3000)))
    assert.equal(wire.pattern(3000), files.get(display, "script", 3))
    assert(display:flush())

    local received, key = emulator:status().received, nil
    display:on("key", function(event) key = event.name end)
    emulator:key("M", true)
    emulator:key("M", false)
    await(function() return key end)
    port.drain()
    assert.same({ "M", received }, { key, emulator:status().received })
  end)

  it("is refused to a second opener until the first closes it", function()
    local port = assert(pty.serve(emulator))
    finally(port.close)
    local first = assert(perilune.open(port.path))
    assert.matches("is busy", select(2, perilune.open(port.path, { baud = 9600 })))
    assert.equal("8.6", first:read_version())
    first:close()
    assert(perilune.open(port.path)):close()
  end)

  it("is not looked for in a plain file, which is left as it was", function()
    local path = scratch.folder { notes = "precious" } .. "/notes"
    assert.matches("not a serial port", select(2, perilune.open(path, { model = "VK204-25" })))
    assert.equal("precious", require("perilune.util.file").read(path))
  end)

  it("is found again after its port vanishes, or its path moves to another", function()
    local path = scratch.folder() .. "/lcd"
    local port = assert(pty.serve(emulator, path))
    local display <close> = assert(perilune.open(path))
    port.close()
    await(function() return not display.connected end)
    port = assert(pty.serve(emulator, path))
    await(function() return display.connected end)

    local other = emulators.new(perilune.model("VK204-25"))
    local other_port = assert(pty.serve(other, path .. ".new"))
    assert(uv.fs_rename(path .. ".new", path))
    await(function() return display.model.name == "VK204-25" end)
    port.close()
    other_port.close()
    other:close()
  end)

  for _, form in ipairs { "its own name", "a link that was left behind" } do
    it("is not looked for on a later pseudo-terminal that takes " .. form, function()
      local port = assert(pty.serve(emulator))
      local path = port.path
      if form ~= "its own name" then
        path = scratch.folder() .. "/lcd"
        assert(uv.fs_symlink(port.path, path))
      end
      local display <close> = assert(perilune.open(path))
      port.close()
      await(function() return not display.connected end)

      uv.sleep(20) -- files' times move in steps of up to 10 ms

      -- The system gives out the lowest free number, so this one is most likely the same.
      local later = assert(pty.serve(emulator))
      finally(later.close)
      local received = emulator:status().received
      local is_same = later.path == port.path
      await(function() return not is_same or display.connected or display.link.reason:find("has closed") end)
      later.drain()
      assert.same({ false, received }, { display.connected, emulator:status().received })
    end)
  end

  it("behind a serial server is reached, lost and reached again", function()
    local port, stop = servers.serve_tcp(emulator)
    local device, reasons = "tcp://127.0.0.1:" .. port, {}
    local display <close> = assert(perilune.open(device))
    display:on("disconnect", function(event) table.insert(reasons, event.reason) end)
    assert.matches("cannot be changed through", select(2, display:set_baud_code(16)))
    stop()
    await(function() return not display.connected end)
    assert.matches("nothing is listening", select(2, perilune.open(device)))
    finally(select(2, servers.serve_tcp(emulator, port)))
    await(function() return display.connected end)
    assert.equal("hi", display:echo("hi"))
    assert.same({ device .. " closed the connection" }, reasons)
  end)
end)
