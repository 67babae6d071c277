local graphics = require "perilune.graphics"
local pictures = require "support.pictures"

local pgm, same, through = pictures.pgm, pictures.assert_same, pictures.through

local FLAG = graphics.from_art("#########. #......... ######.... #......... #.........")

local function first(bytes, options) return assert(graphics.load_image(bytes, options))[1] end

local function refusal(bytes, options)
  local frames, message = graphics.load_image(bytes, options)
  assert.is_nil(frames)
  return message
end

local function greys(w, h, grey) return through("pnmtopng", pgm(w, h, grey)) end

local function flag(ink, paper, highest)
  return pgm(10, 5, function(x, y) return FLAG:get(x, y) and ink or paper end, highest)
end

describe("a PNG image", function()
  local function load(pipeline, source, depth, color_type, files)
    local png = through(pipeline, source, files)
    assert.same({ depth, color_type }, { png:byte(25, 26) })
    return first(png)
  end

  it("has dark as ink at every depth, interlaced or not", function()
    for _, depth in ipairs { 1, 2, 4, 8, 16 } do
      local highest = (1 << depth) - 1
      local source = flag(highest * 2 // 5, highest - highest * 2 // 5, highest)
      for _, pipeline in ipairs { "pamtopng", "pamtopng -interlace" } do
        local frame = load(pipeline, source, depth, 0)
        same(FLAG, frame.canvas)
        assert.same({ 0 }, { frame.delay, frame.mask })
      end
    end
  end)

  it("may be in colour, or have a palette", function()
    same(FLAG, load("pgmtoppm red-yellow | pamtopng", flag(0, 255), 8, 2).canvas)
    same(FLAG, load("pgmtoppm navy-cyan | pamtopng", flag(0, 65535, 65535), 16, 2).canvas)
    same(FLAG, load("pgmtoppm red-yellow | pnmtopng", flag(0, 255), 1, 3).canvas)
  end)

  it("has background wherever it is clear, whatever colour hides there", function()
    local black, files = flag(0, 0), { ["alpha.pgm"] = flag(255, 0) }
    for _, frame in ipairs {
      load("pnmtopng -force -alpha=alpha.pgm", black, 8, 4, files),
      load("pgmtoppm red-white | pnmtopng -force -alpha=alpha.pgm", black, 8, 6, files),
      load("pgmtoppm red-blue | pnmtopng -transparent=blue", flag(0, 255), 1, 3),
      load("pnmtopng -force -transparent=black", flag(20, 0), 8, 0),
    } do
      same(FLAG, frame.canvas)
      same(FLAG, frame.mask)
    end
  end)

  it("can have its light parts as ink, for a white icon", function()
    local icon = through("pnmtopng -alpha=a.pgm", flag(255, 255), { ["a.pgm"] = flag(255, 0) })
    assert.equal(0, pictures.count_ink(first(icon).canvas))
    same(FLAG, first(icon, { invert = true }).canvas)
  end)
end)

describe("an image", function()
  local MAKERS = {
    "pnmtopng", "pamtogif", "pamtogif -interlace", "pnmtojpeg -quality=100",
    "pgmtoppm blue-white | pnmtojpeg -quality=100 -progressive", "ppmtobmp -bpp=1",
    "ppmtobmp -bpp=8", "ppmtobmp -bpp=24", "ppmtobmp -os2 -bpp=24",
  }

  it("may be GIF, JPEG or BMP, and is refused when cut short", function()
    for _, maker in ipairs(MAKERS) do
      local bytes = through(maker, flag(0, 255))
      same(FLAG, first(bytes).canvas)
      local message = refusal(bytes:sub(1, -21))
      assert(message:find("cut short") or message:find("damaged"), maker .. ": " .. message)
    end
  end)

  it("is refused when it is something else", function()
    for _, bytes in ipairs { "", "<html/>", "II*\0" } do
      assert.matches("not a PNG, GIF, JPEG, BMP, PBM, PGM, PPM, XBM or SVG", refusal(bytes))
    end
  end)

  it("is turned upright as its camera noted", function()
    local stored_by = { "-null", "-lr", "-r180", "-tb", "-xy", "-ccw",
      "-xform=transpose,leftright,topbottom", "-cw" }
    for orientation, flip in ipairs(stored_by) do
      local jpeg = through("pamflip " .. flip .. " | pnmtojpeg -quality=100", flag(0, 255))
      local order, mark = table.unpack(orientation % 2 == 0 and { "<", "II" } or { ">", "MM" })
      local exif = "Exif\0\0" .. mark
        .. (order .. "I2I4I2 I2I2I4I2I2 I4"):pack(42, 8, 1, 0x112, 3, 1, orientation, 0, 0)
      same(FLAG, first("\255\216\255\225" .. (">I2"):pack(#exif + 2) .. exif .. jpeg:sub(3)).canvas)
    end
  end)

  it("fits the space it is given", function()
    local wide = graphics.from_art("#..##### #..##### #..##### #..#####"):pbm()
    local function fitted(options) return first(wide, options).canvas end
    same("#..#####", fitted { w = 8, h = 1, fit = "stretch" })
    same("........ #..##### #..##### #..##### #..##### ........", fitted { w = 8, h = 6 })
    same(".### .### .### .###", fitted { w = 4, h = 4, fit = "cover" })
    same(".#..#####. .#..#####.", fitted { w = 10, h = 2, fit = "none" })
    same(graphics.from_pbm(wide):scaled(3), fitted { w = 24 })
    assert.same({ 4, 2 }, { fitted { h = 2 }:size() })
  end)

  it("shrinks by averaging, so that fine stripes become grey", function()
    local stripes = greys(200, 200, function(x) return x % 4 == 0 and 0 or 255 end)
    assert.near(100, pictures.count_ink(first(stripes, { w = 20, dither = true }).canvas), 10)
  end)

  it("turns grey into ink by threshold, or by dithering in proportion", function()
    local ramp = greys(4, 1, function(x) return 50 + x * 50 end)
    same("##..", first(ramp).canvas)
    same("###.", first(ramp, { threshold = 151 }).canvas)
    for _, dither in ipairs { true, "ordered" } do
      for _, grey in ipairs { 0, 40, 128, 200, 255 } do
        local dots = first(greys(32, 32, function() return grey end), { dither = dither }).canvas
        assert.near(1 - grey / 255, pictures.count_ink(dots) / 1024, grey % 255 == 0 and 0 or 0.03)
      end
    end
  end)

  it("is refused by its header alone when it is too large", function()
    local png = through("pbmmake 20000 1 | pnmtopng")
    assert.matches("20000x1, over the limit of 16384", refusal(png:sub(1, 50)))
    local bmp = through("ppmtobmp", FLAG:pbm())
    bmp = bmp:sub(1, 18) .. ("<i4i4"):pack(9000, -9000) .. bmp:sub(27)
    assert.matches("9000x9000, over the limit .* 50 million", refusal(bmp))
    assert.matches("over the limit", refusal(FLAG:pbm(), { w = 16000, h = 16000 }))
    assert.matches("64 MB", refusal(("x"):rep(1024):rep(65537)))
    local frame = ",\0\0\0\0\1\0\1\0\0\2\2\68\1\0"
    local function gif(side, count)
      return "GIF89a" .. ("<I2I2"):pack(side, side) .. "\128\0\0\0\0\0\0\0\0" .. frame:rep(count)
    end
    assert.equal(1000, #graphics.load_image(gif(1, 1000)))
    assert.matches("1000 frames", refusal(gif(1, 1001)))
    assert.matches("for 60 frames, over the limit", refusal(gif(1000, 60)))
  end)

  it("raises for a wrong option", function()
    local function try(options) return function() graphics.load_image(FLAG, options) end end
    assert.error_matches(try { fit = "fill" }, '"contain", "cover"')
    assert.error_matches(try { w = 0 }, "w must be a number from 1")
    assert.error_matches(try { threshold = "dark" }, "0 to 255, got dark")
    assert.error_matches(try { dither = 1 }, "dither must be")
  end)
end)

describe("an animated GIF", function()
  local function animate(options)
    local setup = "pbmmake -white 3 1 | pamtogif > w.gif; pbmmake -black 1 1 | pamtogif > b.gif; "
    return assert(graphics.load_image(through(setup .. "gifsicle " .. options, nil, {})))
  end

  it("gives whole frames and their delays", function()
    local frames = animate("-d25 w.gif -d0 -p1,0 b.gif -d7 -p2,0 b.gif")
    assert.same({ 250, 100, 70 }, { frames[1].delay, frames[2].delay, frames[3].delay })
    same(".#.", frames[2].canvas)
    same(".##", frames[3].canvas)
  end)

  it("undoes or clears a frame that asks for it", function()
    local undone = animate("w.gif -Dprevious -p1,0 b.gif -p2,0 b.gif")[3]
    same("..#", undone.canvas)
    assert.is_nil(undone.mask)
    local cleared = animate("w.gif -Dbackground -p1,0 b.gif -p2,0 b.gif")[3]
    same("..#", cleared.canvas)
    same("#.#", cleared.mask)
  end)
end)
