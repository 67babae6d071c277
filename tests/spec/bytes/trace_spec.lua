local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"

describe("perilune run --trace", function()
  it("gives each frame's bytes and their time on the wire", function()
    local emulator <close> = emulators.new("VK204-25", { baud = 9600 })
    local port = assert(pty.serve(emulator))
    local child = process.start { "run", "apps/boiler", "--trace", "--device", port.path, "--baud", "9600" }
    finally(function()
      child:stop("sigkill")
      port.close()
    end)
    child:await(function() return emulator:text():find("Up 86400s") end)
    emulator:key("A", true)
    emulator:key("A", false)
    local SECOND_FRAME = "frame: .-frame: (%d+) bytes, ([%d.]+) ms\n"
    local bytes, ms = child:await_output(SECOND_FRAME).stderr:match(SECOND_FRAME)
    -- Four cursor moves of four bytes each, and five characters.
    assert.same({ "21", "21.9" }, { bytes, ms })
  end)
end)
