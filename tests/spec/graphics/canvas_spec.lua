local graphics = require "perilune.graphics"
local pictures = require "support.pictures"

local same = pictures.assert_same

local function drawn(w, h, method, ...)
  local canvas = graphics.canvas(w, h)
  canvas[method](canvas, ...)
  return canvas
end

describe("a canvas", function()
  it("draws outlines, lines and round shapes", function()
    same(".... .### .#.# .###", drawn(4, 4, "rectangle", 1, 1, 3, 3))
    same("##.... ..##.. ....##", drawn(6, 3, "line", 0, 0, 5, 2))
    same(".####. #....# #....# .####.", drawn(6, 4, "rounded", 0, 0, 6, 4, 9))
    same(".###. #...# #...# #...# .###.", drawn(5, 5, "circle", 2, 2, 2))
    same(".#####. ####### .#####.", drawn(7, 3, "ellipse", 3, 1, 3, 1, true, true))
    same("... .#. ...", drawn(3, 3, "circle", 1, 1, 0))
    same("... ... ...", drawn(3, 3, "circle", 1, 1, -1))
  end)

  it("draws the same line from either end", function()
    math.randomseed(1)
    for _ = 1, 200 do
      local x1, y1, x2, y2 = math.random(-5, 20), math.random(-5, 20), math.random(0, 15), 7
      local line = drawn(16, 16, "line", x1, y1, x2, y2)
      assert.is_true(line:get(x2, y2))
      same(line, drawn(16, 16, "line", x2, y2, x1, y1))
    end
  end)

  it("clips whatever reaches past its edge, however far", function()
    same("#.. .#. ..#", drawn(3, 3, "line", -1e8, -1e8, 1e8, 1e8))
    same("### ###", drawn(3, 2, "circle", 0, 0, math.maxinteger, true, true))
    same("... .##", drawn(3, 2, "fill", 1.5, 1, math.huge, math.huge))
    same("... ...", drawn(3, 2, "rounded", math.mininteger, 0, -5, 1e30, 1e30))
    assert.is_false(drawn(3, 2, "fill", 0, 0, 3, 2):get(3, 0))
  end)

  it("copies through a mask, and onto itself", function()
    local canvas = graphics.from_art("####")
    canvas:blit(graphics.from_art("..#"), 1, 0, graphics.from_art("#.#"))
    same("#.##", canvas)
    canvas = graphics.from_art("#. .# ..")
    canvas:blit(canvas, 0, 1)
    same("#. #. .#", canvas)
  end)

  it("gives crops, enlargements and copies that stand apart from it", function()
    local canvas = graphics.from_art("#. .#")
    local copy = canvas:copy()
    same("#. ..", canvas:crop(1, 1, 2, 2))
    same("##.. ##.. ..## ..##", canvas:scaled(2))
    assert.is_true(copy == canvas)
    canvas:invert(0, 0, 2, 1)
    same(".# .#", canvas)
    assert.is_false(copy == canvas)
    assert.is_false(copy == graphics.builtin_font("5x7"))
  end)

  it("exchanges PBM files with netpbm", function()
    local canvas = graphics.from_art("#........# .#.......#")
    local plain = pictures.through("pnmtoplainpnm", canvas:pbm())
    assert.equal("P11021000000001" .. "0100000001", (plain:gsub("%s", "")))
    same(canvas, graphics.from_pbm(plain))
    assert.is_true(graphics.from_art("##") == graphics.from_pbm("P4\n# padded\n2 1\n\255"))
    assert.matches("cut short", select(2, graphics.from_pbm("P4 16 16 abc")))
    assert.matches("limit", select(2, graphics.from_pbm("P4 99999999999999999999 1 ")))
    assert.matches("not a PBM", select(2, graphics.from_pbm("")))
  end)

  it("refuses wrong arguments", function()
    local canvas = graphics.canvas(200, 200)
    assert.error_matches(function() graphics.canvas(-1, 5) end, "0 to 16384")
    assert.error_matches(function() canvas:scaled(100) end, "0 to 16384")
    assert.error_matches(function() canvas:set(0 / 0, 0) end, "NaN")
    assert.error_matches(function() canvas:set(0, 0, 0) end, "boolean expected")
    assert.error_matches(function() canvas:blit(io.stdout, 0, 0) end, "canvas expected")
    assert.error_matches(function() canvas:text(0, 0, canvas, "a") end, "font expected")
    assert.error_matches(function() graphics.from_art("#é") end, "not 'é'")
  end)
end)

describe("a 9-slice", function()
  local picture = graphics.from_art("#.## .#.. #..#")
  local borders = { top = 1, bottom = 1, left = 1, right = 1 }

  it("keeps its corners and repeats the rest", function()
    same("#.#.#.# .#.#.#. .#.#.#. #.....#", graphics.nine_slice(picture, borders, 7, 4))
  end)

  it("shares too small a space between its corners", function()
    same("### #.#", graphics.nine_slice(picture, { 1, 1, 2, 2 }, 3, 2))
  end)

  it("refuses borders wider than the picture", function()
    assert.error_matches(function() graphics.nine_slice(picture, { 2, 2, 0, 0 }, 9, 9) end, "4x3")
  end)
end)

describe("a QR code", function()
  it("scans as the text it was given", function()
    for _, text in ipairs { "https://example.org/receipt?order=1042", "12345678901234567890" } do
      local code = assert(graphics.qr(text))
      local page = code:crop(-4, -4, code:size() + 8, code:size() + 8):scaled(3)
      local scan = "zbarimg --quiet --raw --nodbus code.pbm"
      assert.equal(text .. "\n", pictures.through(scan, nil, { ["code.pbm"] = page:pbm() }))
    end
  end)

  it("is as small as the text allows, and keeps what follows a zero byte", function()
    assert.equal(21, (graphics.qr(("a"):rep(17)):size()))
    assert.equal(25, (graphics.qr(("a"):rep(18)):size()))
    assert.is_false(graphics.qr("a\0b") == graphics.qr("a\0c"))
  end)

  it("refuses no text, and too much", function()
    assert.matches("needs some text", select(2, graphics.qr("")))
    assert.matches("holds 2953", select(2, graphics.qr(("a"):rep(2954))))
    assert.matches("holds 2953", select(2, graphics.qr(("1"):rep(100000))))
  end)
end)
