-- The fixtures hold what the first release left on a display after one order at its kiosk.
local backup = require "perilune.display.storage.backup"
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local painted = require "support.painted"
local store = require "perilune.display.storage.store"

local function saying(text)
  return function(f) f:text(0, 0, graphics.builtin_font("7x13"), text) end
end

local function released_unit(firmware)
  local unit = painted.unit("GLT240128", { firmware = firmware, paced = true })
  local fixture = assert(file.read("tests/data/released-kiosk-" .. firmware .. ".backup"))
  local released = assert(backup.decode(fixture))
  for _, item in ipairs(released) do assert(unit:store(item.kind, item.id, item.bytes)) end
  return unit, released
end

for _, firmware in ipairs { "8.6", "7.0" } do
  describe("a display that the first release used, with firmware " .. firmware, function()
    local run, released
    before_each(function()
      local unit
      unit, released = released_unit(firmware)
      run = painted.run(unit)
    end)

    it("has its fonts used as they are, with nothing written", function()
      run:show(saying("Café 3,40 € {à emporter}"))
      assert.is_true(run.frames[1].bytes < 60)
      run.clock:advance(660000)
      assert.equal(0, run:writes())
      assert.is_true(run:is_right())
    end)

    it("has those fonts read back only if the user is away and the download can give way", function()
      local command = firmware == "8.6" and "xmodem_download_file" or "download_file"
      local reads_a_font, reads = {}, 0
      for _, item in ipairs(released) do
        local arguments = firmware == "8.6" and { item.id, "font" } or { "font", item.id }
        local bytes = run.unit.model:encode(command, table.unpack(arguments))
        reads_a_font[bytes] = reads_a_font[bytes] or item.kind == "font"
      end
      run.display.link:observe {
        queued = function(bytes) reads = reads + (reads_a_font[bytes] and 1 or 0) end,
      }
      run:show(saying("Café"))
      for _ = 1, 25 do
        run.unit:touch("press", 5, 5)
        run.unit:touch("release", 5, 5)
        run.clock:advance(60000)
      end
      assert.equal(0, reads)
      run.clock:advance(20 * 60000)
      assert.equal(firmware == "8.6", reads > 0)
    end)

    it("gets a character that those fonts lack, and still lists every file", function()
      local factory = painted.unit("GLT240128", { firmware = firmware })
      run:show(saying("Paid ✓✓✓✓✓✓✓✓✓✓✓✓✓✓"))
      run:finish_storing()
      run:show(saying("✓✓✓✓✓✓✓✓✓✓✓✓✓✓ Paid"))
      assert.is_true(run.frames[#run.frames].bytes < 70)
      local stored = assert(store.open(run.display))
      for _, item in ipairs(run.unit:files()) do
        local is_known = factory:file(item.kind, item.id) or stored:section_of(item.kind, item.id)
        assert(is_known, "a file is left over")
      end
      for _, item in ipairs(released) do
        if firmware == "8.6" and item.kind == "font" then
          assert.equal(item.bytes, run.unit:file(item.kind, item.id))
        end
      end
    end)
  end)
end

local function in_new_fonts(f)
  for row, name in ipairs { "6x10", "6x13", "7x13B", "9x15B" } do
    f:text(0, row * 20, graphics.builtin_font(name), "Quick, JUMP by 1024 waves!")
  end
end

local function use_for_two_minutes(run)
  for _ = 1, 12 do
    run:show(function() end)
    run:show(in_new_fonts)
    run.unit:touch("press", 5, 5)
    run.unit:touch("release", 5, 5)
    run.clock:advance(10000)
  end
end

describe("a full display that the first release used", function()
  it("has its large font evicted once the user is away, since it must be read first", function()
    local unit = released_unit("8.6")
    local run, large = painted.run(unit), unit:file("font", 255)
    assert(unit:store("bitmap", 5, ("x"):rep(assert(run.display:get_filesystem_space()) - 2000)))
    use_for_two_minutes(run)
    assert.is_true(large == unit:file("font", 255))
    run.clock:advance(180000)
    assert.is_false(large == unit:file("font", 255))
  end)

  it("has it evicted only as the app stops, where reading it cannot give way to input", function()
    local unit = released_unit("7.0")
    local run, large = painted.run(unit), unit:file("font", 111)
    use_for_two_minutes(run)
    run.clock:advance(1800000)
    assert.is_true(large == unit:file("font", 111))
    local direct = run.frames[#run.frames].bytes
    run:stop()
    assert.is_nil(unit:file("font", 111))

    run = painted.run(unit)
    use_for_two_minutes(run)
    assert.is_true(run.frames[#run.frames].bytes < direct)
  end)

  it("has it evicted even if not a byte is free", function()
    local unit = released_unit("7.0")
    local run = painted.run(unit, { app_source = "a new app" })
    assert(unit:store("bitmap", 5, ("x"):rep(assert(run.display:get_filesystem_space()))))
    use_for_two_minutes(run)
    run:stop()
    assert.same({}, run.notices)
    assert.is_nil(unit:file("font", 111))
  end)

  it("keeps a file that someone has put in that font's place", function()
    local unit = released_unit("7.0")
    local theirs = unit:file("font", 111):sub(1, -2) .. "!"
    assert(unit:store("font", 111, theirs))
    local run = painted.run(unit)
    use_for_two_minutes(run)
    run:stop()
    assert.is_true(theirs == unit:file("font", 111))
  end)
end)
