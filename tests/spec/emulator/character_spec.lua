local bare_panel = require "support.bare_panel"

local DEGREES = "\8\20\8\3\4\4\3\0"
local DEGREES_ART = ".#... #.#.. .#... ...## ..#.. ..#.. ...## ....."

describe("a character display", function()
  local panel
  before_each(function() panel = bare_panel.new("MOS-AL204") end)

  it("wraps and scrolls, or returns to the top", function()
    panel:write("one\ntwo\n" .. ("x"):rep(21) .. "\nfive")
    assert.equal("two\n" .. ("x"):rep(20) .. "\nx\nfive", panel:text())
    panel:auto_scroll_off()
    panel:write("\nT")
    assert.matches("^Two\n", panel:text())
  end)

  it("with wrapping off skips a row on the Economy series, and loses text on the VK204-25", function()
    local vfd = bare_panel.new("VK204-25")
    for _, unit in ipairs { panel, vfd } do
      unit:line_wrap_off()
      unit:set_cursor_position(20, 1)
      unit:write("ab")
    end
    assert.matches("a\n\nb\n$", panel:text())
    assert.matches("a\n\n\n$", vfd:text())
    vfd:line_wrap_on()
    vfd:write("c")
    assert.matches("a\nc\n\n$", vfd:text())
  end)

  it("obeys control characters and cursor moves", function()
    panel:write("gone\fabc\b\rX")
    panel:cursor_forward()
    panel:write("Y")
    panel:go_home()
    panel:cursor_back()
    panel:auto_scroll_off()
    panel:write("Z")
    assert.equal("XbY\n\n\n" .. (" "):rep(19) .. "Z", panel:text())
  end)

  it("shows an underline, and blinks a block", function()
    panel:underline_cursor_on()
    assert.equal("..... #####", panel:art(0, 6, 5, 2))
    panel:underline_cursor_off()
    panel:block_cursor_on()
    assert.equal(40, panel:ink())
    panel:wait(400)
    assert.equal(0, panel:ink())
    panel:block_cursor_off()
    panel:wait(400)
    assert.equal(0, panel:ink())
  end)

  it("changes custom characters that are already on the screen", function()
    panel:write("\2")
    panel:define_character(2, DEGREES)
    assert.equal(DEGREES_ART, panel:art(0, 0, 5, 8))
    panel:init_horizontal_bar()
    assert.equal("▋\n\n\n", panel:text())
  end)

  it("reads accents and its ROM's signs as themselves", function()
    local frame = require("perilune.render.frame").new(panel.model)
    frame:text(0, 0, nil, "café 21°C Жюк")
    panel:write(require("perilune.render.planner").new(panel.model):plan(frame))
    assert.matches("^café 21°C Жюк\n", panel:text())
  end)

  it("keeps banks, and a start screen with its own characters", function()
    panel:save_character(3, 1, DEGREES)
    panel:save_startup_character(0, ("\31"):rep(8))
    panel:set_startup_screen("\0 Boiler")
    assert.equal(0, panel:ink())
    panel:power_cycle()
    assert.equal("█ Boiler\n\n\n", panel:text())
    panel:load_character_bank(3)
    panel:write("\1")
    assert.equal(DEGREES_ART, panel:art(0, 0, 5, 8))
  end)

  it("draws bars to the dot, and a shorter one replaces a longer", function()
    panel:init_horizontal_bar()
    panel:draw_horizontal_bar(2, 1, 0, 40)
    panel:draw_horizontal_bar(2, 1, 0, 7)
    panel:draw_horizontal_bar(3, 2, 1, 7)
    assert.equal(".....#######... ........#######", panel:art(0, 7, 15, 2))
    assert.equal(2 * 7 * 8, panel:ink())

    local vfd = bare_panel.new("VK204-25")
    vfd:init_vertical_bar()
    vfd:draw_vertical_bar(1, 11)
    assert.equal("\n\n▃\n█", vfd:text())
    vfd:init_narrow_vertical_bar()
    assert.equal(2 * 11, vfd:ink())
  end)

  it("draws large and medium digits, all different", function()
    panel:init_large_digits()
    panel:place_large_digit(2, 4)
    assert.equal(" █ █\n █▄█\n   █\n   ▀", panel:text())
    local seen = {}
    for _, size in ipairs { "large", "medium" } do
      panel:clear_screen()
      panel["init_" .. size .. "_digits"](panel)
      for digit = 0, 9 do
        if size == "large" then panel:place_large_digit(1, digit) end
        if size == "medium" then panel:place_medium_digit(2, 1, digit) end
        local art = panel:canvas():art()
        assert.is_nil(seen[art])
        seen[art] = digit
      end
    end
    assert.equal("##### #...# #####", panel:art(0, 8, 5, 2) .. " " .. panel:art(0, 15, 5, 1))
  end)

  it("dims a VFD in quarters", function()
    local vfd = bare_panel.new("MOU-AV162")
    vfd:save_vfd_brightness(2)
    vfd:set_vfd_brightness(3)
    assert.equal(63, vfd:status().brightness)
    vfd:power_cycle()
    assert.equal(127, vfd:status().brightness)
  end)
end)
