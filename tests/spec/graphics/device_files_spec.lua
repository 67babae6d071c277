local graphics = require "perilune.graphics"
local pictures = require "support.pictures"

local same = pictures.assert_same

describe("the manual's example", function()
  local FONT = string.char(5, 7, 104, 106, 0, 13, 5, 0, 18, 3, 0, 21, 4,
    132, 45, 152, 198, 32, 67, 36, 184, 16, 49, 25, 96)
  local SMILEY = string.char(5, 4, 80, 34, 224)

  it("font reads as h, i and j, and is written back the same", function()
    local font = assert(graphics.load_font(FONT))
    same([[
      #.....#....#
      #...........
      #.##.##...##
      ##..#.#....#
      #...#.#....#
      #...#.#.#..#
      #...####.##.]], pictures.line(font, "hij"))
    assert.equal(FONT, graphics.encode_font(font, { 104, 105, 106 }, { first = 104 }))
  end)

  it("bitmap reads as a smile, and is written back the same", function()
    local smile = graphics.from_art(".#.#. ..... #...# .###.")
    same(smile, graphics.from_bitmap(SMILEY))
    assert.equal(SMILEY, smile:bitmap())
  end)

  it("layout of a 9-slice is followed", function()
    local bytes, borders = "\5\4\1\2\0\3\80\34\224", { top = 1, bottom = 2, left = 0, right = 3 }
    assert.equal(bytes, graphics.encode_nine_slice(graphics.from_bitmap(SMILEY), borders))
    assert.same({ graphics.from_bitmap(SMILEY), borders }, { graphics.decode_nine_slice(bytes) })
  end)

  it("layout of an animation is followed, and read in either byte order", function()
    local frames = {
      { canvas = graphics.from_bitmap(SMILEY), delay = 300 },
      { canvas = graphics.from_art("#"), delay = 30000 },
    }
    local function bytes(order)
      return (order .. "BI4I4I2I2"):pack(2, 13, 18, 3, 300) .. SMILEY .. "\1\1\128"
    end
    assert.equal(bytes("<"), graphics.encode_animation(frames))
    assert.equal(bytes(">"), graphics.encode_animation(frames, { big_endian = true }))
    assert.same(frames, graphics.decode_animation(bytes("<")))
    assert.same(frames, graphics.decode_animation(bytes(">")))
  end)

  it("files are refused when cut short at any byte", function()
    for decode, bytes in pairs {
      [graphics.decode_font] = FONT,
      [graphics.from_bitmap] = SMILEY,
      [graphics.decode_nine_slice] = "\5\4\1\1\1\1\80\34\224",
      [graphics.decode_animation] = "\1\7\0\0\0\1\0" .. SMILEY,
    } do
      assert(decode(bytes))
      for size = 0, #bytes - 1 do
        local result, message = decode(bytes:sub(1, size))
        assert.is_nil(result)
        assert(message:find("cut short") or message:find("outside the file"), message)
      end
    end
  end)
end)

describe("writing a device file", function()
  local font = graphics.builtin_font("6x10")

  it("can invert a font, put any glyph at any code and leave codes unused", function()
    local bytes = graphics.encode_font(font, { 0x416, 0, 0x6F22 }, { first = 253, inverted = true })
    local decoded = assert(graphics.decode_font(bytes))
    decoded.glyphs[253]:invert(0, 0, 6, 10)
    same(pictures.line(font, "Ж"), decoded.glyphs[253])
    assert.same({ 0, 12, 12 }, { decoded.glyphs[254]:size(), decoded.glyphs[255]:size(),
      decoded.width })
  end)

  it("refuses what the format cannot hold", function()
    assert.matches("0 to 255", select(2, graphics.encode_font(font, { 65, 66 }, { first = 255 })))
    assert.matches("at most 255x255", select(2, graphics.canvas(256, 1):bitmap()))
    assert.matches("do not fit", select(2, graphics.encode_nine_slice(graphics.canvas(3, 3),
      { 2, 2, 0, 0 })))
    local frames, letters = {}, {}
    for i = 1, 33 do frames[i], letters[i] = { canvas = graphics.canvas(1, 1) }, ("W"):byte() end
    assert.matches("1 to 32", select(2, graphics.encode_animation(frames)))
    local huge = graphics.load_font(require("perilune.util.file").read(pictures.TTF), 150)
    assert.matches("64 KB", select(2, graphics.encode_font(huge, letters)))
  end)
end)

describe("a real display's", function()
  local function with_file(name, story, test)
    local bytes = pictures.device_file(name)
    if bytes then it(story, function() test(bytes) end) else pending(story) end
  end

  local function range(first, last)
    local codes = {}
    for code = first, last do table.insert(codes, code) end
    return codes, { first = first }
  end

  with_file("factory-font-1.bin", "small font is read and written back the same", function(bytes)
    local font = assert(graphics.decode_font(bytes))
    assert.same({ 6, 7, 28, 127 }, { font.width, font.height, font.first, font.last })
    assert.equal(bytes, graphics.encode_font(graphics.load_font(bytes), range(28, 127)))
  end)

  with_file("factory-font-2.bin", "large font is narrower than its header says", function(bytes)
    local font, narrowest, widest = assert(graphics.decode_font(bytes)), 255, 0
    for _, glyph in pairs(font.glyphs) do
      narrowest, widest = math.min(narrowest, (glyph:size())), math.max(widest, (glyph:size()))
    end
    assert.same({ 18, 16, 2, 15 }, { font.width, font.height, narrowest, widest })
    local written = graphics.encode_font(graphics.load_font(bytes), range(32, 126))
    assert.equal(bytes:sub(2), written:sub(2))
  end)

  with_file("inverted-font.bin", "inverted font loses its padding of ones", function(bytes)
    local glyphs = assert(graphics.decode_font(bytes)).glyphs
    assert.is_true(graphics.from_art(("##### "):rep(7)) == glyphs[32])
    assert.equal("\5\7\255\255\255\255\224", glyphs[32]:bitmap())
  end)

  with_file("factory-bitmap-1.bin", "start screen has the pixels netpbm sees in it", function(bytes)
    local plain = pictures.through("pnmtoplainpnm", "P4 192 64\n" .. bytes:sub(3))
    same(graphics.from_pbm(plain), graphics.from_bitmap(bytes))
    assert.equal(bytes, graphics.from_bitmap(bytes):bitmap())
  end)
end)
