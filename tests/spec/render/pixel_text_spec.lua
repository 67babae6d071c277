local graphics = require "perilune.graphics"
local planned = require "support.planned"

describe("text that is drawn as bitmaps", function()
  local function read_back(paint)
    local panel = planned.new("GLT240128", { bare = true })
    panel:show(paint)
    return panel.emulator:text()
  end

  it("can still be read from the emulator, in any built-in size and either colour", function()
    assert.equal("Pump 2: 21.5°C\nПривет, мир\nOK\n-42 %", read_back(function(f)
      f:text(3, 1, graphics.builtin_font("5x8"), "Pump 2: 21.5°C")
      f:text(7, 20, graphics.builtin_font("6x10"), "Привет, мир")
      f:fill(0, 40, 100, 30)
      f:text(41, 48, graphics.builtin_font("7x13"), "OK", true)
      f:text(100, 90, graphics.builtin_font("10x20"), "-42 %")
    end))
  end)

  it("is not found in boxes and lines", function()
    assert.equal("", read_back(function(f)
      for size = 1, 20 do f:rectangle(size * 11, size * 5, size, 21 - size) end
    end))
  end)
end)
