local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local file = require "perilune.util.file"
local perilune = require "perilune"

describe("a filesystem image from the first release's emulator", function()
  it("gives its files to today's emulator", function()
    -- The fixture leaves out the erased flash at the image's end.
    local start = assert(file.read("tests/data/filesystem-1.bin"))
    local unit = emulator.new(perilune.model("GLT240128"), { clock = clock.virtual() })
    local display <close> = assert(perilune.open(unit))
    assert(display:upload_filesystem(start .. ("\255"):rep(262144 - #start)))
    assert.equal(2, #unit:files())
    assert.equal("\8\2\170\85", unit:file("bitmap", 7))
    assert.equal(("\254X"):rep(200), unit:file("script", 300))
  end)
end)
