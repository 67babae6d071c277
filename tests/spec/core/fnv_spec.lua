local fnv = require "perilune.util.fnv"

describe("the sums in stored formats and in the names of state files", function()
  it("are FNV-1a's, by its published examples", function()
    assert.same({ "811c9dc5", "bf9cf968" }, { fnv.hex32(""), fnv.hex32("foobar") })
    assert.same({ 0xcbf29ce484222325, 0x85944171f73967e8 }, { fnv.sum64(""), fnv.sum64("foobar") })
  end)
end)
