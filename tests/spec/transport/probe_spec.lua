local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"

describe("an app, with no --model,", function()
  for _, name in ipairs { "LK204-25", "LK202-25" } do
    it("runs on a " .. name .. " over a pseudo-terminal, and hears its keys", function()
      local unit <close> = emulators.new(name)
      local port = assert(pty.serve(unit))
      finally(port.close)
      local state = scratch.folder() .. "/state"
      local run = process.start { "run", "apps/thermostat", "--device", port.path, "--state", state }
      run:await(function() return unit:text():find("20°C") end, "the first screen")
      unit:key("B", true)
      unit:key("B", false)
      run:await(function() return unit:text():find("21°C") end, "the new target")
      assert.equal(0, run:stop().status)
    end)
  end
end)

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
