local frame = require "perilune.render.frame"
local graphics = require "perilune.graphics"
local models = require "perilune.core.model"
local planner = require "perilune.render.planner"

local touch, vfd = models.new("GLT240128"), models.new("VK204-25")
local normal, large = graphics.builtin_font("6x10"), graphics.builtin_font("10x20")

local function made(model, paint)
  local picture = frame.new(model)
  paint(picture)
  return picture
end

describe("a frame", function()
  it("paints within its clip, and an inverted image only within its mask", function()
    local f = frame.new(touch)
    f:rectangle(0, 0, 7, 4)
    f:clip(2, 0, 3, 2)
    f:fill(-100, -100, 1000, 1000, false)
    f:clip()
    f:image(1, 2, graphics.from_art("#...\n####"), {
      mask = graphics.from_art("##..\n#..#"),
      inverted = true,
    })
    local expected = graphics.from_art("##...##.\n#.....#.\n#.#...#.\n#.##.##.")
    assert.equal(expected:art(), f:canvas():crop(0, 0, 8, 4):art())
  end)

  it("reads as its visible text, from the top and from the left", function()
    local f = frame.new(touch)
    f:text(0, 60, normal, "behind a dialog")
    f:text(100, 25, normal, "°C")
    f:text(0, 20, large, "21")
    f:text(0, 0, normal, "Two  spaces")
    f:fill(0, 55, 200, 30, false)
    f:text(10, 62, normal, "Sure?")
    f:text(216, 100, normal, "clipped")
    f:text(0, 126, normal, "too low")
    assert.equal("Two  spaces\n21 °C\nSure?\nclip", f:text_shown())
  end)

  it("reads as its rows on a character display", function()
    local f = frame.new(vfd)
    f:text(2, 1, nil, "Cafe\u{301} 漢 21°C")
    f:glyph(0, 3, ("\31"):rep(8), "#")
    assert.equal("\n  Café ?? 21°C\n\n#", f:text_shown())
  end)

  it("has the same key as one painted differently to the same effect", function()
    local whole = made(touch, function(f) f:fill(0, 0, 10, 10) end)
    local halves = made(touch, function(f)
      f:fill(0, 0, 5, 10)
      f:fill(5, 0, 5, 10)
    end)
    assert.equal(whole:key(), halves:key())
    halves:output(1, true)
    assert.not_equal(whole:key(), halves:key())
  end)

  it("wants the same font file whatever Latin text it shows", function()
    local digits = made(touch, function(f) f:text(0, 0, normal, "12") end):assets()
    local words = made(touch, function(f) f:text(0, 0, normal, "þé€…→") end):assets()
    assert.same(digits, words)
    assert.equal(1, #words)
  end)

  it("wants one more page for another script", function()
    assert.equal(2, #made(touch, function(f) f:text(0, 0, normal, "Go: Привет, мир") end):assets())
  end)

  it("never sends a character as a control code or a command", function()
    local plans = planner.new(touch)
    plans:plan(frame.new(touch))
    for first = 0, 0x4ff, 32 do
      local f = frame.new(touch)
      for i = 0, 31 do f:text(i * 6, 0, normal, utf8.char(first + i)) end
      for id, asset in ipairs((f:assets())) do plans:provide(asset, id) end
      for _, item in ipairs((touch:decode(plans:plan(f)))) do
        assert.is_nil(item.unknown)
        if item.text then assert.is_nil(item.bytes:find("[\0-\31\127\254]")) end
      end
    end
  end)

  it("refuses what its kind of display cannot do", function()
    assert.error_matches(function() frame.new(vfd):fill(0, 0, 1, 1) end, "graphic displays.*VK204")
    assert.error_matches(function() frame.new(touch):glyph(0, 0, "12345678", "#") end, "character")
    assert.error_matches(function() frame.new(vfd):glyph(0, 0, "short", "#") end, "8 bytes")
    assert.error_matches(function() frame.new(vfd):backlight(256) end, "255")
    assert.error_matches(function() frame.new(touch):text(0, 0, nil, "x") end, "font")
    assert.error_matches(function() planner.new(touch):plan(frame.new(vfd)) end, "another model")
    assert.error_matches(function() planner.script(touch, { 1 }, frame.new(touch)) end, "a frame")
  end)

  it("takes any coordinates", function()
    local extremes, image = { math.mininteger, -1, 0, math.maxinteger }, graphics.qr("x")
    local f, cells = frame.new(touch), frame.new(vfd)
    for _, a in ipairs(extremes) do
      for _, b in ipairs(extremes) do
        f:rectangle(a, b, b, a)
        f:scrolls(a, a, b, b)
        f:text(a, b, normal, "far")
        f:image(a, b, image, { stored = true, mask = graphics.canvas(3, 90) })
        cells:text(a, b, nil, "far")
      end
    end
    assert.equal("far\n\n\n", cells:text_shown())
    assert.is_true(#planner.new(touch):plan(f) > 0)
  end)
end)
