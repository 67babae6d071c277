-- The soak: real apps under random use and random faults, checked after every fault.
local display_faults = require "soak.faults"
local file = require "perilune.util.file"
local host_faults = require "soak.host_faults"
local scratch = require "support.scratch"
local sites = require "soak.site"
local user = require "soak.user"

local soak = {}

local random = math.random

soak.SITES = {
  { "kiosk", "GLT240128", "8.6" }, { "settings", "GLK19264A-7T-1U", "8.6" },
  { "thermostat", "VK204-25" }, { "door", "GLT240128", "8.3" }, { "thermostat", "GLK240128-25", "8.2" },
  { "kiosk", "GLT240128", "7.0" }, { "boiler", "MOS-AL204" }, { "gallery", "GLT240128", "8.5" },
  { "gallery", "GLK240128-25", "8.4" }, { "settings", "MOU-AV162" },
  { "plant", "GLT240128", "8.6" }, { "plant", "VK204-25" },
}

local LIMITS = { ["at once"] = 2000, power = 3000, link = 15000, refresh = 900000 }
local LONGEST_HOLD = 11000
local HOUR = 3600000

local function limit_for(site, fault)
  -- Only a scratchpad lets the link notice a short power cut.
  if fault.limit == "power" and not site.unit.model:has("read_scratchpad") then return LIMITS.refresh end
  return LIMITS[fault.at_least or fault.limit]
end

local function note(tally, name, ms)
  local row = tally.recoveries[name] or { count = 0, total = 0, worst = 0 }
  row.count = row.count + 1
  row.total = row.total + ms
  row.worst = math.max(row.worst, ms)
  tally.recoveries[name] = row
end

local function counts(site)
  local status = site.unit:status()
  return {
    unit = site.unit, lost = status.lost, ignored = status.ignored, writes = status.flash_writes,
    uploads = site.uploads, restarts = site.heard.reset + site.heard.disconnect, time = site.clock:now(),
  }
end

local function assert_same(before, after, ...)
  for _, name in ipairs { ... } do
    assert(before[name] == after[name], ("%s went from %d to %d"):format(name, before[name], after[name]))
  end
end

--- A display that has reconnected may be another, so Remember is turned off again. From firmware 8.1
--- that is one write, which the link may make once an hour.
local function assert_no_wear(site, before, after)
  local last = site.last_remember_write
  local may_write = not last or last.unit ~= site.unit or last.display ~= site.display
    or site.clock:now() - last.time >= HOUR
  if may_write and after.writes == before.writes + 1 then
    site.last_remember_write = { unit = site.unit, display = site.display, time = before.time }
  else
    assert_same(before, after, "writes")
  end
end

local function use_without_faults(site, events, tally)
  local before = counts(site)
  tally.events = tally.events + user.act(site, events)
  site:assert_right(LIMITS.link)
  assert_same(before, counts(site), "lost", "ignored", "restarts")
end

-- A recovery is timed only if it stored no assets, since that time is not the fault's.
local function recover(site, fault, before, tally)
  local limit = limit_for(site, fault)
  local waited = site:assert_right(limit)
  if site.uploads == before.uploads and site.unit == before.unit and counts(site).writes == before.writes then
    assert(waited <= limit, ("it took %d ms"):format(waited // 1))
    local kind = site.unit.model:has("read_scratchpad") and "" or ", no scratchpad"
    note(tally, fault.name .. kind, waited)
  end
  return limit
end

local function inject_and_check(site, fault, tally)
  local before, busy = counts(site), random(3) > 1
  local function meanwhile() tally.events = tally.events + user.act(site, busy and random(12) or 0) end
  meanwhile()
  fault.strike(site, meanwhile)
  local limit = recover(site, fault, before, tally)

  -- A fault may not have happened yet, or may have done harm that does not show yet.
  site.clock:advance(LONGEST_HOLD)
  site.unit:inject("none")
  site.clock:advance(math.max(limit, LIMITS.link))
  site:assert_right(LIMITS.link)

  local after = counts(site)
  if after.unit == before.unit and fault.limit ~= "refresh" then assert_same(before, after, "lost") end
  if fault.loses_nothing then assert_same(before, after, "restarts") end
  if fault.writes_nothing and after.uploads == before.uploads then assert_no_wear(site, before, after) end
  assert(user.is_heard(site), "a press and a release are not heard as just that")
  tally.faults = tally.faults + 1
end

local function kilobytes()
  collectgarbage()
  collectgarbage()
  return collectgarbage("count")
end

--- The faults that are injected at a site. Those on the host need the soak's own app.
function soak.faults_at(place)
  if place[1] ~= "plant" then return display_faults end
  local all = { table.unpack(display_faults) }
  return table.move(host_faults, 1, #host_faults, #all + 1, all)
end

local function open_site(place)
  local app, name, firmware = table.unpack(place, 1, 3)
  local how = { firmware = firmware, locked = true }
  if app ~= "plant" then return sites.open("apps/" .. app, name, how) end
  local folder = scratch.folder { ["main.lua"] = assert(file.read("tests/soak/plant/main.lua")) }
  how.state_path = folder .. "/state.json"
  return sites.open(folder, name, how)
end

--- Runs one of `soak.SITES`, adding to `tally`. Raises at the first thing that is wrong.
function soak.run(place, seed, events, fault_count, tally)
  math.randomseed(seed)
  local faults = soak.faults_at(place)
  local site <close> = open_site(place)
  site:assert_right(LIMITS.link)
  local offset, memory = random(#faults), {}
  for round = 1, fault_count do
    -- Every kind comes once, and after that they come at random.
    local fault = faults[(round + offset) % #faults + 1]
    if round > #faults then fault = faults[random(#faults)] end
    local ok, problem = xpcall(function()
      use_without_faults(site, events // fault_count, tally)
      site.log = {}
      inject_and_check(site, fault, tally)
    end, debug.traceback)
    if not ok then
      error(("%s on a %s, seed %d, round %d, %s: %s"):format(place[1], site.unit.model, seed, round,
        fault.name, problem), 0)
    end
    memory[round] = kilobytes()
  end
  tally.hours = tally.hours + site.clock:now() / 3600000
  return memory
end

function soak.tally() return { events = 0, faults = 0, hours = 0, recoveries = {} } end

return soak
