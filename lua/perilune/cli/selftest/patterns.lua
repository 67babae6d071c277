-- Pictures that the display and the emulator draw from the same bytes. None depends on a quirk.
local emulators = require "perilune.emulator"
local modes = require "perilune.cli.selftest.modes"
local samples = require "perilune.cli.selftest.samples"

local patterns = {}

local INK = 255

---@class perilune.Pattern
---@field name string
---@field needs string a command, without which the model has no such pattern
---@field guessed? boolean the manuals do not fix its pixels, so apps never rely on it
---@field draw fun(rig: perilune.Rig, width: integer, height: integer): (table|string)[]

local function every_cell(_, width, height)
  local commands = {}
  for row = 1, height do
    table.insert(commands, { "set_cursor_position", 1, row })
    table.insert(commands, (row .. ("ABCDEFGHIJKLMNOPQRSTUVWXYZ"):rep(2)):sub(1, width - 1) .. "<")
  end
  return commands
end

local function custom_characters()
  local commands = {}
  for id = 0, 7 do
    table.insert(commands, { "define_character", id, ("\0"):rep(7 - id) .. ("\31"):rep(id + 1) })
  end
  table.insert(commands, { "go_home" })
  table.insert(commands, "\0\1\2\3\4\5\6\7")
  return commands
end

--- The patterns are written for a screen of at least 192x64. On a smaller one they are drawn at
--- half that size.
local function halved_if_small(model, commands)
  if model.width >= 192 and model.height >= 64 then return commands end
  local halved = {}
  for index, command in ipairs(commands) do
    halved[index] = { command[1] }
    for place = 2, #command do
      local value = command[place]
      local is_coordinate = value ~= INK and type(value) ~= "string"
      if is_coordinate then value = value // 2 end
      halved[index][place] = value
    end
  end
  return halved
end

local function rectangles(rig, width, height)
  local inside = halved_if_small(rig.model, {
    { "draw_filled_rectangle", INK, 5, 7, 70, 50 }, { "draw_filled_rectangle", 0, 11, 13, 33, 29 },
    { "draw_rectangle", 0, 40, 20, 63, 41 }, { "draw_pixel", 97, 31 }, { "draw_pixel", 100, 33 },
  })
  return {
    { "draw_rectangle", 255, 0, 0, width - 1, height - 1 },
    { "draw_line", 80, 9, width - 9, 9 }, { "draw_line", 80, 15, 80, height - 5 },
    table.unpack(inside),
  }
end

local function bitmaps(rig, width, height)
  return {
    { "draw_filled_rectangle", 255, 0, 0, 20, 10 },
    { "draw_bitmap_direct", 3, 5, samples.picture(91, math.min(53, height - 7)) },
    { "draw_bitmap", rig:lend("bitmap", samples.picture(29, 19)), width - 29, 11 },
  }
end

local function text(rig, _, height)
  return {
    { "set_font", rig:lend("font", samples.font()) }, { "set_font_metrics", 0, 0, 0, 0, height },
    { "draw_filled_rectangle", 255, 0, 0, 40, 20 },
    { "set_cursor_coordinate", 13, 7 }, "PERILUNE 0123456789",
    { "set_cursor_coordinate", 0, height - samples.GLYPH_HEIGHT }, "BOTTOM LEFT",
  }
end

local function scrolling(rig)
  return halved_if_small(rig.model, {
    { "draw_bitmap_direct", 20, 20, samples.picture(29, 19) },
    { "scroll_screen", 5, 5, 90, 60, 11, 0 }, { "scroll_screen", 5, 5, 90, 60, 0, -7 },
  })
end

local function fixed(commands)
  return function(rig) return halved_if_small(rig.model, commands) end
end

---@type perilune.Pattern[]
patterns.all = {
  { name = "text in every cell", needs = "define_character", draw = every_cell },
  { name = "custom characters", needs = "define_character", draw = custom_characters },
  { name = "rectangles and lines", needs = "draw_line", draw = rectangles },
  { name = "bitmaps", needs = "draw_bitmap", draw = bitmaps },
  { name = "text in an uploaded font", needs = "set_font", draw = text },
  { name = "scrolling", needs = "scroll_screen", draw = scrolling },
  { name = "slanted lines", needs = "draw_line", guessed = true, draw = fixed {
    { "draw_line", 3, 4, 150, 41 }, { "draw_line", 20, 60, 33, 2 }, { "continue_line", 90, 59 },
  } },
  { name = "circles and ellipses", needs = "draw_circle", guessed = true, draw = fixed {
    { "draw_circle", 30, 30, 21 }, { "draw_filled_circle", 70, 30, 12 },
    { "draw_ellipse", 120, 16, 30, 11 }, { "draw_filled_ellipse", 120, 46, 25, 9 },
  } },
  { name = "rounded corners", needs = "draw_rounded_rectangle", guessed = true, draw = fixed {
    { "draw_rounded_rectangle", 4, 4, 70, 50, 9 },
    { "draw_filled_rounded_rectangle", 80, 4, 150, 50, 14 },
  } },
}

local function expected(rig, commands)
  local twin <close> = emulators.new(rig.model, { clock = rig.display.clock })
  for _, loan in ipairs(rig.loans) do twin:store(loan.kind, loan.id, loan.bytes) end
  twin:write(rig:encode(modes.plain(rig.model)) .. rig:encode(commands))
  return twin
end

local function difference(seen, wanted)
  local count = 0
  local first
  local width, height = wanted:size()
  for y = 0, height - 1 do
    for x = 0, width - 1 do
      if seen:get(x, y) ~= wanted:get(x, y) then
        count = count + 1
        first = first or ("%d,%d"):format(x, y)
      end
    end
  end
  return first and ("%d pixels differ, the first at %s"):format(count, first)
end

--- Draws a pattern on a display in the plain modes.
---@param rig perilune.Rig
---@param pattern perilune.Pattern
---@return string? difference nil if there is none
function patterns.compare(rig, pattern)
  if not rig:can_read_screen() then rig:person() end
  local commands = pattern.draw(rig, rig.model.width, rig.model.height)
  rig:send(commands)
  local twin = expected(rig, commands)
  if rig:can_read_screen() then return difference(rig:screen(), twin:canvas()) end
  local picture = require("perilune.simulator.terminal").frame(twin)
  if not rig:ask(picture .. "\nDoes the display show this?") then return "it looks different" end
end

return patterns
