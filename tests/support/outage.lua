-- What a short loss of power costs a display that cannot tell of it. The specs and the benchmark
-- share these measurements, which are on a virtual clock.
local sites = require "soak.site"

local outage = {}

local MINUTE, BOOT_MS, CUTS = 60000, 700, 15

--- An app that has shown `screen` for long enough to be at rest, and that stays on it.
function outage.resting(app, screen, name, firmware)
  local site = sites.open(app, name, { firmware = firmware, never_idle = true })
  site.runner:update(function(_, running) running:go(screen) end)
  site:assert_right(MINUTE)
  site.clock:advance(MINUTE)
  return site
end

--- Also fails if the picture is ever disturbed meanwhile.
function outage.idle_bytes_a_second(site)
  local unit = site.unit
  local right, before = unit:canvas(), unit:status().received
  local cancel = unit:watch(function() assert(unit:canvas() == right, "it flickered") end)
  site.clock:advance(5 * MINUTE)
  cancel()
  return (unit:status().received - before) / 300
end

--- The longest time to come right, in seconds, from cuts all through the refresh's round. The display
--- starts with every pixel inked, or as near as it gets to a picture that is all wrong.
function outage.worst_recovery(site)
  local unit, worst = site.unit, 0
  local model = unit.model
  local splash = model:encode("draw_filled_rectangle", 1, 0, 0, model.width - 1, model.height - 1)
  for cut = 1, CUTS do
    site.clock:advance(3900 * cut + 100)
    local start = site.clock:now()
    unit:power_cycle()
    site.clock:advance(BOOT_MS)
    if site.runner:idle() then unit:write(splash) end
    site.clock:advance(20)
    site:assert_right(10 * MINUTE)
    worst = math.max(worst, site.clock:now() - start)
  end
  return worst / 1000
end

--- From the plainest to the most detailed: the app, its screen, and what that shows.
outage.SCREENS = {
  { "apps/boiler", "readings", "four lines of text" },
  { "apps/thermostat", "home", "a thermostat" },
  { "apps/kiosk", "extras", "a slider, a toggle and buttons" },
  { "apps/door", "keypad", "ten buttons" },
  { "apps/gallery", "image", "a dithered picture" },
}

return outage
