local backup = require "perilune.display.storage.backup"
local emulators = require "perilune.emulator"
local file = require "perilune.util.file"
local perilune = require "perilune"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local terminals = require "perilune.core.emulator_pty"
local uv = require "perilune.util.loop"
local wire = require "support.wire"

-- A child may exit before its input is written.
require("perilune.core.port").survive_broken_pipes()

local LOGO = "\8\200" .. wire.pattern(200)

--- `garble` may change what the display sends.
local function desk(name, firmware, garble)
  local emulator = emulators.new(perilune.model(name, firmware))
  local attach = emulator.attach
  function emulator:attach(on_bytes, on_gone)
    return attach(self, function(bytes) on_bytes(garble and garble(bytes) or bytes) end, on_gone)
  end
  local port, folder = assert(pty.serve(emulator)), scratch.folder { logo = LOGO }
  finally(function()
    port.close()
    emulator:close()
  end)
  local function fs(...)
    local how = { cwd = folder, "fs", ... }
    table.move({ "--device", port.path }, 1, 2, #how + 1, how)
    return process.run(how)
  end
  return fs, emulator, folder, port
end

describe("perilune fs", function()
  for _, firmware in ipairs { "8.6", "7.0" } do
    it("puts, lists, moves, gets and removes a file on firmware " .. firmware, function()
      local fs, emulator, folder = desk("GLT240128", firmware)
      assert.matches("writing bitmap 9: 100%%", fs("put", "bitmap", "9", "logo").stderr)
      assert.matches("bitmap +9 +202\n", fs("ls").stdout)
      assert.matches("^" .. emulator.model.storage .. " bytes: %d+ used, %d+ free", fs("df").stdout)
      assert.equal(0, fs("mv", "bitmap", "9", "bitmap", "12").status)
      assert.equal(0, fs("get", "bitmap", "12", "copy").status)
      assert.equal(LOGO, file.read(folder .. "/copy"))
      assert.equal(0, fs("rm", "bitmap", "12", "--yes").status)
      assert.is_nil(emulator:file("bitmap", 12))
    end)

    it("backs up and restores firmware " .. firmware, function()
      local fs, emulator = desk("GLT240128", firmware)
      emulator:store("bitmap", 9, LOGO)
      local before = emulator:files()
      assert.equal(0, fs("backup", "saved").status)
      emulator:store("font", 20, "stray")
      assert.matches("erases the %d+ files.*%-%-yes", fs("restore", "saved").stderr)
      assert.equal("stray", emulator:file("font", 20))
      assert.equal(0, fs("restore", "saved", "--yes").status)
      assert.equal(#before, #emulator:files())
      assert.equal(LOGO, emulator:file("bitmap", 9))
    end)
  end

  it("copies an image of the flash", function()
    local fs, emulator, folder = desk("GLT240128", "7.0")
    emulator:store("bitmap", 9, LOGO)
    assert.equal(0, fs("backup", "--image", "flash").status)
    assert.equal(16384, #file.read(folder .. "/flash"))
    emulator:store("font", 20, "stray")
    assert.equal(0, fs("restore", "--image", "flash", "--yes").status)
    assert.same({ LOGO }, { emulator:file("bitmap", 9), (emulator:file("font", 20)) })
  end)

  it("loses nothing to a mistake", function()
    local fs, emulator, folder = desk("GLT240128", "7.0")
    emulator:store("bitmap", 9, "\1\1\0")
    file.write(folder .. "/huge", ("x"):rep(16000))
    file.write(folder .. "/modern",
      backup.encode(emulator.model, { { kind = "script", id = 0, bytes = "x" } }))
    local crumbs = {}
    for id = 1, 65 do crumbs[id] = { kind = "bitmap", id = id, bytes = "x" } end
    file.write(folder .. "/many", backup.encode(emulator.model, crumbs))
    crumbs[65] = nil
    for _, crumb in ipairs(crumbs) do crumb.bytes = ("x"):rep(200) end
    file.write(folder .. "/ragged", backup.encode(emulator.model, crumbs))
    local writes = emulator:status().flash_writes
    for _, case in ipairs {
      { "--yes", "put", "bitmap", "9", "logo" },
      { "--yes", "rm", "bitmap", "9" },
      { "there is room for", "put", "bitmap", "9", "huge", "--yes" },
      { "already has font 1", "mv", "bitmap", "9", "font", "1" },
      { "has no font 77", "get", "font", "77", "logo" },
      { "not a backup", "restore", "logo", "--yes" },
      { "script 0 cannot be stored", "restore", "modern", "--yes" },
      { "has 65 files, and this display holds 64", "restore", "many", "--yes" },
      { "too large for this display", "restore", "ragged", "--yes" },
      { "the folder nowhere is missing", "backup", "nowhere/saved" },
      { "an image for this display is 16384", "restore", "--image", "logo", "--yes" },
      { "did you mean 'bitmap'", "rm", "bitmpa", "9" },
    } do
      local result = fs(table.unpack(case, 2))
      assert.matches(case[1], result.stderr, 1, true)
      assert.not_equal(0, result.status)
    end
    assert.equal(writes, emulator:status().flash_writes)
    assert.equal(LOGO, file.read(folder .. "/logo"))
  end)

  it("does not take noise for a file's bytes where downloads have no checksum", function()
    local garbled
    local fs, emulator, folder = desk("GLT240128", "7.0", function(bytes)
      if garbled then return bytes end
      garbled = bytes:find("sound")
      return (bytes:gsub("sound", "noise"))
    end)
    emulator:store("bitmap", 9, "a sound file")
    fs("get", "bitmap", "9", "copy")
    assert.is_truthy(garbled)
    assert.equal("a sound file", file.read(folder .. "/copy"))
  end)

  it("asks on a terminal before it erases", function()
    local _, emulator, _, port = desk("GLT240128")
    local terminal, descriptor, path = assert(terminals.open(19200))
    for _, case in ipairs { { "\n", 1 }, { "y\n", 0 } } do
      assert(emulator:file("font", 1))
      local rm = process.start {
        program = "sh", "-c", 'exec "$PERILUNE" fs rm font 1 --device "$1" <"$0"', path, port.path,
      }:await_output("erases font 1.*%[y/N%]")
      uv.fs_write(descriptor, case[1], -1)
      assert.equal(case[2], rm:wait().status)
    end
    terminal:close()
    assert.is_nil(emulator:file("font", 1))
  end)

  it("refuses a display with no storage", function()
    assert.matches("stores no files", desk("VK204-25")("ls").stderr)
  end)
end)

describe("a backup", function()
  local files =
    { { kind = "font", id = 1, bytes = "\n\nab" }, { kind = "script", id = 0, bytes = LOGO } }
  local bytes = backup.encode(perilune.model("GLT240128"), files)

  it("is read back, even if empty", function()
    assert.same(files, backup.decode(bytes))
    assert.same({}, backup.decode(backup.encode(perilune.model("GLT240128"), {})))
  end)

  it("is refused if cut anywhere, damaged or newer", function()
    for size = 0, #bytes - 1 do assert.is_nil((backup.decode(bytes:sub(1, size)))) end
    assert.matches("damaged, in script 0", select(2, backup.decode(bytes:sub(1, -2) .. "?")))
    assert.matches("newer Perilune", select(2, backup.decode((bytes:gsub("backup 1", "backup 2")))))
  end)
end)
