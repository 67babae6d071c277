local bare_panel = require "support.bare_panel"
local pictures = require "support.pictures"

-- The manual's own examples: a font of h, i and j, and a smiling face.
local HIJ = string.char(5, 7, 104, 106, 0, 13, 5, 0, 18, 3, 0, 21, 4,
  132, 45, 152, 198, 32, 67, 36, 184, 16, 49, 25, 96)
local SMILE = "\5\4\80\34\224"
local SMILE_ART = ".#.#. ..... #...# .###."
local RING = "\3\3\1\1\1\1\247\128"
local DOT_THEN_DASH = string.pack("<BI4I4I2I2", 2, 13, 16, 1, 3) .. "\2\1\128" .. "\2\1\192"

describe("text on a graphic display", function()
  local panel
  before_each(function() panel = bare_panel.new("GLT240128") end)

  it("draws the manual's font at a coordinate, with its spacing", function()
    panel:store("font", 300, HIJ)
    panel:set_font(300)
    panel:set_font_metrics(0, 0, 1, 1, 120)
    panel:set_cursor_coordinate(10, 20)
    panel:write("hi")
    local expected = "#......#. #........ #.##..##. ##..#..#. #...#..#. #...#..#. #...#.###"
    assert.equal(expected, panel:art(10, 20, 9, 7))
    assert.equal("\9\7", panel:get_string_extents("hi"))
    assert.equal("\0\7", panel:get_string_extents(("h"):rep(41)))
  end)

  it("draws a real display's font", function()
    local font = pictures.device_file("factory-font-2.bin")
    if not font then return pending("the vendor's files are absent") end
    panel:store("font", 2, font)
    panel:set_font(2)
    panel:write("Wig")
    local decoded = require("perilune.graphics").load_font(font)
    pictures.assert_same(pictures.line(decoded, "Wig"), panel:canvas():crop(0, 0, decoded:measure("Wig"), 16))
  end)

  it("counts cells from 1, within the margins", function()
    local other = bare_panel.new("GLT240128")
    panel:set_font_metrics(3, 5, 0, 1, 120)
    panel:set_cursor_position(3, 2)
    other:set_cursor_coordinate(15, 13)
    assert.equal(panel:send("x"), other:send("x"))
    pictures.assert_same(other:canvas(), panel:canvas())
  end)

  it("clears a glyph's cell unless box space is off", function()
    panel:draw_filled_rectangle(1, 0, 0, 11, 6)
    panel:write(" ")
    panel:set_box_space(0)
    panel:write(" ")
    assert.equal("......######", panel:art(0, 0, 12, 1))
  end)

  it("scrolls at the bottom, or returns to the top", function()
    for line = 1, 17 do panel:write("\nline " .. line) end
    assert.matches("^line 2\n.*\nline 17$", panel:text())
    panel:auto_scroll_off()
    panel:write("\nLINE")
    assert.matches("^LINE 2\n", panel:text())
  end)

  it("confines text to a window", function()
    panel:write("outside")
    panel:init_text_window(1, 60, 40, 77, 55, 1, 0, 1, 15)
    panel:set_text_window(1)
    panel:write("abcdefgh")
    assert.equal("outside\ndef\ngh", panel:text())
    panel:clear_text_window(1)
    panel:set_text_window(0)
    panel:write("!")
    assert.equal("outside!", panel:text())
  end)

  it("reads back only the glyphs that are still whole", function()
    panel:write("abc")
    panel:draw_line(8, 0, 8, 6)
    assert.equal("a c", panel:text())
  end)

  it("knows a built-in face's letters whatever their codes", function()
    local frame = require("perilune.render.frame").new(panel.model)
    frame:text(0, 0, require("perilune.graphics").builtin_font("6x13"), "Жара 5", true)
    local planner = require("perilune.render.planner").new(panel.model)
    for index, asset in ipairs(frame:assets()) do
      panel:store(asset.kind, 10 + index, asset.bytes)
      planner:provide(asset, 10 + index)
    end
    panel:write(planner:plan(frame))
    assert.equal("Жара 5", panel:text())
  end)

  it("justifies a label, and replaces its text", function()
    panel:store("font", 5, HIJ)
    panel:init_label(0, 0, 0, 9, 8, 2, 2, 5, 0, 0)
    panel:update_label(0, "hh")
    panel:update_label(0, "i")
    assert.equal("i", panel:text())
    assert.equal(".......###", panel:art(0, 8, 10, 1))
    panel:update_label(0, "")
    assert.equal(0, panel:ink())
  end)

  it("scrolls a label left, right and back and forth", function()
    for direction, expected in pairs { [0] = "abc bcd cde de", "abc ab a ", "abc bcd cde bcd" } do
      panel:init_scrolling_label(0, 0, 0, 17, 6, 0, direction, 1, 0, 0, 200)
      panel:update_label(0, "abcde")
      local seen = {}
      for step = 1, 4 do
        seen[step] = panel:text()
        panel:wait(200)
      end
      assert.equal(expected, table.concat(seen, " "))
    end
  end)

  it("prints an unknown command's parameters, and lets a short one eat the next prefix", function()
    panel:write("\254\2ab\254\99\254Xc")
    assert.equal("abXc", panel:text())
  end)
end)

describe("drawing", function()
  local panel
  before_each(function() panel = bare_panel.new("GLK19264A-7T-1U") end)

  it("joins pixels and lines in the drawing colour", function()
    panel:draw_pixel(0, 0)
    panel:continue_line(3, 0)
    panel:draw_line(0, 2, 3, 2)
    panel:continue_line(3, 1)
    panel:set_drawing_color(0)
    panel:draw_pixel(1, 0)
    assert.equal("#.## ...# ####", panel:art(0, 0, 4, 3))
  end)

  it("gives rectangles their own colour, and clips them", function()
    panel:write("\254\120\1\187\60\255\255")
    panel:draw_rectangle(0, 188, 61, 190, 63)
    assert.equal("##### #...# #.#.# #...#", panel:art(187, 60, 5, 4))
  end)

  it("outlines and fills round shapes", function()
    for _, shape in ipairs {
      { "circle", 30, 30, 10, right = 40, bottom = 40 },
      { "ellipse", 30, 30, 20, 5, right = 50, bottom = 35 },
      { "rounded_rectangle", 10, 20, 50, 45, 6, right = 50, bottom = 45 },
    } do
      for _, prefix in ipairs { "draw_", "draw_filled_" } do
        panel:clear_screen()
        panel[prefix .. shape[1]](panel, table.unpack(shape, 2))
        assert.equal("#.", panel:art(shape.right, 30, 2, 1))
        assert.equal("# .", panel:art(30, shape.bottom, 1, 2))
        assert.is_false(panel:canvas():get(shape.right, shape.bottom))
        assert.equal(prefix ~= "draw_", panel:canvas():get(30, 30))
      end
    end
  end)

  it("grows a bar from each side, and draws only the change", function()
    for index, expected in ipairs { "... ... ###", "#.. #.. #..", "### ... ...", "..# ..# ..#" } do
      panel:clear_screen()
      panel:init_bar_graph(200, index - 1, 0, 0, 2, 2)
      panel:draw_bar_graph(200, 99)
      assert.equal(9, panel:ink())
      panel:draw_bar_graph(200, 1)
      assert.equal(expected, panel:art(0, 0, 3, 3))
    end
    panel:clear_screen()
    panel:draw_bar_graph(200, 2)
    assert.equal(".#.", panel:art(0, 0, 3, 1))
  end)

  it("makes a bar of two 9-slices", function()
    panel:store("nine_slice", 1, "\1\1\0\0\0\0\128")
    panel:store("nine_slice", 2, RING)
    panel:init_nine_slice_bar_graph(0, 1, 0, 0, 5, 2, 1, 2)
    panel:draw_bar_graph(0, 3)
    assert.equal("###### ###..# ######", panel:art(0, 0, 6, 3))
  end)

  it("shifts a strip chart in all eight directions", function()
    for style, expected in pairs {
      [0] = ".#. .#. .##", [32] = "... ### #..", [64] = "##. .#. .#.", [96] = "..# ### ...",
      [128] = ".#. .#. ##.", [160] = "#.. ### ...", [192] = ".## .#. .#.", [224] = "... ### ..#",
    } do
      panel:clear_screen()
      panel:init_strip_chart(0, 0, 0, 2, 2, 100, 200, 1, style, 0)
      panel:update_strip_chart(0, 999)
      panel:update_strip_chart(0, 100)
      assert.equal(expected, panel:art(0, 0, 3, 3), style)
    end
  end)

  it("draws each type of strip chart", function()
    panel:store("nine_slice", 2, RING)
    for type, expected in pairs {
      [0] = "....#### ....#### ....#### ....#### ########",
      ".......# ......#. .....#.. ....#... ####....",
      "....#### ....#... ....#... ....#... #####...",
      "....#### ....#..# ....#..# ....#..# ########",
      "....#### ....#..# ....#..# ....#..# ########",
      ".....### .....### .....### .....### .###.###",
      ".....### .....#.# .....#.# .....#.# .###.###",
    } do
      panel:clear_screen()
      panel:init_strip_chart(7, 0, 0, 7, 4, 0, 4, 4, type, 2)
      panel:update_strip_chart(7, 0)
      panel:update_strip_chart(7, 4)
      assert.equal(expected, panel:art(0, 0, 8, 5), type)
    end
  end)

  it("shifts a legacy chart by eight pixels", function()
    panel = bare_panel.new("GLT240128", { firmware = "7.0" })
    panel:init_strip_chart(1, 8, 0, 32, 5)
    panel:draw_pixel(20, 0)
    panel:shift_strip_chart(1)
    assert.is_true(panel:canvas():get(12, 0))
    panel:shift_strip_chart(129)
    assert.is_true(panel:canvas():get(20, 0))
    assert.equal(1, panel:ink())
  end)

  it("draws bitmaps directly, whole, in part and through a mask", function()
    panel:draw_filled_rectangle(1, 0, 0, 4, 3)
    panel:draw_bitmap_direct(0, 0, SMILE)
    assert.equal(SMILE_ART, panel:art(0, 0, 5, 4))
    panel:store("bitmap", 9, SMILE)
    panel:draw_bitmap(9, 10, 0)
    assert.equal(SMILE_ART, panel:art(10, 0, 5, 4))
    panel:draw_partial_bitmap(9, 20, 0, 3, 2, 2, 2)
    assert.equal(".#. #.. ...", panel:art(20, 0, 3, 3))
    panel:store("bitmap_mask", 9, "\5\4\248\0\0")
    panel:draw_filled_rectangle(1, 30, 0, 34, 1)
    panel:draw_bitmap(9, 30, 0)
    assert.equal(".#.#. ##### .....", panel:art(30, 0, 5, 3))
  end)

  it("stretches a 9-slice, through its mask if it has one", function()
    panel:store("nine_slice", 7, RING)
    panel:draw_pixel(1, 1)
    panel:draw_nine_slice(7, 0, 0, 4, 2)
    assert.equal("##### ##..# #####", panel:art(0, 0, 5, 3))
    panel:store("nine_slice_mask", 7, "\3\3\1\1\1\1\255\128")
    panel:draw_nine_slice(7, 0, 0, 4, 2)
    assert.equal("##### #...# #####", panel:art(0, 0, 5, 3))
  end)

  it("plays, stops, positions and deletes an animation", function()
    panel:store("animation", 9, DOT_THEN_DASH)
    panel:display_animation(2, 9, 0, 0)
    panel:wait(1000)
    assert.equal("#.", panel:art(0, 0, 2, 1))
    panel:start_stop_animation(2, 1)
    panel:wait(399)
    assert.equal("##", panel:art(0, 0, 2, 1))
    panel:wait(1)
    assert.equal("\0", panel:get_animation_frame(2))
    panel:start_stop_animation(2, 0)
    panel:set_animation_frame(2, 1)
    panel:wait(350)
    assert.equal("\1", panel:get_animation_frame(2))
    panel:delete_animation(2)
    assert.equal(0, panel:ink())
  end)

  it("takes an animation's id for its file in 8.4", function()
    panel = bare_panel.new("GLT240128", { firmware = "8.4" })
    panel:store("animation", 2, DOT_THEN_DASH)
    panel:display_animation(2, 5, 6)
    assert.is_true(panel:canvas():get(5, 6))
  end)

  it("reads the screen back", function()
    panel:draw_pixel(9, 0)
    assert.equal("\192\64\0\64" .. ("\0"):rep(1534), panel:read_screen())
  end)
end)
