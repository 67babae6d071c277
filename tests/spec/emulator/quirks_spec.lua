local bare_panel = require "support.bare_panel"
local models = require "perilune.core.model"

local function delaying(panel)
  panel:delay(100)
  return panel:stroke("A") .. panel:wait(100)
end

local function with_button(panel, mode)
  panel:store("script", 1, "ran")
  panel:set_touch_mode(mode)
  panel:set_scripted_button(3, 0, 0, 9, 9, 1, 1, 255)
  return panel:tap(1, 1)
end

-- Presses a control whose script gives its place to another id, and its id to another place.
-- `bind(id, place, up_script)` gives the bytes of a binding. Returns what the release prints.
local function release(panel, bind, stroke)
  panel:store("script", 1, bind(0, 2, 3) .. bind(1, 1, 2))
  for id, text in pairs { [2] = "place", [3] = "id", [4] = "press" } do panel:store("script", id, text) end
  panel:send(bind(0, 1, 4))
  stroke()
  return panel:text()
end

local function release_touch(panel)
  panel:set_touch_mode(0)
  return release(panel, function(id, place, up_script)
    return panel.model:encode("set_scripted_button", id, 10 * place, 0, 9, 9, 1, 1, up_script)
  end, function() panel:tap(11, 1) end)
end

local function release_key(panel)
  return release(panel, function(id, place, up_script)
    return panel.model:encode("set_scripted_key", id, 1, place, 1, up_script)
  end, function() panel:stroke("A") end)
end

describe("a release, after the press has changed the bindings,", function()
  for value, expected in pairs { [0] = "place", "id", "press" } do
    it("runs the script of the " .. expected, function()
      local how = { quirks = { release_binding = value } }
      assert.equal(expected, release_touch(bare_panel.new("GLT240128", how)))
      assert.equal(expected, release_key(bare_panel.new("GLK240128-25", how)))
    end)
  end
end)

-- For each quirk: a model, what is seen without it and with it, and how to look.
local cases = {
  color_affects_text = { "GLT240128", 0, 42, function(panel)
    panel:set_drawing_color(0)
    panel:write(" ")
    return panel:ink()
  end },
  stored_bitmap_clears = { "GLT240128", "##", ".#", function(panel)
    panel:store("bitmap", 5, "\2\1\64")
    panel:draw_pixel(0, 0)
    panel:draw_bitmap(5, 0, 0)
    return panel:art(0, 0, 2, 1)
  end },
  scroll_clears = { "GLT240128", "#.# ##.", "... .#.", function(panel)
    panel:draw_bitmap_direct(0, 0, "\3\2\176")
    panel:scroll_screen(0, 0, 2, 1, 1, 1)
    return panel:art(0, 0, 3, 2)
  end },
  cursor_wraps_early = { "MOS-AL162", "top\n0123456789abcdef", "0123456789abcdef\n", function(panel)
    panel:write("top\n0123456789abcdef")
    return panel:text()
  end },
  font_resets_metrics = { "GLT240128", "\12\7", "\13\7", function(panel)
    panel:set_font_metrics(0, 0, 0, 0, 128)
    panel:set_font(1)
    return panel:get_string_extents("ab")
  end },
  release_binding = { "GLT240128", "place", "id", values = { 0, 1 }, release_touch },
  nested_scripts = { "GLT240128", "ac", "abc", function(panel)
    panel:store("script", 1, "a" .. panel.model:encode("run_script", 2) .. "c")
    panel:store("script", 2, "b")
    panel:run_script(1)
    panel:wait(10)
    return panel:text()
  end },
  input_during_delay = { "GLK240128-25", "", "A", delaying },
  highest_script_id = { "GLT240128", "", "ran", values = { 255, 256 }, function(panel)
    panel:store("script", 256, "ran")
    panel:run_script(256)
    return panel:text()
  end },
  scripted_key_origin = { "GLK240128-25", "A", "G", function(panel)
    panel:set_scripted_key(0, 1, 1, 9, 9)
    return panel:stroke("A") .. panel:stroke("G")
  end },
  buttons_need_region_mode = { "GLT240128", "ran", "", function(panel)
    with_button(panel, 1)
    return panel:text()
  end },
  scripted_input_reports = { "GLT240128", "", "\3\3", function(panel) return with_button(panel, 0) end },
  upload_overwrites = { "GLT240128", "\8", "\1", function(panel) return panel:upload_font(1, "x") end },
  download_confirms = { "GLT240128", "ab|", "a|b", function(panel)
    panel:store("script", 1, "ab")
    return panel:download_file(2, 1):sub(5) .. "|" .. panel:send("\1")
  end },
  screen_header = { "GLT240128", 3840, 3842, function(panel) return #panel:read_screen() end },
  xmodem_counts_down = { "GLT240128", "\6", "\21", firmware = "7.0", function(panel)
    panel:xmodem_upload_filesystem(("\0"):rep(512))
    return panel:send("\1\1\254")
  end },
  solid_255 = { "VK204-25", false, true, function(panel)
    panel:write("\255")
    return panel:ink() == 40
  end },
  mute_after_backlight = { "MOS-AL204", "O|O", "|O", function(panel)
    panel:backlight_on(0)
    local before = panel:read_module_type()
    panel:clear_screen()
    return before .. "|" .. panel:read_module_type()
  end },
  bare_gpo = { "VK204-25", "false Hx", "true x", function(panel)
    panel:write("\254\87\254\72x")
    return ("%s %s"):format(panel:status().outputs[1], panel:text():match("%S+"))
  end },
  output_unnumbered = { "LCD2041", false, true, function(panel)
    panel:write("\254\87")
    return panel:status().outputs[1]
  end },
  outputs_reversed = { "LK202-25", false, true, function(panel)
    panel:write("\254\86\1")
    return panel:status().outputs[1]
  end },
  odd_outputs_green = { "LK204-7T-1U", "red", "green", function(panel)
    panel:gpo_on(2)
    return panel:status().leds[1]
  end },
  vfd_zero_is_dim = { "VK204-25", 255, 63, function(panel)
    panel:set_vfd_brightness(0)
    return panel:status().brightness
  end },
  animation_big_endian = { "GLT240128", "#.", ".#", function(panel)
    for id, order in ipairs { "<", ">" } do
      panel:store("animation", id, (order .. "BI4I2"):pack(1, 7, 1) .. "\1\1\128")
      panel:display_animation(id, id, id - 1, 0)
    end
    return panel:art(0, 0, 2, 1)
  end },
  regions_need_remember = { "GLT240128", "\255\255", "Aa", firmware = "7.0", function(panel)
    panel:set_touch_mode(0)
    panel:set_touch_region(0, 0, 0, 9, 9, 65, 97)
    panel:delete_all_touch_regions()
    return panel:tap(1, 1)
  end },
}

describe("the emulator honours, both ways, the quirk", function()
  for name in pairs(models.new("GLT240128").quirks) do
    it(name, function()
      local case = assert(cases[name], "a new quirk needs an effect in the emulator, and a case here")
      local model, without, with, look = table.unpack(case)
      local seen = {}
      for index, value in ipairs(case.values or { false, true }) do
        seen[index] = look(bare_panel.new(model, { firmware = case.firmware, quirks = { [name] = value } }))
      end
      assert.same({ without, with }, seen)
    end)
  end
end)
