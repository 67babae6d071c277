-- Input that arrives just where it could pass for part of a reply or a transfer.
local files = require "perilune.display.storage.files"
local wire = require "support.wire"

local FILE = wire.pattern(300)

-- Slips `input` in ahead of the first stretch from the display that `pattern` finds.
local function interrupt(cable, pattern, input)
  cable:once("to_host", function(bytes)
    local place = bytes:find(pattern)
    return place and bytes:sub(1, place - 1) .. input .. bytes:sub(place)
  end)
end

describe("a link keeps in step, and loses no input, when", function()
  it("a key comes ahead of a reply that announces its size", function()
    local display, cable = wire.open("GLK240128-25")
    local listing = assert(files.list(display))
    interrupt(cable, string.char(#listing, 0), "M")
    assert.same(listing, files.list(display))
    assert.same({ "key M press" }, cable:take_events())
  end)

  it("drags come ahead of such a reply, and between the answers that close it", function()
    local display, cable = wire.open("GLT240128")
    local listing, drag = assert(files.list(display)), "\4\90\40"
    cable:once("to_host", function(bytes)
      return bytes:sub(1, 1) .. drag .. bytes:sub(2, -2) .. drag:rep(3) .. bytes:sub(-1)
    end)
    assert.same(listing, files.list(display))
    assert.equal(("touch drag 90 40"):rep(4), table.concat(cable:take_events()))
  end)

  it("a touch comes ahead of a download's size", function()
    local display, cable, unit = wire.open("GLT240128")
    unit:store("bitmap", 9, FILE)
    interrupt(cable, "^\44\1\0\0", "\1\163\48")
    assert.equal(FILE, files.get(display, "bitmap", 9))
    assert.same({ "touch press 163 48" }, cable:take_events())
  end)

  it("a drag comes ahead of a download's end, or after it, or not at all", function()
    for replacement, x in pairs {
      ["\4\9\40\4"] = 9, ["\4\4\9\40"] = 9, ["\4\4\40\4"] = 4, ["\4\4\4\40"] = 4, ["\4"] = false,
      ["\4\4\12\40"] = 12,
    } do
      local display, cable, unit = wire.open("GLT240128")
      unit:store("bitmap", 9, FILE)
      cable:say("\1\7\40")
      cable:once("to_host", function(bytes) return bytes == "\4" and replacement end)
      assert.equal(FILE, files.get(display, "bitmap", 9))
      assert.same({ "touch press 7 40", x and "touch drag " .. x .. " 40" or nil }, cable:take_events())
    end
  end)

  it("a touch begins just before a query, and its end never comes", function()
    local display, cable = wire.open("GLT240128")
    local listing = assert(files.list(display))
    cable:say("\1")
    assert.same(listing, files.list(display))
    assert.same({}, cable:take_events())
  end)

  it("a touch begins with the very byte that an upload awaits", function()
    local display, cable, unit = wire.open("GLT240128", { firmware = "7.0" })
    cable:say("\1\80\40")
    interrupt(cable, "^\4$", "\4\90\40")
    assert(files.put(display, "bitmap", 9, "\8\3\4\7\9"))
    assert.equal("\8\3\4\7\9", unit:file("bitmap", 9))
    assert.same({ "touch press 80 40", "touch drag 90 40" }, cable:take_events())
  end)
end)

describe("a link that took a display for one that a backlight command silences", function()
  it("finds the next one, even if its answer looks like a key", function()
    local display, cable, unit = wire.open("VK204-25", { options = { model = "VK204-25" } })
    display.link:keep_alive(true)
    unit:power(false)
    display:backlight_on(0)
    cable.clock:advance(5000)
    assert.is_false(display.link:is_answered())
    cable:plug("GLK240128-25")
    cable.clock:advance(7000)
    assert.equal("GLK240128-25", display.model.name)
  end)
end)
