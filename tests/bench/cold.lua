-- The first minutes on a display that has never run the app, for each graphic family.
local apps = require "support.apps"
local cold_start = require "support.cold_start"
local report = require "bench.report"
local scratch = require "support.scratch"
local workloads = require "support.workloads"

local TARGET_MS, COLD_MS, SWEEP_MS = 1000, 12000, 100
local SCREEN_BYTES = 320

-- Files go by XModem from firmware 8.3, by echo before it, and legacy firmware has little room.
local UNITS = {
  { "GLT240128", "8.6" }, { "GLT240128", "8.2" }, { "GLT240128", "7.0" }, { "GLK19264A-7T-1U", "8.6" },
  { "GLT24064", "8.6" },
}

local FOUR_BUTTONS = apps.HEADER .. [[
  local function button(name) return ui.button { name, go = "reading" } end
  return ui.app { start = "home", screens = {
    home = function()
      return ui.screen { title = "Pump station",
        ui.grid { button "Start", button "Stop", button "Settings", button "About", grow = 1 } }
    end,
    reading = function()
      return ui.screen { title = "Pressure", ui.label { "Running at 4.2 bar", font = "large" },
        ui.button { "Back", go = "home" } }
    end,
  } }]]

local function worst_row(name, measure)
  local most, where = 0, nil
  measure(function(ms, place, ...)
    if ms > most then most, where = ms, place:format(...) end
  end)
  report.row { name, most, "ms", at_most = TARGET_MS, note = where }
end

local function first_screen(app, unit, screen)
  local panel <close>, ms = cold_start.launch(app, unit, screen)
  return ms, panel.emulator:status().received
end

local function every_screen(visit)
  for _, app in ipairs(workloads.apps()) do
    for _, screen in ipairs(workloads.screens_of(app)) do
      visit(app, screen, workloads.VALUES[app .. " " .. screen])
    end
  end
end

local function first_screens(unit, four_buttons)
  for _, app in ipairs { { "A four-button app", four_buttons }, { "The kiosk", "apps/kiosk" } } do
    local ms, bytes = first_screen(app[2], unit)
    report.row { app[1] .. ", first screen", ms, "ms", at_most = TARGET_MS, note = bytes .. " bytes" }
  end
  local files = cold_start.files_left_by("gallery", unit)
  local ms = cold_start.launch_among(files, "apps/kiosk", unit)
  report.row { "  among the gallery's files", ms, "ms", at_most = TARGET_MS, note = #files .. " files" }
  worst_row("Any example's screen, as the first", function(add)
    every_screen(function(app, screen, value)
      if not value then add(first_screen("apps/" .. app, unit, screen), "%s: %s", app, screen) end
    end)
  end)
end

local function taps(unit, four_buttons)
  local function sweep(app, text)
    return function(add)
      for moment = 0, COLD_MS, SWEEP_MS do
        add(cold_start.tap(app, unit, text, moment), "at %d ms", moment)
      end
    end
  end
  worst_row("A tap to a new font, at any moment", sweep(four_buttons, "Start"))
  worst_row("A tap on the kiosk, at any moment", sweep("apps/kiosk", "Order a drink"))

  local moments, longest_hold, over, count = {}, 0, 0, 0
  worst_row("Any example's screen, as an upload begins", function(add)
    every_screen(function(app, screen, value)
      moments[app] = moments[app] or cold_start.upload_moments("apps/" .. app, unit, COLD_MS)
      local longest = 0
      for _, moment in ipairs(moments[app]) do
        local ms, held_up = cold_start.go("apps/" .. app, unit, screen, moment + 1, value)
        longest = math.max(longest, ms)
        longest_hold = math.max(longest_hold, held_up)
      end
      add(longest, "%s: %s", app, screen)
      count = count + 1
      if longest > TARGET_MS then over = over + 1 end
    end)
  end)
  report.row { "  screens that can take over a second", over, "screens", note = "of " .. count }
  report.row { "  the longest wait for the upload itself", longest_hold, "ms", at_most = TARGET_MS }
end

local function slowest_taps(unit)
  worst_row("A tap to the slowest screens, likewise", function(add)
    for _, name in ipairs { "image", "text", "keyboard" } do
      for nth = 1, math.huge do
        local ms = cold_start.tap_in_gallery(unit, name, nth)
        if not ms then break end
        add(ms, "gallery: %s", name)
      end
    end
  end)
end

--- The thermostat has the most files of the examples.
local function beside_deployed_app(unit)
  local files = cold_start.files_deployed("apps/thermostat", unit)
  local ms = cold_start.launch_among(files, "apps/kiosk", unit)
  local note = #files .. " files"
  report.row { "The kiosk, over the deployed thermostat", ms, "ms", at_most = TARGET_MS, note = note }
  worst_row("  a tap, at any moment", function(add)
    for delay = 0, COLD_MS / 2, SWEEP_MS do
      add(cold_start.tap_kiosk_among(files, unit, delay), "%d ms after the first screen", delay)
    end
  end)
end

local function kiosk_in_use(unit)
  local minute, longer = cold_start.use_kiosk(unit, 60000), cold_start.use_kiosk(unit, 600000)
  report.row { "The kiosk in use, longest wait", minute.longest_wait, "ms", at_most = TARGET_MS }
  report.row { "  changing screen, after a minute", minute.most_bytes, "bytes", at_most = SCREEN_BYTES }
  report.row { "  flash writes in the first minute", minute.writes, "writes" }
  local note = ("the last at %.0f s"):format(longer.last_write / 1000)
  report.row { "  in ten minutes", longer.writes, "writes", note = note }
end

return function()
  local four_buttons = scratch.folder { ["main.lua"] = FOUR_BUTTONS }
  for _, unit in ipairs(UNITS) do
    report.section(("First run, %s %s"):format(table.unpack(unit)))
    first_screens(unit, four_buttons)
    taps(unit, four_buttons)
    if unit[1] ~= apps.KEYS then slowest_taps(unit) end
    if unit[2] == "8.6" then beside_deployed_app(unit) end
    if unit[1] == apps.TOUCH then kiosk_in_use(unit) end
  end
end
