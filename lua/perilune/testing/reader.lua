-- Reads the text on a panel's screen. Text may be drawn as bitmaps, which the emulator cannot read, so
-- it is taken from the app's frame; but only where the emulator shows exactly that frame's pixels.
local reader = {}

--- A text as a widget drew it. The box is in pixels, or in cells on a character display.
---@alias perilune.TextRun { text: string, box: perilune.Box, node: perilune.Node, drawn: boolean }

---@class perilune.Reading
---@field text string line by line
---@field runs perilune.TextRun[] those that can be seen, in the layer that takes input
---@field scene? perilune.Scene

--- Returns a function that tells whether the display shows a box of the frame. A block cursor blinks,
--- so both of its phases count.
local function comparer(frame, shown, model)
  local dark, lit = frame:canvas(), frame:canvas(true)
  local width, height = shown:size()
  local scale_x, scale_y = width // model.width, height // model.height
  return function(box)
    local x, y, w, h = box.x * scale_x, box.y * scale_y, box.w * scale_x, box.h * scale_y
    if w == 0 or h == 0 then return true end
    local pixels = shown:crop(x, y, w, h)
    return pixels == dark:crop(x, y, w, h) or pixels == lit:crop(x, y, w, h)
  end
end

local function erase_hidden_cells(frame, model, is_shown)
  for y = 0, model.height - 1 do
    for x = 0, model.width - 1 do
      if not is_shown { x = x, y = y, w = 1, h = 1 } then frame:text(x, y, nil, " ") end
    end
  end
end

local function erase_hidden_runs(frame, runs, is_shown)
  for _, run in ipairs(runs) do
    local box = run.box
    if not is_shown(box) then frame:fill(box.x, box.y, box.w, box.h, false) end
  end
end

local function read(frame, scene, is_shown)
  local lines, runs = { (frame:text_shown():gsub("\n+$", "")) }, {}
  for _, run in ipairs(scene.texts) do
    if run.node.layer == #scene.layers and is_shown(run.box) then
      table.insert(runs, run)
      if not run.drawn then table.insert(lines, run.text) end
    end
  end
  return { text = table.concat(lines, "\n"), runs = runs, scene = scene }
end

local function everywhere() return true end

---@param runner perilune.Runner
---@param shown perilune.Canvas the emulator's pixels, upright
---@return perilune.Reading
function reader.read(runner, shown)
  local frame, scene = runner.frame, runner.scene
  if scene and (shown == frame:canvas() or shown == frame:canvas(true)) then
    return read(frame, scene, everywhere)
  end

  -- The painter still uses the runner's frame, so the erasing is done on a new one.
  frame, scene = runner:preview()
  local model = scene.model
  local is_shown = comparer(frame, shown, model)
  if model.kind == "character" then
    erase_hidden_cells(frame, model, is_shown)
  else
    erase_hidden_runs(frame, scene.texts, is_shown)
  end
  return read(frame, scene, is_shown)
end

return reader
