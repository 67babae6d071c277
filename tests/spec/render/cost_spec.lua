local graphics = require "perilune.graphics"
local parts = require "perilune.display.storage.parts"
local planned = require "support.planned"
local planner = require "perilune.render.planner"
local scenes = require "support.scenes"

local font = graphics.builtin_font("6x10")

local function at_most(limit, bytes)
  assert(#bytes <= limit, ("%d bytes, but the limit is %d"):format(#bytes, limit))
end

local function button(f, x, y, w, h, text, pressed)
  if pressed then f:fill(x, y, w, h) else f:rectangle(x, y, w, h) end
  for corner = 0, 3 do f:fill(x + corner % 2 * (w - 1), y + corner // 2 * (h - 1), 1, 1, false) end
  f:text(x + (w - font:measure(text)) // 2, y + (h - 10) // 2, font, text, pressed)
end

local function keypad(pressed)
  return function(f)
    f:text(80, 4, graphics.builtin_font("10x20"), "Enter code")
    for n = 0, 9 do button(f, n % 5 * 48, 32 + n // 5 * 48, 44, 44, tostring(n), n == pressed) end
  end
end

local function settings(level, pressed)
  return function(f)
    f:fill(0, 0, 240, 14)
    f:text(4, 2, font, "Settings", true)
    f:text(4, 24, font, ("Volume %d%%"):format(level))
    f:rectangle(4, 44, 232, 6)
    f:fill(4, 44, level * 2, 6)
    f:fill(4 + level * 2, 38, 12, 18, false)
    f:rectangle(4 + level * 2, 38, 12, 18)
    button(f, 4, 90, 112, 32, "Back", pressed)
    button(f, 124, 90, 112, 32, "Save changes")
  end
end

local function boiler(n, line_height)
  local seconds = 12 * 3600 + 59 * 60 + 40 + n
  local lines = {
    ("Boiler room   %02d:%02d"):format(seconds // 3600, seconds // 60 % 60),
    ("In %4.1fC  Out %4.1fC"):format(40 + n * 7 % 50 / 10, 60 + n * 3 % 40 / 10),
    ("Flow %3d l/h  P%4.2f"):format(300 + n * 13 % 200, 1 + n // 4 % 9 / 100),
    ("Up %5ds    Pump %s"):format(86400 + n, n // 10 % 2 == 1 and "on" or "--"),
  }
  return function(f)
    for row, line in ipairs(lines) do f:text(0, (row - 1) * line_height, font, line) end
  end
end

local function chart(f, x, y, w, h, newest, phase)
  local plot = graphics.canvas(w, h)
  local function level(n) return math.floor(h / 2 + math.sin(n * n / 97 + phase) * (h / 2 - 1)) end
  for i = 0, w // 2 do
    plot:line(w - 1 - 2 * i, level(newest - i), w - 3 - 2 * i, level(newest - i - 1))
  end
  f:rectangle(x - 1, y - 1, w + 2, h + 2)
  f:image(x, y, plot)
  f:scrolls(x, y, w, h)
end

local DISHES = {
  "Espresso", "Flat white", "Hot chocolate", "Green tea", "Lemonade", "Orange juice", "Croissant",
  "Cheese toastie", "Tomato soup", "Apple strudel", "Carrot cake", "Mineral water", "Porridge",
}

local function menu(top, chosen)
  return function(f)
    f:scrolls(0, 12, 234, 112)
    for row = 0, 7 do
      local inverted = top + row == chosen
      f:fill(0, 12 + row * 14, 234, 14, inverted)
      f:text(4, 14 + row * 14, font, DISHES[top + row], inverted)
    end
    f:fill(236, 12 + top * 8, 3, 60)
  end
end

describe("the planner's cost", function()
  it("is nothing for a frame that has not changed", function()
    local panel = planned.new("GLT240128")
    panel:show(keypad())
    assert.equal("", (panel:show(keypad())))
  end)

  for name, line_height in pairs { ["VK204-25"] = 1, ["GLK19264A-7T-1U"] = 10 } do
    it("for forty boiler readings on a " .. name .. " is no more than lcd4linux's", function()
      local panel, updates = planned.new(name), {}
      panel:show(boiler(0, line_height))
      for n = 1, 40 do updates[n] = panel:show(boiler(n, line_height)) end
      at_most(1011, table.concat(updates))
    end)
  end

  it("for another screen is a twelfth of a whole frame's", function()
    local panel = planned.new("GLT240128")
    panel:show(settings(40))
    at_most(320, panel:show(keypad()))
    at_most(320, panel:show(settings(40)))
    at_most(320, panel:show(menu(1, 1)))
  end)

  it("for pressing and releasing a button is a fill and its text", function()
    local panel = planned.new("GLT240128")
    panel:show(settings(40))
    at_most(20, panel:show(settings(40, true)))
    at_most(20, panel:show(settings(40)))
  end)

  it("for a slider's step is a few rectangles", function()
    local panel = planned.new("GLT240128")
    panel:show(settings(40))
    for _, level in ipairs { 41, 45, 50, 49, 20 } do at_most(60, panel:show(settings(level))) end
  end)

  it("for one more sample is a scroll and the new strip, for each of two charts", function()
    local panel = planned.new("GLT240128")
    local function charts(first, second)
      return function(f)
        chart(f, 10, 4, 200, 50, first, 0)
        chart(f, 10, 64, 200, 50, second, 1)
      end
    end
    panel:show(charts(150, 150))
    for n = 151, 170 do at_most(60, panel:show(charts(n, 150))) end
    assert.equal(2, panel:tally(panel:show(charts(171, 151))).scroll_screen)
  end)

  it("for a menu moved by a line is a scroll and two rows", function()
    local panel = planned.new("GLT240128")
    panel:show(menu(1, 8))
    for top = 2, 6 do at_most(120, panel:show(menu(top, top + 7))) end
    panel:show(menu(6, 6))
    for top = 5, 1, -1 do at_most(120, panel:show(menu(top, top))) end
  end)

  it("for digits in a tall, proportional font is a byte each, from one short page", function()
    local lines = { "STARTFONT 2.1", "FONT tall", "SIZE 40 72 72", "FONTBOUNDINGBOX 16 40 0 0",
      "STARTPROPERTIES 4", "FONT_ASCENT 40", "FONT_DESCENT 0", 'CHARSET_REGISTRY "ISO10646"',
      'CHARSET_ENCODING "1"', "ENDPROPERTIES", "CHARS 95" }
    for code = 32, 126 do
      local glyph = "STARTCHAR c\nENCODING %d\nSWIDTH 0 0\nDWIDTH %d 0\nBBX 8 40 0 0\nBITMAP\n%sENDCHAR"
      table.insert(lines, glyph:format(code, 9 + code % 7, ("%02X\n00\n"):format(code - 32):rep(20)))
    end
    local tall = assert(graphics.load_font(table.concat(lines, "\n") .. "\nENDFONT\n"))
    local panel = planned.new("GLT240128")
    panel:show()
    local bytes, picture = panel:show(function(f) f:text(3, 3, tall, "12:59") end)
    at_most(20, bytes) -- with the font, its metrics and the cursor
    assert.equal(1, #picture:assets())
    at_most(50, panel:show(function(f) f:text(3, 3, tall, "9 km/h") end))
  end)

  it("for a stored image is one command", function()
    local panel, logo = planned.new("GLT240128"), graphics.qr("https://example.org"):scaled(3)
    panel:show()
    local bytes = panel:show(function(f) f:image(20, 20, logo, { stored = true }) end)
    assert.same({ draw_bitmap = 1 }, panel:tally(bytes))
  end)

  it("for pure noise is barely more than its bitmap", function()
    math.randomseed(1)
    local panel, noise = planned.new("GLT240128"), scenes.noise(240, 128, 0.7)
    panel:show()
    at_most(3846 * 1.05 // 1, panel:show(function(f) f:image(0, 0, noise) end))
  end)

  it("for a round, detailed picture is little more than the pixels within it", function()
    math.randomseed(1)
    local panel, noise, disc = planned.new("GLT240128"), scenes.noise(96, 96, 0.5), graphics.canvas(96, 96)
    for y = 0, 95 do
      local half = math.floor(math.sqrt(48 ^ 2 - (y - 47.5) ^ 2))
      disc:fill(48 - half, y, 2 * half, 1)
    end
    panel:show()
    at_most(1020, panel:show(function(f) f:image(72, 24, noise, { mask = disc }) end))
  end)

  it("for a grid of buttons is less than for each by itself, since their edges share lines", function()
    local panel = planned.new("GLT240128")
    panel:show(function(f) f:fill(0, 0, 240, 128) end)
    at_most(640, panel:show(function(f)
      for n = 0, 39 do button(f, n % 10 * 24, n // 10 * 26, 22, 24, "") end
    end))
  end)

  local function cursor_moves_in_small_parts(lines)
    local panel = planned.new("GLT240128")
    panel:show()
    local picture = panel:frame(function(f)
      for row, line in ipairs(lines) do f:text(10, row * 20, graphics.builtin_font("7x13"), line) end
    end)
    for _, part in ipairs(parts.split(picture:assets()[1], 250)) do
      panel.planner:provide(part, panel:store(part.kind, part.bytes))
    end
    local bytes = panel.planner:plan(picture)
    panel:play(bytes)
    panel:expect(picture)
    return panel:tally(bytes).set_cursor_coordinate
  end

  it("for text from two parts of a font spares the cursor's move where the parts meet", function()
    assert.equal(3, cursor_moves_in_small_parts { "Open", "Close" })
  end)

  it("for text from two parts of a font ends the first where the second begins", function()
    assert.equal(3, cursor_moves_in_small_parts { "not", "tank", "on" })
  end)

  it("for new text above and below a box leaves the box alone", function()
    local function around_a_box(above, below)
      return function(f)
        f:text(4, 4, font, above)
        button(f, 4, 40, 232, 30, "")
        f:text(4, 100, font, below)
      end
    end
    local panel = planned.new("GLT240128", { bare = true })
    panel:show(around_a_box("The first pump is running", "and has been since Monday"))
    local bytes = panel:show(around_a_box("Off", "Idle"))
    assert.same({ draw_filled_rectangle = 2, draw_bitmap_direct = 2 }, panel:tally(bytes))
  end)

  it("for many small things is no higher in pieces, and each piece is short", function()
    math.randomseed(1)
    local panel = planned.new("GLT240128", { bare = true })
    panel:show()
    local picture = panel:frame(function(f)
      for _ = 1, 400 do f:fill(math.random(0, 239), math.random(0, 127), 1, 1) end
    end)
    local whole, pieces = panel.planner:copy():plan(picture), {}
    repeat
      local bytes, finished = panel.planner:plan_piece(picture)
      at_most(512, bytes)
      table.insert(pieces, bytes)
    until finished
    at_most(#whole + 20, table.concat(pieces))
    panel:play(table.concat(pieces))
    panel:expect(picture)
  end)

  describe("while many small things are half drawn", function()
    local function dots(seed, count)
      return function(f)
        math.randomseed(seed)
        for _ = 1, count do f:fill(math.random(0, 239), math.random(0, 95), 1, 1) end
      end
    end

    --- Sends one piece of each frame. Gives the last frame, and whether its piece finished it.
    local function interrupt(panel, first, second)
      panel:show()
      panel:play((panel.planner:plan_piece(panel:frame(first))))
      local picture = panel:frame(second)
      local bytes, finished = panel.planner:plan_piece(picture)
      panel:play(bytes)
      return picture, finished
    end

    for name, seed in pairs { ["stay the same"] = 1, ["change too"] = 2 } do
      it("is a button's first, if they " .. name, function()
        local function page(body, pressed)
          return function(f)
            body(f)
            button(f, 4, 104, 112, 22, "Stop", pressed)
          end
        end
        local panel = planned.new("GLT240128", { bare = true })
        local picture, finished = interrupt(panel, page(dots(1, 900)), page(dots(seed, 900), true))
        assert.is_false(finished)
        assert.equal(picture:canvas():crop(6, 106, 108, 18), panel.emulator:canvas():crop(6, 106, 108, 18))
      end)
    end
  end)

  it("for another page of light text on dark is little more than from a blank screen", function()
    local function page(text)
      return function(f)
        f:fill(0, 0, 240, 128)
        for row = 0, 5 do f:text(row, row * 12, font, text, true) end
      end
    end
    local panel = planned.new("GLT240128", { bare = true })
    panel:show()
    local from_blank = panel:show(page("Off"))
    panel:show(page("The first pump has run since Monday"))
    at_most(#from_blank + 10, panel:show(page("Off")))
  end)

  it("for text that is clipped only in its blank rows is that of text", function()
    local panel = planned.new("GLT240128")
    panel:show()
    local bytes = panel:show(function(f)
      f:clip(0, 0, 240, 9)
      f:text(0, 0, font, "The line that is too short")
    end)
    assert.is_nil(panel:tally(bytes).draw_bitmap_direct)
  end)

  it("of a script covers only what can have changed", function()
    local panel = planned.new("GLT240128")
    local earlier = { panel:frame(keypad(1)), panel:frame(keypad(7)) }
    local function store(...) return panel:store(...) end
    at_most(30, planner.script(panel.model, earlier, panel:frame(keypad()), store))
  end)
end)
