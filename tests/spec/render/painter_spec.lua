local emulator = require "perilune.emulator"
local graphics = require "perilune.graphics"
local painted = require "support.painted"
local perilune = require "perilune"
local scenes = require "support.scenes"

local font = graphics.builtin_font("6x10")

local function reading(text)
  return function(f)
    f:text(0, 0, font, text)
    f:output(1, true)
  end
end

local function started(name, options)
  local run = painted.run(painted.unit(name, options), { at_once = true })
  run:show(reading("21.5°C é"))
  return run
end

describe("the painter", function()
  it("makes only the newest frame once the wire is free", function()
    local run, made = started("GLT240128", { paced = true }), {}
    for n = 1, 50 do
      run:request(function(f)
        table.insert(made, n)
        f:text(0, 0, font, tostring(n))
      end)
    end
    run:settle()
    assert.same({ 1, 50 }, made)
    assert.is_true(run:is_right())
  end)

  it("stays within 100 ms of a finger that drags for ten seconds at 19200 baud", function()
    local run = started("GLT240128", { paced = true })
    run:show(reading("Volume 0"))
    local function knob_at()
      local canvas = run.unit:canvas()
      for x = 0, 239 do
        if canvas:get(x, 40) then return x end
      end
    end
    for step = 1, 1000 do
      local x = math.abs(step % 400 - 200)
      run:request(function(f)
        f:text(0, 0, font, ("Volume %d"):format(x))
        f:rectangle(0, 46, 240, 6)
        f:fill(x, 40, 12, 18)
      end)
      run.clock:advance(10)
      if step > 20 and step % 10 == 0 then assert.is_true(math.abs(knob_at() - x) <= 10) end
    end
    assert.equal(0, run.unit:status().lost)
  end)

  it("gives up a two-second picture when the user has moved on", function()
    local run, photo = started("GLT240128", { paced = true }), scenes.noise(240, 128, 0.5)
    run:request(function(f) f:image(0, 0, photo) end)
    run.clock:advance(300)
    run:request(reading("Next"))
    run.clock:advance(400)
    assert.equal("Next", run.picture:text_shown())
    assert.is_true(run:is_right())
    run:show(function(f) f:image(0, 0, photo) end)
  end)

  it("reaches the bottom of a picture that changes faster than the wire", function()
    local run, photo = started("GLT240128", { paced = true }), scenes.noise(400, 128, 0.5)
    for shift = 1, 60 do
      run:request(function(f) f:image(-shift, 0, photo) end)
      run.clock:advance(50)
    end
    assert.matches("#", run.unit:canvas():crop(0, 127, 240, 1):art())
  end)

  it("tells of each frame's bytes and wire time", function()
    local run = started("GLT240128")
    run:show(reading("21.6°C é"))
    run:show(reading("21.7°C é"))
    assert.same({ bytes = 5, ms = 5 * 10000 / 19200 }, run.frames[#run.frames])
  end)

  it("restores the screen and outputs after a power cycle, writing only Remember off", function()
    local run = started("GLT240128", { paced = true })
    run.display.link:keep_alive(true)
    run.clock:advance(3000)
    local writes = run.unit:status().flash_writes
    run.unit:power_cycle()
    run.clock:advance(3000)
    assert.is_true(run:is_right())
    assert.is_true(run.unit:status().outputs[1])
    assert.equal(writes + 1, run.unit:status().flash_writes)
  end)

  it("has the screen back within two seconds of a replug, writing no flash", function()
    local run = started("GLK19264A-7T-1U", { paced = true })
    local writes = run.unit:status().flash_writes
    run.unit:inject("unplug")
    run.clock:advance(1000)
    run:request(reading("changed meanwhile"))
    run.clock:advance(5000)
    run.unit:inject("replug")
    run.clock:advance(2000)
    assert.equal("changed meanwhile", run.picture:text_shown())
    assert.is_true(run:is_right())
    assert.equal(writes, run.unit:status().flash_writes)
  end)

  it("draws for whichever model is plugged in next, and brings it the fonts", function()
    local first = painted.unit("GLT240128")
    local second = emulator.new(perilune.model("GLK19264A-7T-1U"), { clock = first.clock })
    local socket = { clock = first.clock, unit = first }
    for _, method in ipairs { "attach", "write", "detach" } do
      socket[method] = function(self, ...) return self.unit[method](self.unit, ...) end
    end
    local run = painted.run(first, { device = socket, unnamed = true, at_once = true })
    run:show(reading("Hello"))
    first:inject("unplug")
    run.clock:advance(100)
    socket.unit, run.unit = second, second
    run.clock:advance(10000)
    assert.equal(192, (run.picture:canvas():size()))
    assert.is_true(run:is_right())
    assert.is_string(second:file("font", 255))
  end)

  for _, unit in ipairs { { "VK204-25" }, { "MOS-AL204" }, { "GLK240128-25", "8.1" } } do
    describe(("on a %s %s, which has no scratchpad,"):format(unit[1], unit[2] or ""), function()
      local function crowded(f)
        for row = 0, 3 do
          f:text(0, unit[2] and row * 12 or row, font, ("àáâãåçèé row %d of four"):format(row))
        end
        f:output(1, true)
        f:backlight(100)
      end

      local run, right
      before_each(function()
        run = painted.run(painted.unit(unit[1], { firmware = unit[2], paced = true }), { at_once = true })
        run.display.link:keep_alive(true)
        run:show(crowded)
        right = run.unit:canvas()
      end)

      it("refreshes within ten bytes a second and without flicker", function()
        run.unit:watch(function() assert(run.unit:canvas() == right, "it flickered") end)
        local before = run.unit:status().received
        run.clock:advance(120000)
        local sent = run.unit:status().received - before
        assert.is_true(sent > 0 and sent <= 1200)
      end)

      it("restores it within a minute of a power cycle at any moment", function()
        for wait = 1000, 31000, 6000 do
          run.clock:advance(wait)
          run.unit:power_cycle()
          run.clock:advance(60000)
          assert.equal(right:art(), run.unit:canvas():art())
          assert.is_true(run.unit:status().outputs[1])
        end
      end)
    end)
  end

  it("restores a display with no scratchpad even under an app that never rests", function()
    local run, before = started("VK204-25", { paced = true }), nil
    for tick = 1, 200 do
      run:request(function(f)
        f:text(0, 0, nil, "Café " .. tick % 2)
        f:text(0, 3, nil, "The very last row ..")
      end)
      run.clock:advance(500)
      if tick == 80 then
        before = run.unit:canvas()
        run.unit:power_cycle()
      end
    end
    assert.equal(before:art(), run.unit:canvas():art())
  end)

  it("keeps what the app drew by itself, and copes with the modes that it changed", function()
    local run = started("GLT240128")
    run.display:draw_pixel(200, 100)
    run.display:set_font(1)
    run.display:set_font_metrics(5, 5, 3, 3, 20)
    run.painter:forget_modes()
    run:request(reading("19.0°C é"))
    run:settle()
    local expected = run.picture:canvas()
    expected:set(200, 100)
    assert.equal(expected:art(), run.unit:canvas():art())
  end)

  it("sends a write-only clone only the commands that all of them read", function()
    local run, codes = started("GENERIC-20x4"), {}
    run.display.link:keep_alive(true)
    run.display.link:observe {
      sent = function(items)
        for _, item in ipairs(items) do
          if not item.text then codes[item.bytes:byte(2)] = true end
        end
      end,
    }
    math.randomseed(3)
    local next_scene = scenes.new(run.display.model)
    for step = 1, 40 do
      local paint = next_scene()
      run:show(function(f)
        paint(f)
        f:backlight(step % 3 * 100)
        f:output(1, step % 2 == 0)
      end)
      run.clock:advance(5000)
    end
    assert.is_true(codes[78])
    for _, safe in ipairs { 71, 72, 75, 78, 82, 84, 88 } do codes[safe] = nil end
    assert.same({}, codes)
  end)

  it("goes on after a view that raises", function()
    local run = started("GLT240128")
    assert.error_matches(function() run:request(function() error("no view") end) end, "no view")
    run:show(reading("better"))
  end)

  it("says when it is idle", function()
    local run, calls = started("GLT240128", { paced = true }), 0
    run:request(reading("next"))
    run.painter:on_idle(function() calls = calls + 1 end)
    assert.equal(0, calls)
    run:show(reading("last"))
    assert.equal(1, calls)
  end)

  it("can leave its picture behind", function()
    local run = started("GLT240128", { paced = true })
    run.painter:close { keep_picture = true }
    run.display:close()
    assert.is_true(run:is_right())
    assert.same({}, run.clock.timers)
  end)

  it("leaves no reading, no output and no timer behind", function()
    local run = started("VK204-25", { paced = true })
    run:stop()
    run.clock:advance(1000)
    assert.matches("^%s*$", run.unit:text())
    assert.is_false(run.unit:status().outputs[1])
    assert.same({}, run.clock.timers)
  end)
end)
