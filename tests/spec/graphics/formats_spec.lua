local graphics = require "perilune.graphics"
local pictures = require "support.pictures"
local process = require "support.process"
local scratch = require "support.scratch"

local same, through = pictures.assert_same, pictures.through

local FLAG = graphics.from_art("#########. #......... ######.... #......... #.........")

local function first(bytes, options) return assert(graphics.load_image(bytes, options))[1] end

local function refusal(bytes) return select(2, graphics.load_image(bytes)) end

local function flag(ink, paper, highest)
  return pictures.pgm(10, 5, function(x, y) return FLAG:get(x, y) and ink or paper end, highest)
end

describe("a BMP image", function()
  local BLACK_AND_WHITE = "\0\0\0\0\255\255\255\0"

  local function bmp(w, h, depth, compression, pixels, extra, header_size)
    local header = ("<I4i4i4I2I2I4I4i4i4I4I4"):pack(header_size or 40, w, h, 1, depth, compression, #pixels,
      2835, 2835, extra == BLACK_AND_WHITE and 2 or 0, 0):sub(1, header_size) .. (extra or "")
    return "BM" .. ("<I4I4I4"):pack(14 + #header + #pixels, 0, 14 + #header) .. header .. pixels
  end

  it("has the pixels that netpbm finds in it", function()
    for name, bytes in pairs {
      ["8-bit runs"] = bmp(5, 2, 8, 1, "\2\0\3\1\0\0\0\3\1\0\1\0\2\0\0\0\0\1", BLACK_AND_WHITE),
      ["4-bit runs"] = bmp(7, 2, 4, 2, "\7\1\0\0\0\5\16\17\0\0\2\17\0\0\0\1", BLACK_AND_WHITE),
      ["4 bits"] = through("ppmtobmp -bpp=4", flag(0, 255)),
      ["2 bits"] = bmp(4, 1, 2, 0, "\x14\0\0\0", BLACK_AND_WHITE),
      ["16 bits"] = bmp(2, 1, 16, 0, "\0\0\255\127"),
      ["16 bits with masks"] = bmp(2, 1, 16, 3, "\31\0\224\255", ("<I4I4I4"):pack(0xF800, 0x7E0, 0x1F)),
      ["32 bits, top down"] = bmp(1, -2, 32, 0, "\0\0\0\0\255\255\255\0"),
    } do
      local expected = graphics.from_pbm(through("bmptopnm | ppmtopgm | pgmtopbm -threshold", bytes))
      assert.equal(expected:art(), first(bytes).canvas:art(), name)
      assert.matches("cut short", refusal(bytes:sub(1, -7)), name)
    end
  end)

  it("may have a palette that it does not need, a short header, or 64 bits", function()
    same("##..", first(bmp(4, 1, 24, 0, ("\0"):rep(6) .. ("\255"):rep(6), BLACK_AND_WHITE)).canvas)
    same("#.", first(bmp(2, 1, 16, 0, "\0\0\255\127", BLACK_AND_WHITE)).canvas)
    same("#.", first(bmp(2, 1, 1, 0, "\64\0\0\0", BLACK_AND_WHITE, 16)).canvas)
    same("#.", first(bmp(2, 1, 64, 0, ("<i2"):rep(8):pack(0, 0, 0, 8192, 3000, 3000, 3000, 8192))).canvas)
    same("##.", first(bmp(3, 1, 24, 4, "\2\0\0\0\1\255\255\255\0\1")).canvas)
  end)

  it("is clear where its runs skip, or its alpha says so", function()
    same("#..#", first(bmp(4, 1, 8, 1, "\1\0\0\2\2\0\1\0\0\1", BLACK_AND_WHITE)).mask)
    local masks = ("<I4I4I4I4"):pack(0xFF, 0xFF00, 0xFF0000, 0xFF000000)
    same(".#", first(bmp(2, 1, 32, 6, "\0\0\0\0\0\0\0\255", masks)).mask)
  end)

  it("may have OS/2's fax compression", function()
    local picture = graphics.canvas(2700, 70)
    for y = 0, 69 do
      picture:fill(y, y, y, 1)
      picture:fill(150 + 13 * y, y, 23 * y, 1)
    end
    local runs = through("pamflip -tb | pbmtog3 -nofixedwidth", picture:pbm())
    local white_and_black = "\255\255\255\0\0\0\0\0"
    assert.is_true(picture == first(bmp(2700, 70, 1, 3, runs, white_and_black)).canvas)
    assert.matches("cut short", refusal(bmp(2700, 70, 1, 3, runs:sub(1, 99), white_and_black)))
  end)

  it("may wrap a PNG or a JPEG", function()
    same(FLAG, first(bmp(10, 5, 0, 5, through("pnmtopng", flag(0, 255)))).canvas)
    same(FLAG, first(bmp(10, 5, 0, 4, through("pnmtojpeg -quality=100", flag(0, 255)))).canvas)
  end)
end)

describe("a PGM or PPM image", function()
  it("may be raw or plain, with any highest value", function()
    for _, highest in ipairs { 3, 255, 65535 } do
      for _, maker in ipairs { "cat", "pnmtoplainpnm", "pgmtoppm navy-white", "ppmtoppm | pnmtoplainpnm" } do
        local bytes = through(maker, flag(highest // 3, highest, highest))
        same(FLAG, first(bytes).canvas)
        assert.matches("cut short", refusal(bytes:sub(1, -16)))
      end
    end
  end)

  it("may have comments in its header", function()
    same("#.", first("P2\r\n# by GIMP\r\n2 1 # size\r\n9\r\n0 9").canvas)
  end)
end)

describe("an XBM image", function()
  it("may be of bytes or of shorts", function()
    for _, maker in ipairs { "pbmtoxbm", "pbmtoxbm -x10" } do
      local bytes = through(maker, FLAG:pbm())
      same(FLAG, first("/* not { 0x00 } */\n" .. bytes).canvas)
      assert.matches("cut short", refusal((bytes:match("^(.*),"))))
    end
  end)
end)

describe("an SVG image", function()
  local SQUARE = '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 2">'
    .. '<rect x="1" width="1" height="1"/></svg>'

  it("is drawn at the size that is asked for", function()
    same(".#.. ....", first(SQUARE).canvas)
    same("..##.... ..##.... ........ ........", first(SQUARE, { w = 8 }).canvas)
    same("##.. ##.. .... ....", first(SQUARE, { w = 4, h = 4, fit = "cover" }).canvas)
    same(".... .#.. .... ....", first(SQUARE, { w = 4, h = 4 }).canvas)
  end)

  it("may be saved as UTF-16", function()
    local declared = SQUARE:gsub("%?>", ' encoding="UTF-16"?>')
    same(".#.. ....", first("\255\254" .. declared:gsub(".", "%0\0")).canvas)
  end)

  it("is refused when damaged, or when rsvg-convert is missing", function()
    assert.matches("SVG image is damaged", refusal("<svg><rect"))
    local folder = scratch.folder { ["icon.svg"] = SQUARE }
    local run = process.run { "convert", "icon.svg", "-o", "icon.png", cwd = folder, env = { PATH = folder } }
    assert.matches("install librsvg2%-bin", run.stderr)
  end)
end)

describe("perilune convert", function()
  it("lists the formats when it cannot tell what a file is", function()
    local folder = scratch.folder { ["photo.webp"] = "RIFF....WEBP" }
    local run = process.run { "convert", "photo.webp", "-o", "photo.png", cwd = folder }
    assert.matches("PNG, GIF, JPEG, BMP, PBM, PGM, PPM, XBM or SVG", run.stderr)
  end)
end)
