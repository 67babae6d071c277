-- An app's first minutes on a display that has never run it, at 19200 baud on a virtual clock. The
-- specs and the benchmark share these measurements.
local clocks = require "perilune.clock"
local deployed = require "support.deployed"
local emulators = require "perilune.emulator"
local handover = require "perilune.standalone.deploy.handover"
local perilune = require "perilune"
local runners = require "perilune.app.runner"
local standalone = require "support.standalone"
local testing = require "perilune.testing"
local workloads = require "support.workloads"

local cold_start = {}

local BAUD, STEP_MS, LIMIT_MS = 19200, 5, 60000
local POWER_UP_MS = 5000

-- A quick finger, and the time between a customer's taps.
local TAP_MS, PAUSE_MS = 50, 2000

-- What a customer taps for one order at the kiosk.
local ORDER = { "Order a drink", "Latte", "Large cup", "Order", "Done" }

--- The milliseconds from `since` until the display shows a frame other than `old_frame`.
local function time_until_right(panel, since, old_frame)
  local runner = panel.runner
  while runner.frame == old_frame or panel.emulator:canvas() ~= runner.frame:turned():canvas() do
    assert(panel.clock:now() - since < LIMIT_MS, "the screen never came right")
    panel.clock:advance(STEP_MS)
  end
  return panel.clock:now() - since
end

--- `unit` holds a model's name and its firmware. Also gives the time of the first right screen.
function cold_start.launch(app, unit, screen)
  local panel = testing.launch(app, {
    model = unit[1], firmware = unit[2], baud = BAUD, screen = screen, state = workloads.isolated_state(app),
  })
  return panel, time_until_right(panel, 0)
end

local function files_on(emulator)
  local files = emulator:files()
  for _, file in ipairs(files) do file.bytes = emulator:file(file.kind, file.id) end
  return files
end

--- The files that are on a display once it has shown every screen of an app.
function cold_start.files_left_by(app, unit)
  local panel <close> = testing.launch("apps/" .. app, { model = unit[1], firmware = unit[2] })
  for _, screen in ipairs(workloads.screens_of(app)) do panel:go(screen) end
  return files_on(panel.emulator)
end

--- The files that are on a display once an app, given as a path or as source, has been deployed.
function cold_start.files_deployed(app, unit)
  local compiled = standalone.compile(app, { model = unit[1], firmware = unit[2] })
  local emulator <close> = standalone.emulator(compiled.model)
  assert(deployed.install(emulator, compiled))
  return files_on(emulator)
end

local function stop(panel)
  panel.runner:stop()
  panel.runner.display:close()
  panel.emulator:close()
end

--- Starts an app as `perilune run` does, on a display that was switched on with these files.
local function start_among(files, app, unit)
  local clock, model = clocks.virtual(), perilune.model(unit[1], unit[2])
  local emulator = emulators.new(model, { clock = clock, baud = BAUD, paced = true })
  for _, file in ipairs(files) do assert(emulator:store(file.kind, file.id, file.bytes)) end
  emulator:power_cycle()
  clock:advance(POWER_UP_MS)
  local runner = assert(runners.new(app, { clock = clock, log = print, print = print }))
  runner:start(assert(perilune.open(emulator, { model = model, baud = BAUD })))
  handover.begin(runner)
  local panel = setmetatable({ runner = runner, emulator = emulator, clock = clock }, { __close = stop })
  return panel, time_until_right(panel, POWER_UP_MS)
end

--- The time until an app's first screen is right, on a display that holds these files.
function cold_start.launch_among(files, app, unit)
  local _ <close>, ms = start_among(files, app, unit)
  return ms
end

local function advance_to(panel, moment) panel.clock:advance(math.max(0, moment - panel.clock:now())) end

--- Taps a place, or presses enter if there is none. Gives the wait from when the finger lands.
local function time_of_tap(panel, x, y)
  local emulator, runner, since = panel.emulator, panel.runner, panel.clock:now()
  local old_frame
  local cancel = runner.display:on(x and "touch" or "key", function(event)
    if event.action == (x and "release" or "press") then old_frame = runner.frame end
  end)
  if x then emulator:touch("press", x, y) else emulator:key("enter", true) end
  panel.clock:advance(TAP_MS)
  if x then emulator:touch("release", x, y) else emulator:key("enter", false) end
  assert(panel.clock:run_until(function() return old_frame end, LIMIT_MS), "the tap was lost")
  cancel()
  return time_until_right(panel, since, old_frame)
end

--- The wait for the screen that `text` opens, if it is tapped at `moment`.
function cold_start.tap(app, unit, text, moment)
  local panel <close> = cold_start.launch(app, unit)
  local first, x, y = panel:screen(), nil, nil
  if panel.model.touch then x, y = panel:find(text) end
  advance_to(panel, moment)
  local wait = time_of_tap(panel, x, y)
  assert(panel:screen() ~= first, "the tap opened no screen")
  return wait
end

--- The wait for the kiosk's second screen on a display that holds these files, if it is tapped `delay`
--- after the first screen is right.
function cold_start.tap_kiosk_among(files, unit, delay)
  local x, y
  if perilune.model(unit[1], unit[2]).touch then
    local kiosk <close> = testing.launch("apps/kiosk", { model = unit[1], firmware = unit[2] })
    x, y = kiosk:find(ORDER[1])
  end
  local panel <close> = start_among(files, "apps/kiosk", unit)
  panel.clock:advance(delay)
  return time_of_tap(panel, x, y)
end

--- The wait for a screen that the app goes to at `moment`, and how much of it came before drawing began.
function cold_start.go(app, unit, screen, moment, value)
  local panel <close> = cold_start.launch(app, unit)
  advance_to(panel, moment)
  local runner, since = panel.runner, panel.clock:now()
  local old_frame = runner.frame
  runner.session.app:go(screen, value)
  runner:refresh()
  panel.clock:run_until(function() return runner.frame ~= old_frame end, LIMIT_MS)
  local held_up = panel.clock:now() - since
  return time_until_right(panel, since, old_frame), held_up
end

--- Calls `fn` as each transfer begins whose command has `direction` in its name.
local function on_transfer(panel, direction, fn)
  panel.runner.display.link:observe {
    queued = function(bytes)
      local command = panel.model:decode(bytes)[1]
      if command and command.name and command.name:find(direction) then fn() end
    end,
  }
end

local function moments_of(direction, app, unit, ms)
  local panel <close> = cold_start.launch(app, unit)
  local moments = {}
  on_transfer(panel, direction, function() table.insert(moments, panel.clock:now()) end)
  advance_to(panel, ms)
  return moments
end

--- The moments in the first `ms` at which a file began to go to the display: the worst for input.
function cold_start.upload_moments(app, unit, ms) return moments_of("upload", app, unit, ms) end

function cold_start.download_moments(app, unit, ms) return moments_of("download", app, unit, ms) end

local function has_line(panel, text)
  return ("\n" .. panel:text() .. "\n"):find("\n" .. text .. "\n", 1, true)
end

local function tap_as_upload_begins(panel, text, nth)
  local x, y = panel:find(text)
  local uploads = 0
  on_transfer(panel, "upload", function() uploads = uploads + 1 end)
  if not panel.clock:run_until(function() return uploads == nth end, LIMIT_MS) then return nil end
  panel.clock:advance(1)
  return time_of_tap(panel, x, y)
end

--- The wait for a screen of the gallery or its "keyboard", if that is tapped just as the nth upload begins.
--- Unlike `go`, this includes the touch's reports. Nil if there are not so many uploads.
function cold_start.tap_in_gallery(unit, name, nth)
  local is_keyboard = name == "keyboard"
  local panel <close> = cold_start.launch("apps/gallery", unit, is_keyboard and "text_input" or nil)
  while not is_keyboard and not has_line(panel, name) do panel:tap("down") end
  local wait = tap_as_upload_begins(panel, is_keyboard and "Name" or name, nth)
  if not wait then return nil end
  assert(is_keyboard and panel:find("Space") or panel:screen() == name, "the tap opened something else")
  return wait
end

--- Orders drinks at the kiosk for `ms`. Gives the `longest_wait` for a tap, the flash `writes`, the time
--- of the `last_write`, and the `most_bytes` that a frame took in the last order, with its acknowledgements.
function cold_start.use_kiosk(unit, ms)
  local panel <close> = cold_start.launch("apps/kiosk", unit)
  local result, taps, frame_sizes = { longest_wait = 0, writes = 0 }, 0, {}
  local link = panel.runner.display.link
  local send = link.send
  function link.send(_, bytes, done)
    if not done then return send(link, bytes) end -- nothing waits for the slow refresh
    local tap, before = taps, panel.emulator:status().received
    return send(link, bytes, function(...)
      frame_sizes[tap] = math.max(frame_sizes[tap] or 0, panel.emulator:status().received - before)
      return done(...)
    end)
  end
  while panel.clock:now() < ms do
    local x, y = panel:find(ORDER[taps % #ORDER + 1])
    advance_to(panel, panel.clock:now() + PAUSE_MS)
    taps = taps + 1
    result.longest_wait = math.max(result.longest_wait, time_of_tap(panel, x, y))
    local writes = panel.emulator:status().flash_writes
    if writes > result.writes then
      result.writes = writes
      result.last_write = panel.clock:now()
    end
  end
  advance_to(panel, panel.clock:now() + TAP_MS)
  result.most_bytes = math.max(table.unpack(frame_sizes, taps - #ORDER + 1, taps))
  return result
end

return cold_start
