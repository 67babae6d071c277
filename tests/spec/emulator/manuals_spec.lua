-- The vendor's worked examples, and the places where one model's manual differs from another's.
local bare_panel = require "support.bare_panel"

local function hex(digits) return (digits:gsub("(%x%x) ?", function(pair)
  return string.char(tonumber(pair, 16))
end)) end

local function upload_bytewise(panel, header, file)
  assert.equal("\1", panel:send(header))
  for byte in file:gmatch(".") do assert.same({ byte, "" }, { panel:send(byte), panel:send("\1") }) end
end

describe("as in the GLT240128's manual", function()
  local panel
  before_each(function() panel = bare_panel.new("GLT240128") end)

  it("the smiling face goes up a byte at a time, and is the start screen", function()
    panel:delete_file("bitmap", 1)
    upload_bytewise(panel, "\254\94\1\0\5\0\0\0", "\5\4\80\34\224")
    panel:power_cycle()
    assert.equal(".#.#. ..... #...# .###.", panel:art(0, 0, 5, 4))
  end)

  it("a temporary lock is released by a power cycle, even with Remember on", function()
    panel:set_remember(1)
    panel:set_data_lock(0x50)
    assert.equal("", panel:read_version())
    panel:power_cycle()
    assert.equal("\134", panel:read_version())
  end)

  it("Remember outlasts the power, and keeps the drawing colour but not the font", function()
    panel:set_remember(1)
    panel:power_cycle()
    panel:set_drawing_color(0)
    panel:set_font(2)
    panel:power_cycle()
    panel:clear_screen()
    panel:draw_pixel(0, 0)
    assert.same({ 0, 7 }, { panel:ink(), panel:get_string_extents("x"):byte(2) })
  end)

  it("the baud rate cannot be changed over I2C", function()
    panel = bare_panel.new("GLT240128", { i2c = true })
    panel:set_baud_code(16)
    assert.equal(19200, panel:status().baud)
  end)
end)

describe("as in the legacy GLT240128's manual", function()
  local HIJ = hex "05 07 68 6A 00 0D 05 00 12 03 00 15 04 84 2D 98 C6 20 43 24 84 2D 98 19 60"
  local panel
  before_each(function() panel = bare_panel.new("GLT240128", { firmware = "5.7" }) end)

  it("the sample font goes up a byte at a time, and draws its h", function()
    panel:delete_file("font", 1)
    upload_bytewise(panel, hex "FE 24 01 19 00", HIJ)
    panel:write("h")
    assert.equal("#.... #.... #.##. ##..# #...# #...# #...#", panel:art(0, 0, 5, 7))
  end)

  it("0x57 is version 5.7", function() assert.equal("\x57", panel:read_version()) end)

  it("13,500 baud is asked for as 0x93, and is really 13,514", function()
    assert.equal(hex "FE A4 93 00", panel.model:encode("set_custom_baud_rate", 13500))
    panel:set_custom_baud_rate(13500)
    assert.near(13514, panel:status().baud, 1)
  end)

  it("each sample reporting mode sends what it should", function()
    panel:set_touch_mode(0)
    panel:set_touch_region(0, 0, 0, 100, 100, 68, 85)
    for mode, expected in pairs { [0x01] = "D", [0x03] = "DU", [0x0F] = "DDU\255\255" } do
      panel:set_region_reporting(mode)
      panel:touch("press", 10, 10)
      panel:touch("drag", 50, 50)
      panel:touch("release", 50, 50)
      assert.equal(expected, panel:tap(200, 10))
    end
  end)

  it("Remember keeps the font, but not the drawing colour, a bar or itself", function()
    panel:store("font", 9, HIJ)
    panel:set_remember(1)
    panel:set_font(9)
    panel:set_drawing_color(0)
    panel:init_bar_graph(0, 1, 0, 0, 9, 9)
    assert.equal(1, panel:status().flash_writes)
    panel:power_cycle()
    panel:clear_screen()
    panel:set_contrast(9)
    panel:draw_bar_graph(0, 5)
    panel:draw_pixel(50, 50)
    panel:write("abc")
    assert.same({ 1, 1 }, { panel:ink(), panel:status().flash_writes })
  end)

  it("a lock of 0x50 stops all commands but the locks, and is always remembered", function()
    panel:set_data_lock(0x50)
    panel:power_cycle()
    assert.equal("", panel:read_version())
    panel:set_data_lock(0)
    assert.equal("\x57", panel:read_version())
  end)
end)

describe("as in the Economy series' manual", function()
  it("rows are written in the order 1, 3, 2, 4 with wrapping off", function()
    local panel = bare_panel.new("MOS-AL164")
    panel:line_wrap_off()
    for row = 1, 4 do panel:write(tostring(row):rep(16)) end
    assert.equal("1\n3\n2\n4", (panel:text():gsub("(%d)%d+", "%1")))
  end)

  it("an OLED blinks the last character in place of a block", function()
    local panel, seen = bare_panel.new("MOS-AO162"), {}
    panel:write("ab")
    panel:watch(function() table.insert(seen, panel:text()) end)
    panel:block_cursor_on()
    panel:wait(800)
    assert.same({ "a\n", "ab\n", "a\n" }, seen)
    assert.equal("..........", panel:art(5, 4, 10, 1))
  end)

  it("the bit that locks a graphic display's address is reserved", function()
    local panel = bare_panel.new("MOI-AL162")
    panel:set_data_lock(8)
    panel:set_i2c_address(82)
    assert.equal(82, panel:status().i2c_address)
  end)
end)

describe("as in the VK204-25's manual", function()
  local panel
  before_each(function() panel = bare_panel.new("VK204-25") end)

  it("left, space, left is a destructive backspace", function()
    panel:write("ab\254\76 \254\76")
    assert.equal("a\n\n\n", panel:text())
    panel:write("c")
    assert.equal("ac\n\n\n", panel:text())
  end)

  it("text returns to the top until scrolling is turned on", function()
    panel:write("a\n\n\nb\nc")
    assert.equal("c\n\n\nb", panel:text())
    panel:auto_scroll_on()
    panel:write("\n\n\n\nd")
    assert.equal("\n\nb\nd", panel:text())
  end)

  it("P is released as p, or else repeats five times a second after half of one", function()
    panel:set_auto_repeat_mode(1)
    assert.equal("\x50\x70", panel:stroke("P"))
    panel:set_auto_repeat_mode(0)
    panel:key("P", true)
    assert.same({ "P", "PPPPP" }, { panel:wait(499), panel:wait(1000) })
  end)

  it("the last large digit fits at column 18, and a bar of 100 fills a row", function()
    panel:init_large_digits()
    panel:place_large_digit(18, 0)
    assert.matches("^" .. (" "):rep(17) .. "█▀█\n", panel:text())
    panel:init_horizontal_bar()
    panel:draw_horizontal_bar(1, 1, 0, 0x64)
    assert.matches("^" .. ("█"):rep(20) .. "\n", panel:text())
  end)

  it("the ROM has katakana, each with dots of its own", function()
    local seen = {}
    for code = 0xA1, 0xDF do
      panel:clear_screen()
      panel:write(string.char(code))
      local art = panel:art(0, 0, 5, 8)
      assert.is_nil(seen[art], ("code %d looks like code %s"):format(code, seen[art]))
      assert.matches("#.* %.%.%.%.%.$", art)
      seen[art] = code
    end
  end)
end)
