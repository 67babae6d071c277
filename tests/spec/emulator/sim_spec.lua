local clock = require("perilune.clock").real()
local emulator = require "perilune.emulator"
local file = require "perilune.util.file"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local function client(path, script)
  local child = process.run { program = "sh", "-c", 'exec 3<>"$1"; ' .. script, "sh", path }
  assert.equal(0, child.status, child.stderr)
  return child.stdout
end

describe("a pseudo-terminal", function()
  local panel, port

  local function serve(how)
    panel = emulator.new("GLT240128", how)
    port = assert(pty.serve(panel))
  end

  after_each(function()
    port.close()
    port.close()
    panel:close()
  end)

  it("serves one client after another", function()
    serve()
    client(port.path, [[printf '\376Xone ' >&3]])
    assert.equal("z", client(port.path, [[printf 'two\376\067' >&3; head -c 1 <&3]]))
    assert.equal("one two", panel:text())
  end)

  it("is deaf to each client that has just opened it, if told to be", function()
    serve { clock = require("perilune.clock").virtual() }
    panel:inject("deaf", "open", 600)
    for clients = 1, 2 do
      client(port.path, "printf early >&3")
      assert.is_true(clock:run_until(function() return panel:status().received == 5 * clients end, 60000))
      assert.equal(5 * clients, panel:status().ignored)
      panel.clock:advance(600)
    end
  end)

  it("lets the next client in after one that claimed it alone has gone", function()
    serve()
    local TIOCEXCL, TIOCGEXCL = "0x540C", "0x80045440"
    local function perl(script) return client(port.path, ("perl -e '%s' <&3"):format(script)) end
    local ask = ('ioctl STDIN, %s, $alone = "...." or die; print unpack "i", $alone'):format(TIOCGEXCL)
    assert.equal("1", perl(("ioctl STDIN, %s, 0; %s"):format(TIOCEXCL, ask)))
    uv.run("nowait")
    assert.equal("0", perl(ask))
  end)

  it("garbles a client at the wrong rate", function()
    serve()
    client(port.path, [[stty 9600 <&3; printf '\376Xhello' >&3]])
    port.drain()
    assert.equal(7, panel:status().received)
    assert.not_matches("hello", panel:text())
  end)

  it("follows a client that changes rate before its request has been read", function()
    serve()
    local script = [[(printf '\376X\376\071\020' >&3; stty 115200 <&3; printf fast >&3) 3<>]]
    os.execute(script .. port.path) -- which keeps the server from reading meanwhile
    port.drain()
    assert.same({ 115200, "fast" }, { panel:status().baud, panel:text() })
  end)

  it("loses nothing of a long burst to a paced display", function()
    serve { paced = true, baud = 1000000 }
    client(port.path, [[head -c 20000 /dev/zero >&3]])
    assert.is_true(clock:run_until(function() return panel:status().received == 20000 end, process.PATIENCE))
  end)

  it("comes back when the display is plugged in again", function()
    serve()
    panel:inject("unplug")
    client(port.path, [[printf lost >&3]])
    port.drain()
    panel:inject("replug")
    assert.equal("z", client(port.path, [[printf '\376\067' >&3; head -c 1 <&3]]))
    assert.equal(2, panel:status().received)
  end)
end)

describe("perilune sim", function()
  for _, signal in ipairs { "sigint", "sigterm" } do
    it("saves the screen and removes its link on " .. signal, function()
      local folder = scratch.folder()
      local sim = process.start { "sim", "--model=mos-al162", "--pty=lcd", "-o", "out.txt", cwd = folder }
      sim:await_output("serving MOS%-AL162 at 19200 baud on lcd")
      client(folder .. "/lcd", [[printf '\376XHello' >&3]])
      assert.equal(0, sim:stop(signal).status)
      assert.matches("^Hello\n", (file.read(folder .. "/out.txt")))
      assert.is_nil((uv.fs_lstat(folder .. "/lcd")))
    end)
  end

  it("replaces the link of one that was killed", function()
    local how = { "sim", "--pty", "lcd", cwd = scratch.folder() }
    process.start(how):await_output("serving"):stop("sigkill")
    assert.equal(0, process.start(how):await_output("serving"):stop().status)
  end)

  it("never replaces a file", function()
    local folder = scratch.folder { lcd = "precious" }
    local sim = process.run { "sim", "--pty", "lcd", cwd = folder }
    assert.equal(1, sim.status)
    assert.matches("lcd already exists", sim.stderr)
    assert.equal("precious", file.read(folder .. "/lcd"))
  end)

  it("refuses an unknown picture format before it starts", function()
    assert.equal(2, process.run { "sim", "--pty", "lcd", "-o", "out.gif", cwd = scratch.folder() }.status)
  end)

  it("prints the start screen when there is no terminal and nothing to serve", function()
    local sim = process.run { "sim", "--model", "VK204-25" }
    assert.equal(0, sim.status)
    assert.matches("│      Perilune      │", sim.stdout)
  end)
end)
