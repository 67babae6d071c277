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
    local later = bytes:sub(1, 10) .. "\3" .. bytes:sub(12, -9)
    assert.equal("newer", reason(later .. ("<i8"):pack(manifest.checksum(later))))
  end)
end)

describe("a manifest in several files", function()
  local function listing(assets, deployed)
    local contents = sample()
    for section, count in pairs { assets = assets, deployed = deployed } do
      contents[section] = {}
      for id = 1, count do
        contents[section][id] = { kind = "bitmap", id = id, size = id, checksum = -id, pending = id % 3 == 0 }
      end
    end
    return contents
  end

  it("reads back whole, from at most eight files of the sizes that were foretold", function()
    math.randomseed(1)
    for _ = 1, 100 do
      local contents, largest = listing(math.random(0, 90), math.random(0, 3) * 99), math.random(128, 700)
      local list, sizes, segments = manifest.to_files(contents, largest), {}, {}
      local head = assert(manifest.decode(list[#list]))
      for index, bytes in ipairs(list) do sizes[index] = #bytes end
      for index, checksum in ipairs(head.segments or {}) do
        assert.equal(manifest.checksum(list[index]), checksum)
        segments[index] = manifest.decode(list[index])
      end
      assert.same(contents, manifest.join(head, segments))
      assert.same(sizes, manifest.sizes(contents, 0, largest))
      assert.is_true(#list <= 8)
    end
  end)

  it("keeps each file small enough, for as many assets as a display may hold", function()
    for _, largest in ipairs { 250, 640 } do
      for count = 0, 80 do
        local sizes = manifest.sizes(listing(0, 0), count, largest)
        assert(math.max(table.unpack(sizes)) <= largest, count)
      end
    end
  end)

  it("keeps its full segments as they are when assets are added", function()
    local before, after = manifest.to_files(listing(40, 10), 250), manifest.to_files(listing(43, 10), 250)
    assert.same({ table.unpack(before, 1, 3) }, { table.unpack(after, 1, 3) })
  end)

  it("is one file of version 1 while that is small enough", function()
    assert.same({ manifest.encode(sample()) }, manifest.to_files(sample(), 250))
    assert.equal(1, manifest.encode(sample()):byte(11))
  end)
end)
