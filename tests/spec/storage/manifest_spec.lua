local manifest = require "perilune.display.storage.manifest"

local function sample()
  return {
    generation = 7,
    assets = { { kind = "font", id = 255, size = 2364, checksum = -5, pending = false } },
    deployed = { { kind = "script", id = 0, size = 70000, checksum = 9, pending = true } },
    values = { app = "door", note = "\0\255" },
  }
end

local function reason(bytes) return (select(2, manifest.decode(bytes))) end

describe("a manifest", function()
  local bytes = manifest.encode(sample())

  it("reads back as written, from a file shaped as a bitmap", function()
    assert.same(sample(), manifest.decode(bytes))
    assert.equal(#bytes, 2 + bytes:byte(1) * bytes:byte(2) // 8)
  end)

  it("is summed with FNV-1a", function()
    assert.equal(0x85944171f73967e8, manifest.checksum("foobar"))
  end)

  it("is known as ours, and as damaged, when cut at any byte", function()
    for size = 0, #bytes - 1 do
      for _, blank in ipairs { "", "\0", "\255" } do
        assert.equal("damaged", reason(bytes:sub(1, size) .. blank:rep(#bytes - size)))
      end
    end
  end)

  it("is not trusted after any one byte changes", function()
    for at = 1, #bytes do
      local changed = bytes:sub(1, at - 1) .. string.char(bytes:byte(at) ~ 4) .. bytes:sub(at + 1)
      assert.is_nil(manifest.decode(changed))
    end
  end)

  it("is not mistaken for someone's picture, even a blank one", function()
    assert.equal("foreign", reason("\8\31" .. ("\0"):rep(31)))
    assert.equal("foreign", reason("\248\1" .. ("x"):rep(31)))
  end)

  it("of a later version is refused", function()
    local later = bytes:sub(1, 10) .. "\2" .. bytes:sub(12, -9)
    assert.equal("newer", reason(later .. ("<i8"):pack(manifest.checksum(later))))
  end)
end)
