local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"

describe("a display at another baud rate", function()
  local unit, port
  before_each(function()
    unit = emulators.new("LK204-25", { baud = 115200 })
    port = assert(pty.serve(unit))
  end)
  after_each(function()
    port.close()
    unit:close()
  end)

  it("is found by probe --search, which warns first", function()
    local probe = process.run { "probe", "--search", "--device", port.path }
    assert.equal(0, probe.status, probe.stderr)
    assert.matches("can change its saved settings.*trying 115200.*add %-%-baud 115200", probe.stderr)
    assert.matches("model +LK204%-25\n.*baud +115200", probe.stdout)
  end)

  it("is said to give no answer, though a model was named", function()
    local script = "display:clear_screen()"
    local run = process.run { "exec", "-", "--device", port.path, "--model", "LK204-25", input = script }
    assert.matches("no answer from .* driven as a LK204%-25.*%-%-baud", run.stderr)
  end)
end)
