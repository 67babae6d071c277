-- What clients' widgets look like. beside_lcdd_spec.lua compares the plain cases with LCDd.
local lcdproc = require "support.lcdproc"
local models = require "perilune.core.model"

--- A server that shows one screen. Each widget is its type, and then the arguments of widget_set.
local function showing(options, ...)
  local served = lcdproc.launch(options)
  local client = served:client():tell("screen_add s")
  for index, widget in ipairs { ... } do
    local kind, arguments = widget:match("^(%S+) (.*)$")
    client:tell(("widget_add s %d %s\nwidget_set s %d %s"):format(index, kind, index, arguments))
  end
  return served, client
end

local function count_ink(art) return select(2, art:gsub("#", "")) end

local ICONS = [[BLOCK_FILLED HEART_OPEN HEART_FILLED ARROW_UP ARROW_DOWN ARROW_LEFT ARROW_RIGHT CHECKBOX_OFF
  CHECKBOX_ON CHECKBOX_GRAY SELECTOR_AT_LEFT SELECTOR_AT_RIGHT ELLIPSIS
  STOP PAUSE PLAY PLAYR FF FR NEXT PREV REC]]

describe("the picture", function()
  it("is drawn again after the display has lost power", function()
    local panel = showing({ model = "GLK19264A-7T-1U" }, "string 1 1 Boiler").panel:advance(0)
    panel.emulator:power_cycle()
    assert.not_matches("Boiler", panel.emulator:text())
    assert.matches("Boiler", panel:advance(3000).emulator:text())
  end)
end)

describe("the heartbeat", function()
  it("never takes the custom character that a client's widget needs", function()
    local widgets = {}
    for x, name in ipairs { "STOP", "PAUSE", "PLAY", "PLAYR", "FF", "FR", "NEXT", "PREV" } do
      widgets[x] = ("icon %d 2 %s"):format(x, name)
    end
    local function second_row(heartbeat)
      local served = showing({ settings = { heartbeat = heartbeat } }, table.unpack(widgets))
      return served.panel:advance(0):art(0, 8, 40, 8)
    end
    assert.equal(second_row("off"), second_row("on"))
  end)
end)

describe("a client's text", function()
  it("is read as UTF-8 or as Latin-1, a character to a cell", function()
    local served = showing(nil, "string 1 1 Köln!|", "string 1 2 K\246ln!|", "string 1 3 e\u{301}|")
    assert.equal("Köln!|\nKöln!|", served:text():match("^.-\n[^\n]*"))
    assert.equal(served.panel:art(25, 0, 5, 8), served.panel:art(5, 16, 5, 8))
  end)

  it("gives a wide character two cells, and never shows half of one", function()
    local served = showing({ model = "GLK19264A-7T-1U" }, "string 1 1 日本語|", "string 2 1 x", "string 5 1 y")
    assert.equal("x本y |", served.panel:text())
  end)

  it("is never a command, on any kind of display", function()
    for _, model in ipairs { "VK204-25", "GLK19264A-7T-1U" } do
      local served = showing({ model = model }, "string 1 1 kept", 'string 1 2 "\254X\254W\1\12\\n\\r\27|"')
      assert.matches("^kept\n[^\n]+|$", served.panel:text())
      assert.is_false(served.panel:status().outputs[1])
    end
  end)
end)

describe("widgets", function()
  it("include a progress bar, with or without labels", function()
    local served = showing(nil, "pbar 1 1 10 500", "pbar 3 2 12 1000 [ ]", "pbar 1 3 8 2000 0% {}")
    assert.equal("█████\n  [██████████]\n0%██████", served:text())
  end)

  it("include 22 icons that all look different", function()
    for _, model in ipairs { "VK204-25", "GLK240128-25" } do
      local served, client = showing({ model = model }, "icon 1 1 play")
      local seen, count = {}, 0
      for name in ICONS:gmatch("%S+") do
        client:tell("widget_set s 1 1 1 " .. name)
        local art = served.panel:art(0, 0, 20, 24)
        assert(count_ink(art) > 0 and not seen[art], name)
        seen[art], count = true, count + 1
      end
      assert.equal(22, count)
    end
  end)

  it("include big digits that all look different, on four rows and on two", function()
    for _, model in ipairs { "VK204-25", "LK402-25", "GLK12232-25" } do
      local served, client = showing({ model = model }, "num 1 0")
      local seen = {}
      for digit = 0, 10 do
        client:tell("widget_set s 1 2 " .. digit)
        local art = served.panel:art()
        assert(count_ink(art) > 0 and not seen[art], model .. " " .. digit)
        seen[art] = true
      end
      client:tell("widget_set s 1 0 8")
      assert.equal(0, count_ink(served.panel:art()))
    end
  end)

  it("survive sizes and speeds at the ends of the range", function()
    local widgets = {
      "string 1 4 still", "hbar 1 1 @", "vbar @ @ @", "pbar 1 2 @ @", "scroller 1 3 2 @ v -@ {}",
      "scroller 1 3 3 3 m -@ abcd", "scroller 5 3 7 3 h @ abcd", "frame 0 0 @ @ @ @ v -@",
    }
    for index, widget in ipairs(widgets) do widgets[index] = widget:gsub("@", "99999999999") end
    local served = showing(nil, table.unpack(widgets))
    assert.matches("abc\nstill$", served:wait(3):text())
  end)

  it("in a frame are hidden when they are deleted", function()
    local served, client = showing(nil, "frame 3 2 9 3 7 2 v 0")
    client:tell("widget_add s inner string -in 1\nwidget_set s inner 1 1 here")
    assert.equal("\n  here", served:text())
    client:tell("widget_del s inner")
    assert.equal("", served:text())
    assert.equal("huh? Error finding frame", client:say("widget_add s other string -in inner"))
  end)

  it("scroll through a screen that is taller than the display", function()
    local served, client = showing(nil, "string 1 1 first", "string 1 6 last")
    client:tell("screen_set s -hgt 6 -duration 24")
    assert.equal("first", served:wait(3):text())
    assert.equal("\n\n\nlast", served:wait(5):text())
  end)

  it("that move ask for a redraw only when they do", function()
    local served = showing(nil, "scroller 1 1 3 1 h 8 abcdef")
    served:text()
    local redraws = served.redraws
    for _ = 1, 24 do served:wait(1):text() end
    assert.equal(3, served.redraws - redraws)
    assert.equal("def", served:text())
  end)
end)

describe("the cursor", function()
  it("is the display's own on a character model", function()
    local served, client = showing { model = "LK204-25" }
    client:tell("screen_set s -cursor under -cursor_x 3 -cursor_y 2")
    assert.same({ x = 2, y = 1, underline = true, block = false }, served.panel:status().cursor)
    client:tell("screen_set s -cursor block")
    assert.is_true(served.panel:status().cursor.block)
    client:tell("screen_set s -cursor off")
    local cursor = served.panel:status().cursor
    assert.is_falsy(cursor and (cursor.block or cursor.underline))
  end)

  it("is drawn on a graphic one", function()
    local served, client = showing({ model = "GLK19264A-7T-1U" }, "string 2 1 x")
    local function ink() return count_ink(served.panel:art(6, 2, 6, 10)) end
    local letter = ink()
    client:tell("screen_set s -cursor under -cursor_x 2")
    assert.equal(letter + 6, ink())
    client:tell("screen_set s -cursor block")
    assert.equal(60 - letter, ink())
  end)
end)

describe("a graphic display", function()
  it("draws bars to the pixel", function()
    local served = showing({ model = "GLK19264A-7T-1U" }, "hbar 1 1 23", "vbar 10 6 17")
    assert.equal(("#"):rep(23) .. ".", served.panel:art(0, 6, 24, 1):match("[^\n]*"))
    assert.equal(17, count_ink(served.panel:art(55, 0, 1, 64)))
  end)

  it("has buttons for the keys if it has a touch screen, however it is turned", function()
    for _, degrees in ipairs { 0, 90 } do
      local served, client = showing { model = "GLT240128", rotate = degrees }
      client:tell('client_add_key Up Down Left Right Enter\nclient_set -name me\nmenu_add_item "" a action')
      local taps = "left up down right " .. (degrees == 0 and "OK Esc OK" or "tick cross tick")
      for name in taps:gmatch("%S+") do served.panel:tap(name) end
      local keys = "key Left\nkey Up\nkey Down\nkey Right\nkey Enter\n"
      assert.equal(keys .. "ignore s\nmenuevent enter _client_menu_", client:heard())
    end
  end)

  it("takes a smaller font for a larger --size", function()
    local served = lcdproc.launch { model = "GLK240128-25", size = { columns = 30, rows = 8 } }
    assert.matches("wid 30 hgt 8 cellwid 7 cellhgt 13$", served:connect():say("hello"))
  end)
end)

describe("every size of display", function()
  local seen = {}
  for _, name in ipairs(models.products) do
    local model = models.new(name)
    local input = model.touch and "touch" or #model.keys .. " keys"
    local size = ("%dx%d with %s"):format(model.width, model.height, input)
    if not seen[size] then
      seen[size] = true
      it("shows the corners of the grid that it announces: " .. size, function()
        local served = lcdproc.launch { model = name }
        local columns, rows = served:connect():say("hello"):match("wid (%d+) hgt (%d+)")
        assert.is_true(tonumber(columns) >= 8 and tonumber(rows) >= 2)
        served:client():tell(("screen_add s\nwidget_add s a string\nwidget_set s a 1 1 first\n"
          .. "widget_add s b string\nwidget_set s b %d %d last!"):format(columns - 3, rows))
        assert.matches("^first\n%s*last%f[%A]", served.panel:text())
        assert.not_matches("!", served.panel:text())
      end)
    end
  end
end)
