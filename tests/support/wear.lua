-- A program that runs for days on a virtual clock and does all it can to wear a display out. It finds
-- Remember on, shows ever new text in several scripts and fonts, redraws its pictures, and keeps
-- changing its outputs and backlight. The specs and the benchmark share it.
local gestures = require "perilune.app.gestures"
local graphics = require "perilune.graphics"
local painted = require "support.painted"
local scenes = require "support.scenes"

local wear = {}

local FRAME_MS, FRAMES_FOR_EACH_PICTURE = 60000, 4
local ALPHABETS = { { 0x21, 0x7E }, { 0xA1, 0xFF }, { 0x391, 0x3C9 }, { 0x410, 0x44F } }
local FONTS = { "6x10", "7x13", "10x20" }

local function random_text()
  local alphabet, codepoints = ALPHABETS[math.random(#ALPHABETS)], {}
  for index = 1, 12 do codepoints[index] = math.random(alphabet[1], alphabet[2]) end
  return utf8.char(table.unpack(codepoints))
end

local function paint(f, model, step, picture)
  for row, name in ipairs(FONTS) do
    local y = model.kind == "graphic" and (row - 1) * 12 or row - 1
    f:text(0, y, graphics.builtin_font(name), random_text(), step % 2 == 0)
  end
  -- The picture comes back after each change of screen, which makes it worth storing.
  if model.kind == "graphic" and step % 2 == 0 then f:image(90, 0, picture, { stored = true }) end
  f:output(1, step % 2 == 0)
  f:backlight(step * 37 % 256)
end

--- Gives the writes to flash and EEPROM, and the hour in which the last one came.
function wear.run(name, firmware, hours)
  math.randomseed(7)
  local unit = painted.unit(name, { firmware = firmware })
  local model = unit.model
  if model:has("set_remember") then unit:write(model:encode("set_remember", 1)) end
  unit:read()
  local before = unit:status().flash_writes
  local run = painted.run(unit, { modes = function() return gestures.modes(model) end, keep_alive = true })
  local start, writes, last_hour, picture = run.clock:now(), 0, 0, nil
  for step = 0, hours * 3600000 // FRAME_MS - 1 do
    if step % FRAMES_FOR_EACH_PICTURE == 0 then picture = scenes.noise(32, 24, 0.5) end
    run:request(function(f) paint(f, model, step, picture) end)
    run.clock:advance(FRAME_MS)
    run.frames = {}
    if run:writes() - before > writes then
      writes = run:writes() - before
      last_hour = math.ceil((run.clock:now() - start) / 3600000 - 0.001)
    end
  end
  assert(run:is_right(), name .. " shows the wrong pixels")
  run:stop()
  unit:close()
  return writes, last_hour
end

--- One name for each group of models that take the same commands and have the same size, and how
--- many models there are. The others differ only in their connector or their type byte.
function wear.distinct_models()
  local models, names, seen = require "perilune.core.model", {}, {}
  for _, name in ipairs(models.products) do
    local model = models.new(name)
    local traits = { model.kind == "graphic" and model.width .. "x" .. model.height or "" }
    for _, command in ipairs(model:commands()) do
      table.insert(traits, command.name .. command.opcode .. command.saves)
    end
    local key = table.concat(traits)
    if not seen[key] then table.insert(names, name) end
    seen[key] = true
  end
  return names, #models.products
end

return wear
