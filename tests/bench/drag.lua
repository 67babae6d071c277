-- How far a slider stays behind a finger that asks for more frames than the wire can carry.
local apps = require "support.apps"
local clock = require("perilune.clock").real()
local report = require "bench.report"
local rigs = require "bench.rig"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local BAUD, SECONDS, MOVE_MS = 19200, 20, 8
local LEFT, RIGHT, Y = 20, 220, 44

-- The least that the display reports as a drag.
local STRIDE = 2

-- Every move is another value, and changes a large figure too.
local APP = apps.HEADER .. [[return ui.app { state = { level = 0 }, screens = { only = function(state)
  local function set(level) state.level = level end
  return ui.screen {
    ui.label { state.level, font = "large", align = "center", x = 0, y = 4, w = 240, h = 24 },
    ui.slider { value = state.level, max = 1000, on_change = set, x = 4, y = 31, w = 232, h = 26 },
  }
end } }]]

local function finger_at(move)
  local length = RIGHT - LEFT
  return RIGHT - math.abs(move * STRIDE % (2 * length) - length)
end

--- The finger's place for each picture that the app can show.
local function places(reference)
  local by_picture = {}
  reference:touch("press", LEFT, Y)
  for x = RIGHT, LEFT, -STRIDE do by_picture[reference:touch("drag", x, Y).emulator:canvas():pbm()] = x end
  return by_picture
end

--- Notes each whole picture, and when its last byte will have crossed the wire. A second display
--- takes the bytes one at a time, since one frame may follow another with no pause.
local function watch(rig, by_picture)
  local shadow, frames = rig.emulator:copy(), { { x = LEFT } }
  shadow:set_paced(false)
  function rig.on_bytes(bytes, now)
    local ahead = rig.emulator:backlog() - #bytes
    for index = 1, #bytes do
      shadow:write(bytes:sub(index, index))
      local x = by_picture[shadow:canvas():pbm()]
      if x and x ~= frames[#frames].x then
        table.insert(frames, { x = x, at = now + (ahead + index) * 10000 / BAUD })
      end
    end
  end
  return frames
end

--- For each move, the time until the display shows it or a later one. Where a picture fits two moves,
--- it is taken for the earlier.
local function lags_of(moves, frames)
  local lags = {}
  for index = 2, #frames do
    local frame, shown = frames[index], #lags + 1
    while moves[shown] and finger_at(shown) ~= frame.x do shown = shown + 1 end
    if moves[shown] and moves[shown] < frame.at then
      for move = #lags + 1, shown do lags[move] = frame.at - moves[move] end
    end
  end
  assert(#lags == #moves, "the slider never caught up with the finger")
  return lags
end

return function()
  local folder = scratch.folder { ["main.lua"] = APP }
  local reference <close> = testing.launch(folder)
  local at_rest, by_picture = reference.emulator:canvas(), places(reference)
  local rig <close> = rigs.new(apps.TOUCH, { paced = true })
  local emulator = rig.emulator
  local function shows(x)
    return by_picture[emulator:canvas():pbm()] == x and not emulator:status().busy
  end
  for _, file in ipairs(reference.emulator:files()) do
    emulator:store(file.kind, file.id, reference.emulator:file(file.kind, file.id))
  end
  emulator:watch(function() end) -- turns the loop as the bytes arrive
  rig:perilune("run", folder):await(function() return emulator:canvas() == at_rest end, "the slider")
  emulator:touch("press", LEFT, Y)
  rig:await(function() return shows(LEFT) end, "the press")

  local frames, moves, start = watch(rig, by_picture), {}, clock:now()
  for move = 1, SECONDS * 1000 // MOVE_MS do
    rigs.pause(start + move * MOVE_MS - clock:now())
    moves[move] = clock:now()
    emulator:touch("drag", finger_at(move), Y)
  end
  rig:await(function() return shows(finger_at(#moves)) end, "the end of the drag")

  local lags = lags_of(moves, frames)
  local median, worst = report.spread(lags)
  local last_median = report.spread(table.move(lags, #lags - 1000 // MOVE_MS, #lags, 1, {}))
  report.row { ("Worst lag in a %d s drag at %d baud"):format(SECONDS, BAUD), worst, "ms", at_most = 100,
    note = ("median %.0f, and %.0f in the last second; %d frames for %d moves"):format(
      median, last_median, #frames - 1, #moves) }
end
