local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local pictures = require "support.pictures"
local process = require "support.process"
local scratch = require "support.scratch"

local same, through = pictures.assert_same, pictures.through

describe("perilune convert", function()
  local SMILE = graphics.from_art(".#.#. ..... #...# .###.")
  local folder

  before_each(function() folder = scratch.folder { ["smile.pbm"] = SMILE:pbm() } end)

  local function try(words)
    local how = { "convert", cwd = folder }
    for word in words:gmatch("%S+") do table.insert(how, word) end
    return process.run(how)
  end

  local function read(name) return file.read(folder .. "/" .. name) end
  local function write(name, bytes) assert(file.write(folder .. "/" .. name, bytes)) end

  --- The output file's bytes, and what was said.
  local function convert(words)
    local child = try(words)
    assert.equal(0, child.status, child.stderr)
    return read(words:match("%-o (%S+)")), child.stderr
  end

  it("turns an image into a bitmap and back", function()
    write("smile.png", through("pnmtopng", SMILE:pbm()))
    assert.equal("\5\4\80\34\224", (convert("smile.png -o smile.bin")))
    local png = convert("smile.bin -o back.png")
    same(SMILE, graphics.from_pbm(through("pngtopnm | ppmtopgm | pgmtopbm -threshold", png)))
    same(SMILE:scaled(2), graphics.from_bitmap((convert("smile.png --width 10 -o big.bin"))))
  end)

  it("makes a mask of what is opaque, or of the ink when nothing is clear", function()
    write("clear.png", through("pnmtopng -transparent=black", SMILE:pbm()))
    same("#.#.# ##### .###. #...#", graphics.from_bitmap((convert("clear.png --to mask -o m"))))
    assert.equal(SMILE:bitmap(), (convert("smile.pbm --to mask -o m")))
  end)

  it("makes a 9-slice, and tells its borders on the way back", function()
    assert.equal("\5\4\1\2\0\3\80\34\224", (convert("smile.pbm --borders 1,2,0,3 -o box.bin")))
    local pbm, said = convert("box.bin -o box.pbm")
    assert.equal(SMILE:pbm(), pbm)
    assert.matches("--borders 1,2,0,3", said, 1, true)
  end)

  it("turns frames into an animation, and that into a GIF or frames", function()
    write("blank.pbm", graphics.canvas(5, 4):pbm())
    local animation = convert("smile.pbm blank.pbm --delay 300 -o blink.bin")
    local gif = convert("blink.bin -o blink.gif")
    assert.matches("2 images.*loop forever.*delay 0.30s", through("gifsicle --info", gif))
    same(SMILE, graphics.from_pbm(through("giftopnm", gif)))
    assert.equal(animation, (convert("blink.gif -o again.bin")))
    assert.equal("\2\0\0\0\13", convert("blink.gif --big-endian -o big.bin"):sub(1, 5))
    convert("blink.bin -o frame.pbm")
    assert.same({ SMILE:pbm(), read("blank.pbm") }, { read("frame-01.pbm"), read("frame-02.pbm") })
  end)

  it("thins a long animation to 32 frames of the same length in all", function()
    local bytes, said = convert(("smile.pbm "):rep(50) .. "-o long.bin")
    local frames, length = graphics.decode_animation(bytes), 0
    for _, frame in ipairs(frames) do length = length + frame.delay end
    assert.same({ 32, 5000 }, { #frames, length })
    assert.matches("kept 32 of 50", said)
  end)

  it("turns a TrueType font into a device font, and that into BDF and back", function()
    local device = convert(pictures.TTF .. " --size 12 --codes 32-255 -o sans.bin")
    local expected = pictures.line(graphics.load_font(file.read(pictures.TTF), 12), "Grüße, jy")
    same(expected, pictures.line(graphics.load_font(device), "Grüße, jy"))
    local pcf = through("bdftopcf", (convert("sans.bin -o sans.bdf")))
    same(expected, pictures.line(graphics.load_font(pcf), "Grüße, jy"))
    assert.equal(device, (convert("sans.bdf -o again.bin")))
  end)

  it("puts chosen characters at chosen codes, and draws them on a sheet", function()
    local source = pictures.PCF_FOLDER .. "6x10.pcf.gz"
    local device, said = convert(source .. " --characters Ж漢 --codes 65-90 -o two.bin")
    local expected = pictures.line(graphics.builtin_font("6x10"), "Ж")
    same(expected, graphics.decode_font(device).glyphs[65])
    assert.matches("lacks 漢", said)
    local sheet = graphics.load_image((convert("two.bin -o sheet.png")))[1].canvas
    same(expected, sheet:crop(19 + 15 + 2, 2, 6, 10))
  end)

  local factory_font = pictures.device_file("factory-font-1.bin")
  local it_if_present = factory_font and it or pending
  it_if_present("takes a factory font through BDF unchanged", function()
    write("factory.bin", factory_font)
    convert("factory.bin -o factory.bdf")
    assert.equal(factory_font, (convert("factory.bdf -o again.bin")))
  end)

  it("reads a padded device file once told its kind", function()
    write("padded.bin", SMILE:bitmap() .. ("\26"):rep(20))
    assert.matches("give its kind with --from", try("padded.bin -o a.pbm").stderr, 1, true)
    assert.equal(SMILE:pbm(), (convert("padded.bin --from bitmap -o a.pbm")))
  end)

  it("says what is wrong, and writes nothing", function()
    write("cut.png", through("pnmtopng", SMILE:pbm()):sub(1, 45))
    for words, expected in pairs {
      ["none.png -o out"] = { 1, "cannot read none.png" },
      ["cut.png -o out"] = { 1, "cut.png: the PNG image is damaged" },
      ["smile.pbm --width 300 -o out"] = { 1, "at most 255x255" },
      ["smile.pbm --to 9-slice -o out"] = { 2, "needs --borders" },
      ["smile.pbm --size 9 -o out"] = { 2, "--size is not for smile.pbm" },
      ["smile.pbm --threshold 300 -o out"] = { 2, "0 to 255" },
      ["smile.pbm -o out.jpg"] = { 2, "cannot write .jpg" },
      ["smile.pbm --invert -o ./smile.pbm"] = { 2, "is an input" },
    } do
      local child = try(words)
      assert.equal(expected[1], child.status, words)
      assert.matches(expected[2], child.stderr, 1, true)
    end
    assert.is_nil((read("out")))
    assert.equal(SMILE:pbm(), read("smile.pbm"))
  end)
end)
