-- Drawing first and storing later, on a paced line at 19200 baud.
local cold_start = require "support.cold_start"
local graphics = require "perilune.graphics"
local painted = require "support.painted"
local scenes = require "support.scenes"

local font = graphics.builtin_font("7x13")

local function saying(text)
  return function(f)
    f:text(0, 0, font, text)
    f:output(1, true)
  end
end

local SENTENCE = saying("Pump 2 is running at 4.2 bar")

local function started(firmware)
  return painted.run(painted.unit("GLT240128", { firmware = firmware, paced = true }))
end

local function last_frame(run) return run.frames[#run.frames].bytes end

local function count_files(unit, kind)
  local count = 0
  for _, file in ipairs(unit:files()) do
    if file.kind == kind then count = count + 1 end
  end
  return count
end

local function wait_for_a_font_to_be_on_its_way(run)
  assert(run.clock:run_until(function() return (run.progress or 0) > 0 end, 10000))
end

for _, firmware in ipairs { "8.6", "8.2", "7.0" } do
  describe("on firmware " .. firmware, function()
    it("the first screen is right before anything is stored, and is never disturbed", function()
      local run = started(firmware)
      run:show(SENTENCE)
      assert.is_true(run.clock:now() < 1000)
      assert.equal(0, run:writes())
      local direct, right = last_frame(run), run.unit:canvas()
      local cancel = run.unit:watch(function() assert(run.unit:canvas() == right, "it flickered") end)
      run:finish_storing()
      cancel()
      run:show(function() end)
      run:show(SENTENCE)
      assert.is_true(last_frame(run) < direct / 2)
    end)

    it("no upload holds a frame up for more than 0.4 s", function()
      local unit = { "GLT240128", firmware }
      local moments = cold_start.upload_moments("apps/kiosk", unit, 6000)
      assert.is_true(#moments >= 3)
      for _, moment in ipairs(moments) do
        local _, held_up = cold_start.go("apps/kiosk", unit, "drinks", moment + 1)
        assert(held_up <= 400, held_up)
      end
    end)

    it("a tap during one transfer does not wait for the next as well", function()
      local unit = { "GLT240128", firmware }
      -- By echo the second upload is a font, and this is in the read-back that follows it.
      local moment = cold_start.upload_moments("apps/kiosk", unit, 3000)[3] - 150
      local wait = cold_start.tap("apps/kiosk", unit, "Order a drink", moment)
      assert(wait < 550, wait)
    end)

    for _, name in ipairs { "image", "text", "keyboard" } do
      it(("the gallery's %s is right within a second of a tap as an upload begins"):format(name), function()
        for nth = 1, 3 do
          local wait = cold_start.tap_in_gallery({ "GLT240128", firmware }, name, nth)
          assert(wait <= 1000, wait)
        end
      end)
    end

    it("a tap that arrives just as a file is asked for is not lost, and does not wait long", function()
      local unit = { "GLT240128", firmware }
      local moments = cold_start.download_moments("apps/kiosk", unit, 3500)
      assert.is_true(#moments > 0)
      for _, moment in ipairs(moments) do
        for _, offset in ipairs { -1.3, -0.7, 2 } do
          local wait = cold_start.tap("apps/kiosk", unit, "Order a drink", moment + offset)
          assert(wait < 700, wait)
        end
      end
    end)

    it("the test kit waits for a tap that a transfer holds up", function()
      local moment = cold_start.download_moments("apps/kiosk", { "GLT240128", firmware }, 3000)[1]
      local panel <close> = cold_start.launch("apps/kiosk", { "GLT240128", firmware })
      panel.clock:advance(moment + 5 - panel.clock:now())
      assert.equal("drinks", panel:tap("Order a drink"):screen())
    end)

    it("the kiosk changes screen in 320 bytes after a minute of use", function()
      local bytes = cold_start.use_kiosk({ "GLT240128", firmware }, 60000).most_bytes
      assert(bytes <= 320, bytes)
    end)

    it("a font is used by the frame that waited for its upload", function()
      local run = started(firmware)
      run:show(saying("pressure is normal at the main outlet"))
      local direct = last_frame(run)
      wait_for_a_font_to_be_on_its_way(run)
      run:show(saying("the second pump has not started"))
      assert(last_frame(run) < direct / 2, last_frame(run))
    end)

    it("closing lets the upload finish, and the next run keeps that file", function()
      local run = started(firmware)
      local fonts = count_files(run.unit, "font")
      run:show(SENTENCE)
      wait_for_a_font_to_be_on_its_way(run)
      local began = run.clock:now()
      run:stop()
      assert.is_true(run.clock:now() - began < 1000)
      assert.is_falsy(run.unit:status().outputs[1])
      assert.equal(fonts + 1, count_files(run.unit, "font"))

      local first = run.unit:file("font", firmware == "7.0" and 111 or 255)
      run = painted.run(run.unit)
      run.display.link:observe {
        queued = function(bytes) assert(not bytes:find(first, 1, true), "it was sent again") end,
      }
      run:show(SENTENCE)
      run:finish_storing()
      local in_use = {}
      for _, file in ipairs(run.painter:stored_files()) do in_use[file.bytes] = true end
      assert.is_true(in_use[first])
    end)

    it("closing lets even a late upload finish, and then clears the screen", function()
      local function font_after_stop(byte_ms)
        local run = started(firmware)
        run:show(SENTENCE)
        wait_for_a_font_to_be_on_its_way(run)
        run.unit:inject("slow", byte_ms)
        run.painter:close()
        assert.is_nil(run.unit:canvas():art():find("#"))
        return assert(run.unit:file("font", firmware == "7.0" and 111 or 255))
      end
      assert.equal(font_after_stop(0), font_after_stop(firmware == "8.6" and 1.2 or 4))
    end)

    it("a display that every upload restarts is left alone, and the log says what to do", function()
      local run = started(firmware)
      run.display.link:keep_alive(true)
      run.unit:inject("restart_on_upload")
      run:show(SENTENCE)
      run.clock:advance(120000)
      assert.is_true(run:is_right())
      assert.equal(1, #run.notices)
      assert.matches("needs erasing", run.notices[1])
    end)
  end)
end

describe("an asset", function()
  it("is not stored while the user keeps tapping, or holds a finger down", function()
    local run = started()
    run:show(SENTENCE)
    for _ = 1, 20 do
      run.unit:touch("press", 5, 5)
      run.unit:touch("release", 5, 5)
      run.clock:advance(400)
    end
    run.unit:touch("press", 5, 5)
    run.clock:advance(5000)
    assert.equal(0, run:writes())
    run.unit:touch("release", 5, 5)
    run.clock:advance(3000)
    assert.is_true(run:writes() > 0)
  end)

  it("is stored even under an app that never leaves the wire idle", function()
    local run = started()
    for n = 1, 500 do
      run:request(saying(("%d litres"):format(n * 7919)))
      run.clock:advance(10)
    end
    assert.is_not_nil(run.painter:stored_files()[1])
  end)

  it("is not stored for a letter that is shown once, or for a picture that is only a box", function()
    local run, box = started(), graphics.canvas(200, 100)
    box:fill(0, 0, 200, 100)
    run:show(saying("x"))
    for _ = 1, 5 do
      run:show(function(f) f:image(0, 0, box, { stored = true }) end)
      run:show(function() end)
    end
    run.clock:advance(60000)
    assert.equal(0, run:writes())
  end)

  it("waits while a screen is half drawn, though newer frames keep interrupting that", function()
    local run, photo = started(), scenes.noise(240, 96, 0.5)
    run:show(function(f)
      for row, name in ipairs { "6x10", "6x13", "7x13", "7x13B" } do
        f:text(0, row * 20, graphics.builtin_font(name), "Each of these fonts is wanted")
      end
    end)
    wait_for_a_font_to_be_on_its_way(run)
    for step = 1, 24 do
      run:request(function(f)
        f:text(0, 0, font, "Step " .. step)
        f:image(0, 32, photo)
      end)
      run.clock:advance(100)
    end
    assert.equal(photo, run.unit:canvas():crop(0, 32, 240, 96))
  end)

  it("is not evicted if a frame begins to use it while it is read back", function()
    local unit = painted.unit("GLT240128", { firmware = "7.0", paced = true })
    local function photo()
      local image = scenes.noise(240, 128, 0.5)
      return function(f) f:image(0, 0, image, { stored = true }) end
    end
    local old, new = photo(), photo()
    local run = painted.run(unit, { at_once = true })
    run:show(old)
    run:stop()

    local oldest, is_being_read = unit:file("bitmap", 111), false
    local download = unit.model:encode("download_file", "bitmap", 111)
    run = painted.run(unit)
    run.display.link:observe {
      queued = function(bytes) is_being_read = is_being_read or bytes == download end,
    }
    run:show(new)
    assert(run.clock:run_until(function() return is_being_read end, 60000))
    run:show(old)
    run:finish_storing()
    assert.equal(oldest, unit:file("bitmap", 111))
  end)

  it("that was used before it read back wrong is drawn again", function()
    local run = started("8.2")
    run:show(saying("pressure is normal at the main outlet"))
    wait_for_a_font_to_be_on_its_way(run)
    run.unit:inject("spoil_upload")
    run:request(saying("acdeghilmnoprstu"))
    run:settle()
    assert.is_false(run:is_right(), "the spoilt glyph should be among these")
    run:finish_storing()
    assert.is_true(run:is_right())
  end)

  it("that saves most is stored first", function()
    local run = started()
    run:show(function(f)
      f:text(0, 0, graphics.builtin_font("6x10"), "A short line of small text")
      for row = 1, 3 do f:text(0, row * 20, font, "Many more letters in this one") end
    end)
    run:finish_storing()
    assert.same({ 13, 10 }, { run.unit:file("font", 255):byte(2), (run.unit:file("font", 254):byte(2)) })
  end)

  it("that is a detailed picture appears from the top, and is stored in bands once it has stayed", function()
    local run, photo = started(), scenes.noise(240, 128, 0.5)
    local function showing(f) f:image(0, 0, photo, { stored = true }) end
    run:request(showing)
    run.clock:advance(700)
    assert.equal(photo:crop(0, 0, 240, 16), run.unit:canvas():crop(0, 0, 240, 16))
    assert.equal(graphics.canvas(240, 16), run.unit:canvas():crop(0, 112, 240, 16))
    run.clock:advance(30000)
    assert.equal(7, #run.painter:stored_files())
    run:show(function() end)
    run:show(showing)
    assert.is_true(last_frame(run) < 50)
  end)
end)

describe("a full page in a font that is not stored", function()
  it("is drawn from the top, and yields to a newer frame", function()
    local run, blank = started(), graphics.canvas(240, 26)
    local function page(f)
      for row = 0, 8 do f:text(0, row * 14, font, "Every line of this page is full up") end
    end
    run:request(page)
    run.clock:advance(700)
    assert.equal(run.picture:canvas():crop(0, 0, 240, 26), run.unit:canvas():crop(0, 0, 240, 26))
    assert.equal(blank, run.unit:canvas():crop(0, 98, 240, 26))
    local began = run.clock:now()
    run:show(saying("Next"))
    assert(run.clock:now() - began < 500, run.clock:now() - began)
  end)

  it("has no blank band, however fast it changes", function()
    local run, tiny = started(), graphics.builtin_font("5x8")
    local words = ("Pump 2 ran, and then the valve shut at 14:05. "):rep(3)
    for step = 1, 60 do
      run.unit:touch("press", 5, 5) -- so that the font is not stored
      run:request(function(f)
        for row = 0, 11 do
          local from, length = (step * 7 + row * 3) % 40 + 1, 38 + (step + row) % 4 * 3
          f:text(0, row * 11, tiny, words:sub(from, from + length - 1))
        end
      end)
      run.clock:advance(100)
      for top = 0, step > 30 and 96 or -1, 32 do
        assert(run.unit:canvas():crop(0, top, 240, 32):art():find("#"), "a band is blank")
      end
    end
  end)
end)
