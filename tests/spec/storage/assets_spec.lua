local backup = require "perilune.display.storage.backup"
local file = require "perilune.util.file"
local files = require "perilune.display.storage.files"
local graphics = require "perilune.graphics"
local manifest = require "perilune.display.storage.manifest"
local painted = require "support.painted"
local scenes = require "support.scenes"
local store = require "perilune.display.storage.store"
local testing = require "perilune.testing"

local function greeting(f) f:text(0, 0, graphics.builtin_font("6x10"), "Hello") end

local function speckles(seed, w, h)
  math.randomseed(seed)
  return scenes.noise(w, h, 0.05)
end

local function showing(image)
  return function(f) f:image(0, 0, image, { stored = true }) end
end

local function photo(seed) return showing(speckles(seed, 240, 128)) end

local function contents(unit)
  local all = {}
  for _, item in ipairs(unit:files()) do
    all[item.kind .. " " .. item.id] = unit:file(item.kind, item.id)
  end
  return all
end

local function count(map)
  local total = 0
  for _ in pairs(map) do total = total + 1 end
  return total
end

local function expect_kept(before, unit)
  local now = contents(unit)
  for name, bytes in pairs(before) do assert(now[name] == bytes, name .. " was touched") end
end

local function start(unit, cable) return painted.run(unit, { device = cable, at_once = true }) end

-- One run that shows each picture. Gives the run, and how often it wrote flash.
local function run_on(unit, ...)
  local run, before = start(unit), unit:status().flash_writes
  for _, paint in ipairs { ... } do run:show(paint) end
  run:stop()
  return run, unit:status().flash_writes - before
end

local function last_frame(run) return run.frames[#run.frames].bytes end

-- A cable that passes only so many bytes towards the unit.
local function cut_cable(unit)
  local cable = { clock = unit.clock, left = math.huge }
  function cable:attach(on_bytes, on_gone)
    if self.left <= 0 then return nil, "unplugged" end
    self.on_gone = on_gone
    return unit:attach(on_bytes, on_gone)
  end
  function cable:write(bytes)
    if self.left <= 0 then return end
    unit:write(bytes:sub(1, math.min(#bytes, self.left)))
    self.left = self.left - #bytes
    if self.left <= 0 then unit.clock:after(1, function() self.on_gone("unplugged") end) end
  end
  function cable:detach() unit:detach() end
  return cable
end

for _, firmware in ipairs { "8.6", "8.1", "7.0" } do
  describe("assets on firmware " .. firmware, function()
    local unit
    before_each(function() unit = painted.unit("GLT240128", { firmware = firmware }) end)

    it("are uploaded once: a second run writes no flash", function()
      run_on(unit, greeting, photo(1))
      local run, writes = run_on(unit, photo(1), greeting)
      assert.equal(0, writes)
      assert.is_true(last_frame(run) < 50)
    end)

    it("take free ids, and leave every other file as it was", function()
      local top = firmware == "7.0" and 127 or 1023
      unit:store("bitmap", top, "\8\31" .. ("\0"):rep(31))
      unit:store("bitmap", top - 16, "\8\1\170")
      unit:store("font", math.min(top - 16, 255), "\1\1\65\65\0\7\1\128")
      local before = contents(unit)
      run_on(unit, greeting, showing(speckles(1, 40, 40)))
      expect_kept(before, unit)
      assert.is_true(count(contents(unit)) >= count(before) + 3)
    end)

    it("leak nothing and trust nothing half written, wherever the cable is cut", function()
      local logo, before = showing(speckles(2, 24, 24)), contents(unit)
      local cut, finished = 0, false
      while not finished do
        cut = cut + 2
        unit = painted.unit("GLT240128", { firmware = firmware })
        local cable = cut_cable(unit)
        local run = start(unit, cable)
        cable.left = cut
        run:request(logo)
        run:settle()
        finished = cable.left > 0
        run:stop()
        unit:power_cycle()
        unit.clock:advance(5000)

        assert.same({}, run_on(unit, logo).notices)
        expect_kept(before, unit)
        assert.equal(count(before) + 2, count(contents(unit)), "cut at " .. cut)
      end
    end)
  end)
end

describe("assets whose manifest has segments", function()
  local function icon(seed)
    math.randomseed(seed)
    local image = scenes.noise(16, 8, 0.5)
    return function(f) f:image(seed, 0, image, { stored = true }) end
  end

  local function holding(firmware, stored)
    local unit = painted.unit("GLT240128", { firmware = firmware })
    for name, bytes in pairs(stored) do
      local kind, id = name:match("(%a+) (%d+)")
      assert(unit:store(kind, tonumber(id), bytes))
    end
    return unit
  end

  local function with_icons(firmware, total)
    local unit, icons = painted.unit("GLT240128", { firmware = firmware }), {}
    for seed = 1, total do icons[seed] = icon(seed) end
    run_on(unit, table.unpack(icons))
    return contents(unit)
  end

  local function expect_all_listed(unit, factory, context)
    local run = start(unit)
    local stored = assert(store.open(run.display))
    assert.is_false(stored:has_old_copies(), context)
    for _, item in ipairs(unit:files()) do
      assert(factory[item.kind .. " " .. item.id] or stored:section_of(item.kind, item.id), context)
    end
    for _, entry in ipairs(stored.manifest.assets) do
      assert.equal(manifest.checksum(unit:file(entry.kind, entry.id)), entry.checksum, context)
    end
    run:stop()
    return #stored.manifest.assets
  end

  -- Set PERILUNE_CUT_STEP to 1 for a run that tries every byte.
  local CUT_STEP = tonumber(os.getenv("PERILUNE_CUT_STEP")) or 29

  -- The first case makes a second segment. In the other, an eviction changes every segment, and the run
  -- after the cut may evict once more.
  for _, case in ipairs { { "8.2", 29, 1 }, { "7.0", 45, -1 } } do
    local firmware, total, growth = table.unpack(case)
    it("are all kept, and nothing leaks, wherever the cable is cut on firmware " .. firmware, function()
      local factory, stored = contents(holding(firmware, {})), with_icons(firmware, total)
      local before = expect_all_listed(holding(firmware, stored), factory)
      local cut, finished = 0, false
      while not finished do
        cut = cut + CUT_STEP
        local unit = holding(firmware, stored)
        local cable = cut_cable(unit)
        local run = start(unit, cable)
        cable.left = cut
        run:request(icon(99))
        run:settle()
        finished = cable.left > 0
        run:stop()
        unit:power_cycle()
        unit.clock:advance(5000)

        assert.same({}, run_on(unit, icon(99)).notices)
        local listed = expect_all_listed(unit, factory, "cut at " .. cut)
        assert(listed >= before + growth, "cut at " .. cut)
      end
      assert(cut > 2 * 2 * 200, "it should have written a segment, at two bytes for each")
    end)
  end

  it("cost no write for a segment that has not changed", function()
    local function writes_for_one_more(total)
      return (select(2, run_on(holding("8.2", with_icons("8.2", total)), icon(99))))
    end
    assert.equal(writes_for_one_more(3), writes_for_one_more(35))
  end)

  it("leave a deployed app's long list whole, and write it in short files", function()
    local unit, scripts = painted.unit("GLT240128"), {}
    for id = 1, 100 do scripts[id] = { kind = "script", bytes = "Script " .. id } end
    local run = start(unit)
    local deployed = assert(assert(store.open(run.display)):add("deployed", scripts))
    run:stop()
    assert.is_true(select(2, run_on(unit, greeting)) > 0)
    assert.same(deployed, assert(store.open(start(unit).display)).manifest.deployed)
    for _, item in ipairs(unit:files()) do assert(item.id < 1008 or item.size <= 640, item.size) end
  end)

  it("open as version 2 of the manifest left them", function()
    local unit = painted.unit("GLT240128", { firmware = "8.2" })
    local factory = contents(unit)
    for _, item in ipairs(assert(backup.decode(assert(file.read("tests/data/manifest-2.backup"))))) do
      assert(unit:store(item.kind, item.id, item.bytes))
    end
    assert.equal(count(contents(unit)) - count(factory) - 2, expect_all_listed(unit, factory))
  end)
end)

describe("assets", function()
  local legacy, modern
  before_each(function()
    legacy = painted.unit("GLT240128", { firmware = "7.0" })
    modern = painted.unit("GLT240128")
  end)

  it("that an earlier run left make way when space runs out", function()
    local before = contents(legacy)
    for seed = 1, 6 do assert.is_true(last_frame(run_on(legacy, photo(seed))) < 100) end
    expect_kept(before, legacy)
  end)

  it("leave room for the font of the text, though pictures came first", function()
    assert.is_true(last_frame(run_on(legacy, photo(1), photo(2), function() end, greeting)) < 50)
  end)

  it("that do not fit are drawn directly, and do not wear the flash run after run", function()
    local album = { photo(1), photo(2), photo(3), photo(4), photo(5) }
    assert.is_true(last_frame(run_on(legacy, table.unpack(album))) > 1000)
    assert.equal(0, select(2, run_on(legacy, table.unpack(album))))
  end)

  it("are not deleted once someone has put another file of the same size in their place", function()
    run_on(legacy, photo(1))
    local band = legacy:file("bitmap", 111)
    assert(legacy:store("bitmap", 111, band:sub(1, -5) .. "mine"))
    local theirs = { ["bitmap 111"] = legacy:file("bitmap", 111) }
    for seed = 2, 6 do run_on(legacy, photo(seed)) end
    expect_kept(theirs, legacy)
  end)

  it("that power loss left half written are replaced, as is a damaged manifest", function()
    local image, before = speckles(1, 40, 40), contents(modern)
    local bytes, announced = image:bitmap(), manifest.new()
    local function damaged(whole) return whole:sub(1, 20) .. ("\255"):rep(#whole - 20) end
    local checksum = manifest.checksum(bytes)
    announced.assets[1] =
      { kind = "bitmap", id = 900, size = #bytes, checksum = checksum, pending = true }
    modern:store("bitmap", 900, damaged(bytes))
    modern:store("bitmap", 1023, manifest.encode(announced))
    modern:store("bitmap", 1022, damaged(manifest.encode(announced)))
    assert.is_true(last_frame(run_on(modern, showing(image))) < 40)
    assert.is_nil(modern:file("bitmap", 900))
    assert.equal(count(before) + 2, count(contents(modern)))
  end)

  it("are not forgotten when noise garbles the manifest on its way to the host", function()
    run_on(legacy, greeting)
    local cable, garbled = cut_cable(legacy), false
    function cable.attach(_, on_bytes, on_gone)
      return legacy:attach(function(bytes)
        if not garbled and bytes:find("Perilune\1") then
          bytes, garbled = bytes:gsub("Perilune\1.", "Perilune\1?"), true
        end
        on_bytes(bytes)
      end, on_gone)
    end
    local writes = legacy:status().flash_writes
    start(legacy, cable):show(greeting)
    assert.is_true(garbled)
    assert.equal(writes, legacy:status().flash_writes)
  end)

  it("keep their old manifest when the display spoils the new one", function()
    run_on(modern, greeting)
    local before = count(contents(modern))
    modern:inject("spoil_upload", 2)
    assert.matches("does not keep bitmap", run_on(modern, photo(1)).notices[1])
    run_on(modern, greeting, photo(1))
    assert.equal(before + 7, count(contents(modern)), "the picture's seven bands")
  end)

  it("are added to without reading the manifest again", function()
    local run, reads = start(modern), 0
    run:show(greeting)
    local manifest_id = modern:file("bitmap", 1023) and 1023 or 1022
    local read = modern.model:encode("xmodem_download_file", manifest_id, "bitmap")
    run.display.link:observe { queued = function(bytes) reads = reads + (bytes == read and 1 or 0) end }
    run:show(photo(1))
    assert.equal(1, reads, "only the read-back of the new manifest that takes its id")
  end)

  it("are stored though the display spoils one manifest", function()
    modern:inject("spoil_upload")
    local run = run_on(modern, greeting)
    assert.same({}, run.notices)
    assert.is_true(last_frame(run) < 50)
  end)

  it("share one file among the bands of a picture that are alike", function()
    local strip, stripes, before = speckles(1, 240, 21), graphics.canvas(240, 126), count(contents(modern))
    for top = 0, 105, 21 do stripes:blit(strip, 0, top) end
    assert.is_true(last_frame(run_on(modern, showing(stripes))) < 60)
    assert.equal(before + 2, count(contents(modern)))
  end)

  describe("of an app that needs more than fits", function()
    local function writes_by(source, ...)
      local before = legacy:status().flash_writes
      local run = painted.run(legacy, { at_once = true, app_source = source })
      for _, seed in ipairs { ... } do run:show(photo(seed)) end
      run:stop()
      return legacy:status().flash_writes - before
    end

    it("are not evicted by its later runs, whatever those show first", function()
      writes_by("album", 1, 2, 3)
      assert.equal(0, writes_by("album", 3, 2, 1))
      assert.equal(0, writes_by("album", 4))
    end)

    it("are known by the app's own source", function()
      local panel <close> = testing.launch("apps/gallery", { model = "GLT240128", firmware = "7.0" })
      for _, screen in ipairs { "image", "canvas", "gauge", "keypad", "digits", "qr" } do panel:go(screen) end
      local keeper = assert(store.open(panel.runner.display)).manifest.keeper
      assert.equal(manifest.keeper_for(assert(file.read("apps/gallery/main.lua"))), keeper)
    end)

    it("make way for another app, or for a new version", function()
      writes_by("album", 1, 2, 3)
      assert.is_true(writes_by("album, edited", 3) > 16)
    end)
  end)

  it("come back if someone deletes them", function()
    local run = start(modern)
    run:show(greeting)
    assert(files.remove(run.display, "font", 255))
    run:stop()
    assert.is_true(select(2, run_on(modern, greeting)) > 0)
  end)

  it("of a deployed app are reused and never evicted", function()
    local run, image = start(legacy), speckles(1, 240, 128)
    local stored = assert(store.open(run.display))
    stored.manifest.values.app = "door"
    assert(stored:add("deployed", { { kind = "bitmap", bytes = image:bitmap() } }))
    run:stop()
    assert.equal(0, select(2, run_on(legacy, showing(image))))

    for seed = 2, 6 do run_on(legacy, photo(seed)) end
    stored = assert(store.open(start(legacy).display))
    assert.equal("door", stored.manifest.values.app)
    assert.equal(image:bitmap(), legacy:file("bitmap", stored.manifest.deployed[1].id))
  end)

  it("are done without on a locked filesystem, which is said once", function()
    local run, before = start(modern), contents(modern)
    run.display:set_data_lock(32)
    run:show(greeting)
    run:show(photo(1))
    assert.equal(1, #run.notices)
    assert.same(before, contents(modern))
  end)

  it("are done without on a display that answers nothing", function()
    local cable = cut_cable(modern)
    function cable.attach(_, _, on_gone) return modern:attach(function() end, on_gone) end
    local run = start(modern, cable)
    run:show(greeting)
    assert.equal(1, #run.notices)
  end)

  it("are done without where a newer Perilune keeps its manifest, which stays", function()
    local later = manifest.encode(manifest.new()):gsub("Perilune\1", "Perilune\3"):sub(1, -9)
    modern:store("bitmap", 1023, later .. ("<i8"):pack(manifest.checksum(later)))
    local run, writes = run_on(modern, greeting)
    assert.matches("newer Perilune", run.notices[1])
    assert.equal(0, writes)
  end)
end)
