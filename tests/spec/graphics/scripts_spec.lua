local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local pictures = require "support.pictures"
local process = require "support.process"
local scratch = require "support.scratch"
local text = require "perilune.core.text"

local line, same = pictures.line, pictures.assert_same

local function load(path, size) return assert(graphics.load_font(assert(file.read(path)), size)) end

--- Each of `pieces` drawn alone, and then put side by side from the left.
local function side_by_side(font, pieces)
  local canvas, x = graphics.canvas(400, font:height()), 0
  for _, piece in ipairs(pieces) do
    canvas:text(x, 0, font, piece)
    x = x + font:measure(piece)
  end
  return canvas:crop(0, 0, x, font:height())
end

describe("a character that the font lacks", function()
  it("has the pixels of the fallback font when that fits the line", function()
    local function ink(canvas) return (canvas:art():gsub("^[.\n]*\n", ""):gsub("\n[.\n]*$", "")) end
    local fallback = load(pictures.PCF_FOLDER .. "12x13ja.pcf.gz")
    for _, character in ipairs { "設", "あ", "カ", "한" } do
      assert.equal(ink(line(fallback, character)), ink(line(graphics.builtin_font("7x13"), character)))
    end
  end)

  it("is not a box in Chinese, Japanese, Korean or Arabic, in any font", function()
    local fonts = { load(pictures.OTF, 12), load(pictures.OTF, 60) }
    for name in ("5x7 5x8 6x10 7x13 9x15B 10x20"):gmatch("%S+") do
      table.insert(fonts, graphics.builtin_font(name))
    end
    for _, font in ipairs(fonts) do
      local seen = {}
      for _, codepoint in utf8.codes("𠮷\u{E000}设置設定ひカ한국بم") do
        local art = line(font, utf8.char(codepoint)):art()
        assert.is_nil(seen[art], utf8.char(codepoint) .. " at a height of " .. font:height())
        seen[art] = true
      end
    end
  end)

  it("is found in a font that is in the Chinese national character set", function()
    local font = load(pictures.PCF_FOLDER .. "gb16st.pcf.gz")
    assert.is_true(font:has(utf8.codepoint("设")))
    assert.is_false(font:has(utf8.codepoint("한")))
  end)

  it("loads FreeType only when it is first drawn", function()
    local script = [[
      local font = require("perilune.graphics").builtin_font("7x13")
      for _, text in ipairs { "Größe Привет שלום ✓ \255", "設定" } do
        font:measure(text)
        print(io.open("/proc/self/maps"):read("a"):find("libfreetype") ~= nil)
      end]]
    local run = process.run { "exec", "script.lua", cwd = scratch.folder { ["script.lua"] = script } }
    assert.equal("false\ntrue\n", run.stdout)
  end)
end)

describe("right-to-left text", function()
  local font = graphics.builtin_font("10x20")

  it("has its first letter at the right", function()
    assert.is_false(line(font, "ש") == line(font, "ם"))
    same(side_by_side(font, { "ם", "ו", "ל", "ש" }), line(font, "שלום"))
  end)

  it("keeps numbers and Latin words in their order, and mirrors brackets", function()
    same(side_by_side(font, { "(21) ", "ם", "ח" }), line(font, "חם (21)"))
    same(side_by_side(font, { "Say ", "ן", "כ", " now" }), line(font, "Say כן now"))
  end)

  it("joins Arabic letters, and makes one sign of lam and alef", function()
    same(side_by_side(font, { "\u{FEE1}", "\u{FEFC}", "\u{FEB3}" }), line(font, "سلام"))
    assert.equal(30, font:measure("سلام"))
  end)

  it("does not join across a non-joiner", function()
    same(side_by_side(font, { "ب", "ب" }), line(font, text.clean("ب\u{200C}ب")))
    assert.is_false(line(font, "بب") == line(font, "ب\u{200C}ب"))
  end)
end)

describe("a mark", function()
  it("is drawn when it does not compose with its letter", function()
    local cases = {
      [load(pictures.PCF_FOLDER .. "unifont.pcf.gz")] = { "น้ำ", "น้", "น", "ที่", "ที", "ท", "कि", "क" },
      [load(pictures.TTF, 20)] = { "q\u{303}", "q", "שָ", "ש", "بَ", "ب" },
      [graphics.builtin_font("7x13")] = { "q\u{303}", "q", "ที่", "ที", "ท" },
    }
    for font, characters in pairs(cases) do
      local seen = {}
      for _, character in ipairs(characters) do
        local art = line(font, character):art()
        assert.is_nil(seen[art], character)
        seen[art] = true
      end
    end
  end)

  it("takes no room of its own above a letter", function()
    assert.equal(7, graphics.builtin_font("7x13"):measure("q\u{303}"))
  end)

  it("stays with its letter when text is cut into characters", function()
    assert.same({ "ที่", "น้ำ", "♥" }, text.characters("ที่น้ำ♥\u{FE0F}"))
  end)
end)
