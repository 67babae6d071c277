-- What texts, tables and tall screens send as they scroll. The specs and the benchmark share these counts.
local apps = require "support.apps"

local function series(count, value_at)
  local values = {}
  for n = 1, count do values[n] = value_at(n) end
  return values
end

local function log_line(n) return ("12:%02d backup %d finished"):format(n % 60, n * 37 % 1000) end

local function disk(n) return { "sd" .. n, ("%d°C"):format(30 + n * 7 % 20), ("%.1fT"):format(n * 1.7) } end

local TEXT = 'title = "Log", ui.text { state.lines }'
local FOLLOWING = 'title = "Log", ui.text { state.lines, follow = true }'
local TABLE = [[title = "Disks", ui.table { rows = state.rows, on_select = print,
  columns = { "Disk", { "Temp", align = "right" }, { "Size", align = "right" } } }]]
local LABELS = 'title = "Log", state.lines'
local LONG_ITEM = 'title = "Files", ui.menu { "bracket_left_v2_0.2mm_PLA_final.gcode", "cube.gcode" }'

local function launch(content, model)
  local panel = apps.screen(content, model, { lines = series(30, log_line), rows = series(30, disk) })
  panel.runner.display.link:keep_alive(false)
  return panel
end

local function cost(panel, method, ...)
  local before = panel.emulator:status().received
  panel[method](panel, ...)
  return panel.emulator:status().received - before
end

local function by_keys(content)
  local panel <close> = launch(content, apps.KEYS)
  local most = 0
  for _, key in ipairs { "down", "up" } do
    for _ = 1, 12 do most = math.max(most, cost(panel, "press", key)) end
  end
  return most
end

--- A page by touch shows almost all new text, so it has the target of a new screen. The taps are made
--- twice, so that the assets are in place.
local function by_touch(content)
  local panel <close> = launch(content, apps.TOUCH)
  local arrows, most = { "down", "down", "up", "up" }, 0
  for _, arrow in ipairs(arrows) do panel:tap(arrow) end
  for _, arrow in ipairs(arrows) do
    local x, y = panel:find(arrow)
    most = math.max(most, cost(panel:touch("press", x, y), "touch", "release", x, y))
  end
  return most
end

local function new_log_line()
  local panel <close> = launch(FOLLOWING, apps.TOUCH)
  local most = 0
  for n = 31, 40 do
    table.insert(panel.state.lines, log_line(n))
    most = math.max(most, cost(panel, "advance", 0))
  end
  return most
end

local function sliding_item()
  local panel <close> = launch(LONG_ITEM, apps.KEYS)
  local most = 0
  for _ = 1, 45 do most = math.max(most, cost(panel, "advance", 300)) end
  return most
end

return {
  { name = "A text moved a line by keys", target = 120, count = function() return by_keys(TEXT) end },
  { name = "A table moved a line by keys", target = 120, count = function() return by_keys(TABLE) end },
  { name = "A screen moved a line by keys", target = 120, count = function() return by_keys(LABELS) end },
  { name = "One more line in a log", target = 120, count = new_log_line },
  { name = "A text moved a page by touch", target = 320, count = function() return by_touch(TEXT) end },
  { name = "A table moved a page by touch", target = 320, count = function() return by_touch(TABLE) end },
  { name = "One step of a long menu item", target = 60, count = sliding_item },
}
