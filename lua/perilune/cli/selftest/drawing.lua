-- Experiments on how a display draws. Most end with the screen either blank or not, which a person
-- can tell where the screen cannot be read.
local need = require("perilune.cli.selftest.rig").need
local samples = require "perilune.cli.selftest.samples"

local function fill(color, x1, y1, x2, y2) return { "draw_filled_rectangle", color, x1, y1, x2, y2 } end

local function is_character(model) return model.kind == "character" end

local function color_affects_text(rig)
  rig:send {
    { "set_font", rig:lend("font", samples.font()) }, { "set_box_space", 0 },
    { "set_drawing_color", 0 }, "MMMM",
  }
  return rig:is_blank()
end

local function stored_bitmap_clears(rig)
  local empty = rig:lend("bitmap", "\16\16" .. ("\0"):rep(32))
  rig:send { fill(255, 0, 0, 15, 15), { "draw_bitmap", empty, 0, 0 } }
  return rig:is_blank()
end

local function scroll_clears(rig)
  rig:send { fill(255, 0, 0, 7, 7), { "scroll_screen", 0, 0, 15, 7, 8, 0 }, fill(0, 8, 0, 15, 7) }
  return rig:is_blank()
end

-- If the cursor leaves the last cell at once, the first line scrolls off.
local function cursor_wraps_early(rig)
  local model = rig.model
  local last_cell = { "set_cursor_position", model.width, model.height }
  if not is_character(model) then
    rig:send {
      { "set_font", rig:lend("font", samples.font()) }, { "set_font_metrics", 0, 0, 0, 0, model.height },
    }
    last_cell =
      { "set_cursor_coordinate", model.width - samples.GLYPH_WIDTH, model.height - samples.GLYPH_HEIGHT }
  end
  rig:send { { "auto_scroll_on" }, "MMMM", last_cell, " " }
  return rig:is_blank()
end

-- Spaces erase blocks that stand at the spacing that was set. With any other spacing, some are left.
local function font_resets_metrics(rig)
  local font = rig:lend("font", samples.font())
  local spacing = 4
  local count = 4
  local commands = { { "set_font_metrics", 0, 0, spacing, 0, rig.model.height }, { "set_font", font } }
  for index = 0, count - 1 do
    local left = index * (samples.GLYPH_WIDTH + spacing)
    table.insert(commands, fill(255, left, 0, left + samples.GLYPH_WIDTH - 1, samples.GLYPH_HEIGHT - 1))
  end
  table.insert(commands, (" "):rep(count))
  rig:send(commands)
  return not rig:is_blank()
end

local function screen_header(rig)
  local model = rig.model
  local outcome, reply = rig.display.link:await(model:encode("read_screen"), {})
  need(outcome == "done", reply)
  return reply:sub(1, 2) == string.char(model.width, model.height)
end

local function solid_255(rig)
  rig:send { "\255" }
  return rig:ask("Is the first cell a solid block?")
end

-- The link finds this out for itself, and stops expecting answers.
local function mute_after_backlight(rig)
  local link = rig.display.link
  need(link:is_answered(), "the display answers nothing at all")
  rig:send { { "backlight_on", 0 } }
  return not link:is_answered()
end

local function answers_in_cells(model) return is_character(model) and model:has("read_version") end

---@type perilune.Experiment[]
return {
  { quirk = "color_affects_text", needs = "set_drawing_color", run = color_affects_text },
  { quirk = "stored_bitmap_clears", needs = "draw_bitmap", run = stored_bitmap_clears },
  { quirk = "scroll_clears", needs = "scroll_screen", run = scroll_clears },
  { quirk = "cursor_wraps_early", needs = "auto_scroll_on", run = cursor_wraps_early },
  { quirk = "font_resets_metrics", needs = "set_font", run = font_resets_metrics },
  { quirk = "screen_header", needs = "read_screen", run = screen_header },
  { quirk = "solid_255", needs = is_character, run = solid_255 },
  { quirk = "mute_after_backlight", needs = answers_in_cells, run = mute_after_backlight },
}
