-- Starting on a display that already holds many assets, at 19200 baud.
local cold_start = require "support.cold_start"
local graphics = require "perilune.graphics"
local painted = require "support.painted"
local scenes = require "support.scenes"

local function showing(image, x)
  return function(f) f:image(x or 0, 0, image, { stored = true }) end
end

local function greeting(f) f:text(0, 0, graphics.builtin_font("7x13"), "pressure is normal") end

-- Too little to be worth an upload, which would read the manifest anyway.
local function one_letter(f) f:text(0, 0, graphics.builtin_font("7x13"), "p") end

--- A display with enough small pictures for a long manifest, and the assets of `paint`.
local function used_display(firmware, paint)
  local unit = painted.unit("GLT240128", { firmware = firmware, paced = true })
  local run = painted.run(unit, { at_once = true })
  math.randomseed(1)
  for x = 1, 30 do run:show(showing(scenes.noise(16, 16, 0.5), x)) end
  run:show(paint)
  run:stop()
  return unit
end

for _, firmware in ipairs { "8.6", "8.2" } do
  describe("on a used display with firmware " .. firmware, function()
    it("a new app's first screen is right within a second", function()
      local unit = { "GLT240128", firmware }
      local files = cold_start.files_left_by("gallery", unit)
      assert.is_true(#files > 60)
      local ms = cold_start.launch_among(files, "apps/kiosk", unit)
      assert(ms <= 1000, ms)
    end)

    it("a plain screen does not wait for the manifest, and its font is found soon after", function()
      local unit = used_display(firmware, greeting)
      local began, writes = unit.clock:now(), unit:status().flash_writes
      local run = painted.run(unit)
      run:show(one_letter)
      assert(run.clock:now() - began < 400, run.clock:now() - began)
      run:finish_storing()
      assert.is_not_nil(run.painter:stored_files()[1])
      assert.equal(writes, run:writes())
    end)

    local function store_font(run, name)
      local writes, font = run:writes(), graphics.builtin_font(name)
      run:show(function(f) f:text(0, 0, font, "pressure is normal at the outlet") end)
      run:finish_storing()
      assert.is_true(run:writes() > writes)
      assert.same({}, run.notices)
    end

    it("the long directory is read again only if the app may have changed it", function()
      local run = painted.run(used_display(firmware, one_letter))
      run:show(one_letter)
      local asked = {}
      run.display.link:observe { queued = function(bytes) asked[bytes] = (asked[bytes] or 0) + 1 end }
      local listing = run.unit.model:encode("get_filesystem_directory")
      store_font(run, "6x13")
      assert.is_nil(asked[listing])
      run.painter:forget_modes()
      store_font(run, "7x13B")
      assert.equal(1, asked[listing])
    end)

    it("an audit does not list hundreds of files again, since that would hold input up", function()
      local unit = used_display(firmware, one_letter)
      for id = 10, 210 do assert(unit:store("bitmap", id, "\1\1\128")) end
      local run = painted.run(unit)
      run:show(one_letter)
      local asked = {}
      run.display.link:observe { queued = function(bytes) asked[bytes] = true end }
      run.clock:advance(25 * 60000)
      assert.is_nil(asked[unit.model:encode("get_filesystem_directory")])
    end)

    it("a font is stored for a screen that was drawn before the manifest was read", function()
      local run = painted.run(used_display(firmware, function() end))
      local writes, font = run:writes(), graphics.builtin_font("6x13")
      run:show(function(f) f:text(0, 0, font, "pressure is normal") end)
      run:finish_storing()
      assert.is_true(run:writes() > writes)
    end)

    it("a file that has appeared meanwhile keeps its id", function()
      local run = painted.run(used_display(firmware, one_letter))
      run:show(one_letter)
      run:finish_storing()
      local theirs = "\1\1\65\65\0\7\1\128"
      assert(run.unit:store("font", 254, theirs))
      store_font(run, "6x13")
      assert.equal(theirs, run.unit:file("font", 254))
    end)

    it("a file that the app stores during a batch keeps its id", function()
      local run = painted.run(used_display(firmware, one_letter))
      local font = graphics.builtin_font("6x13")
      run:show(function(f) f:text(0, 0, font, "pressure is normal at the outlet") end)
      assert(run.clock:run_until(function() return run.progress == 1 end, 60000))
      run.clock:advance(20)
      local id = 255
      while run.unit:file("font", id) do id = id - 1 end
      local theirs = "\1\1\65\65\0\7\1\128"
      assert(run.unit:store("font", id, theirs))
      run.painter:forget_modes()
      run:finish_storing()
      store_font(run, "7x13B")
      assert.equal(theirs, run.unit:file("font", id))
    end)

    it("a detailed picture waits for the manifest, and is drawn from its files", function()
      local photo = showing(scenes.noise(240, 128, 0.5))
      local run = painted.run(used_display(firmware, photo))
      run:show(photo)
      assert(run.frames[1].bytes < 150, run.frames[1].bytes)
    end)
  end)
end
