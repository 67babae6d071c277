local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local pictures = require "support.pictures"

local line, same = pictures.line, pictures.assert_same

local function load(path, size) return assert(graphics.load_font(assert(file.read(path)), size)) end

describe("the built-in fonts", function()
  it("are the size they are named for, in Latin, Greek and Cyrillic", function()
    for name in ("5x7 5x8 6x10 6x13 6x13B 7x13 7x13B 9x15B 10x20"):gmatch("%S+") do
      local font, w, h = graphics.builtin_font(name), name:match("(%d+)x(%d+)")
      assert.same({ 3 * w, h + 0 }, { font:measure("aЖΩ"), font:height() })
      for _, codepoint in utf8.codes("éßłőΩάЖї€°…“←↑█\u{FFFD}") do
        assert(font:has(codepoint), name .. " lacks " .. utf8.char(codepoint))
      end
    end
  end)

  it("each have a tick, a cross, a warning and a backspace, all different", function()
    for name in ("5x7 5x8 6x10 6x13 6x13B 7x13 7x13B 9x15B 10x20"):gmatch("%S+") do
      local font, seen = graphics.builtin_font(name), {}
      for _, codepoint in utf8.codes("✓✗⚠⌫\u{E000} ") do
        local art = line(font, utf8.char(codepoint)):art()
        assert.is_nil(seen[art], name)
        seen[art] = true
      end
      for _, codepoint in utf8.codes("✓✔✗✘⚠⌫") do assert.is_true(font:has(codepoint), name) end
    end
  end)

  it("have the pixels of the X11 fonts they come from", function()
    same(".##.. #..#. #..#. ####. #..#. #..#. .....", line(graphics.builtin_font("5x7"), "A"))
    local text = " ~¡Ωжẞ→█"
    local original = load(pictures.PCF_FOLDER .. "10x20.pcf.gz")
    same(line(original, text), line(graphics.builtin_font("10x20"), text))
  end)

  it("are listed when another is asked for", function()
    assert.error_matches(function() graphics.builtin_font("8x8") end, "there are 5x7, 5x8")
  end)
end)

describe("text", function()
  local font = graphics.builtin_font("6x10")

  it("looks the same with composed and decomposed accents", function()
    same(line(font, "café"), line(font, "cafe\u{301}"))
    assert.is_false(line(font, "café") == line(font, "cafe"))
  end)

  it("shows a stand-in of the same width for what the font lacks", function()
    for text, width in pairs { ["𠮷"] = 12, ["😀"] = 12, ["\u{E000}"] = 6, ["\255"] = 6, ["\1"] = 6 } do
      assert.equal(width, font:measure(text))
      assert.is_true(pictures.count_ink(line(font, text)) > 0)
    end
    same(line(font, "a b"), line(font, "𝐚\tb"))
  end)

  it("covers what is beneath it, either way round", function()
    local canvas = graphics.canvas(6, 10)
    canvas:text(0, 0, font, "█")
    canvas:text(0, 0, font, "x")
    same(line(font, "x"), canvas)
    canvas:text(0, 0, font, "x", false)
    canvas:invert(0, 0, 6, 10)
    same(line(font, "x"), canvas)
  end)
end)

describe("a font from a file", function()
  local BDF = [[
STARTFONT 2.1
FONT overhanging
SIZE 4 75 75
FONTBOUNDINGBOX 3 4 0 -1
STARTPROPERTIES 2
FONT_ASCENT 3
FONT_DESCENT 1
ENDPROPERTIES
CHARS 2
STARTCHAR a
ENCODING 97
SWIDTH 500 0
DWIDTH 3 0
BBX 2 2 0 0
BITMAP
C0
40
ENDCHAR
STARTCHAR b
ENCODING 98
SWIDTH 500 0
DWIDTH 1 0
BBX 3 2 -1 2
BITMAP
E0
A0
ENDCHAR
ENDFONT
]]

  it("may be TrueType or OpenType, at any size", function()
    for _, path in ipairs { pictures.TTF, pictures.OTF } do
      local small, large = load(path, 12), load(path, 24)
      assert.is_true(small:measure("iii") < small:measure("WWW"))
      assert.near(2, large:measure("Hello, world") / small:measure("Hello, world"), 0.3)
      local capital = line(large, "H")
      assert.is_true(pictures.count_ink(capital:crop(0, large:ascent() - 1, 99, 1)) > 0)
      assert.equal(0, pictures.count_ink(capital:crop(0, large:ascent(), 99, 99)))
    end
  end)

  it("may be BDF or PCF, and ink outside a glyph's cell is kept", function()
    local expected = "...### ##.#.# .#.... ......"
    same(expected, line(assert(graphics.load_font(BDF)), "ab"))
    same(expected, line(assert(graphics.load_font((BDF:gsub("\n", "\r\n")))), "ab"))
    same(expected, line(assert(graphics.load_font(pictures.through("bdftopcf", BDF))), "ab"))
  end)

  it("may be in an old character set", function()
    local koi8 = load(pictures.PCF_FOLDER .. "6x10-KOI8-R.pcf.gz")
    same(line(graphics.builtin_font("6x10"), "Привет, e"), line(koi8, "Привет, é"))
  end)

  it("has a key that follows its content and size", function()
    assert.equal(load(pictures.OTF, 12):key(), load(pictures.OTF, 12):key())
    assert.not_equal(load(pictures.OTF, 12):key(), load(pictures.OTF, 13):key())
    local edited = graphics.load_font((BDF:gsub("C0", "80")))
    assert.not_equal(graphics.load_font(BDF):key(), edited:key())
  end)

  it("is refused when damaged or too large", function()
    local ttf = assert(file.read(pictures.TTF))
    for _, bytes in ipairs { "", "hello", ttf:sub(1, 2000), BDF:sub(1, 60) } do
      assert.matches("damaged, or is not a TTF", select(2, graphics.load_font(bytes)))
    end
    assert.matches("must be 1 to 255", select(2, graphics.load_font(ttf, 250)))
    assert.matches("64 MB", select(2, graphics.load_font(("x"):rep(1024):rep(65537))))
    assert.error_matches(function() graphics.load_font(ttf, 1e9) end, "1 to 255")
  end)

  it("raises, and no more, when used after it was collected", function()
    local survivor
    local function abandon()
      local holder = setmetatable({}, { __gc = function(self) survivor = self.font end })
      holder.font = graphics.load_font(BDF)
    end
    abandon()
    collectgarbage()
    assert.error_matches(function() survivor:measure("a") end, "collected")
  end)
end)
