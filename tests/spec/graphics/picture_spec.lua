local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local new_model = require("perilune.core.model").new
local picture = require "perilune.emulator.picture"
local pictures = require "support.pictures"
local scratch = require "support.scratch"

--- The picture as netpbm reads it: a function from x, y to red, green, blue; and its size.
local function look(canvas, model, status)
  local ppm = pictures.through("pngtopnm | ppmtoppm", picture.png(canvas, model, status))
  local w, h, start = ppm:match("^P6%s+(%d+)%s+(%d+)%s+255%s()")
  return function(x, y) return ("BBB"):unpack(ppm, start + 3 * (y * w + x)) end, w + 0, h + 0
end

local function color(pixel, x, y)
  local red, green, blue = pixel(x, y)
  return red << 16 | green << 8 | blue
end

local function green(rgb) return rgb >> 8 & 255 end

describe("a picture of the panel", function()
  local FIRST_DOT = 22
  local lcd, vfd = new_model("GLT240128-WB"), new_model("VK204-25")

  it("shows ink on the screen in the model's colours", function()
    local screen = graphics.canvas(240, 128)
    screen:set(100, 50)
    local pixel = look(screen, lcd)
    assert.equal(lcd.colors.ink, color(pixel, FIRST_DOT + 300, FIRST_DOT + 150))
    assert.equal(lcd.colors.paper, color(pixel, FIRST_DOT - 5, FIRST_DOT + 150))
    assert.equal(picture.png(screen, lcd), picture.png(screen:copy(), lcd))
  end)

  it("parts the cells of a character display, and a VFD's dots glow into the gap", function()
    local dots = graphics.canvas(100, 32)
    dots:fill(0, 0, 10, 8)
    local pixel, w = look(dots, vfd)
    assert.equal(2 * FIRST_DOT + (20 * 6 - 1) * 5, w)
    local gap = green(color(pixel, FIRST_DOT + 27, FIRST_DOT + 10))
    assert.equal(vfd.colors.ink, color(pixel, FIRST_DOT + 30, FIRST_DOT + 10))
    assert.is_true(gap > green(vfd.colors.paper) and gap < green(vfd.colors.ink) / 2)
  end)

  it("has the seven-key model's LEDs", function()
    local pixel, _, h = look(graphics.canvas(192, 64), new_model("GLK19264A-7T-1U"),
      { leds = { "red", "off", "green" } })
    local function lit(y)
      local r, g = pixel(17, y)
      return { r > 200, g > 200 }
    end
    assert.same({ { true, false }, { false, false }, { false, true } },
      { lit(64), lit(h // 2), lit(h - 64) })
  end)

  it("follows the backlight, its colour and the contrast", function()
    local function ink(model, status) return green((picture.colors(model, status))) end
    local function paper(status) return green(select(2, picture.colors(lcd, status))) end
    assert.is_true(ink(lcd, { backlight = false }) < ink(lcd, { brightness = 100 }))
    assert.is_true(ink(lcd, { brightness = 100 }) < ink(lcd, {}))
    assert.is_true(ink(lcd, { contrast = 20 }) < ink(lcd, { contrast = 128 }))
    assert.is_true(paper { contrast = 250 } > paper { contrast = 128 })
    assert.equal(0, ink(lcd, { color = { 255, 0, 0 } }))
    assert.equal(green(vfd.colors.paper), ink(vfd, { backlight = false }))
  end)

  it("is saved in the format that its name asks for", function()
    local folder = scratch.folder()
    local shot = { canvas = graphics.from_art("#."), text = "21°C", model = lcd }
    for name, start in pairs { ["a.PNG"] = "\137PNG", ["a.pbm"] = "P4\n2 1\n\128",
      ["a.txt"] = "21°C\n" } do
      assert(picture.save(folder .. "/" .. name, shot))
      assert.equal(start, file.read(folder .. "/" .. name):sub(1, #start))
    end
    assert.matches("must end in .png", select(2, picture.save(folder .. "/a.jpg", shot)))
    assert.matches("cannot write", select(2, picture.save(folder .. "/none/a.png", shot)))
  end)
end)
