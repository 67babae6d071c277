-- Work that a start must not do. The time that it takes is for `make bench T=waits`.
local process = require "support.process"
local scratch = require "support.scratch"

describe("a program", function()
  local function libraries_after(code)
    local script = [[
      local graphics = require "perilune.graphics"
      assert(]] .. code .. [[)
      local maps = io.open("/proc/self/maps"):read("a")
      for _, name in ipairs { "freetype", "png", "qrencode" } do
        if maps:find("/lib" .. name) then print(name) end
      end]]
    local run = process.run { "exec", scratch.folder { ["script.lua"] = script } .. "/script.lua" }
    assert.equal(0, run.status, run.stderr)
    return run.stdout
  end

  it("that reads an image loads no library for fonts or QR codes", function()
    assert.equal("png\n", libraries_after [[graphics.load_image(io.open("apps/kiosk/cup.png"):read("a"))]])
  end)

  it("that makes a QR code loads no library for fonts or images", function()
    assert.equal("qrencode\n", libraries_after [[graphics.qr("42")]])
  end)
end)
