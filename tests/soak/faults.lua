-- What goes wrong at a site. `strike(site, meanwhile)` returns as the fault ends, and calls
-- `meanwhile` for whatever the user does during it. The display must then come right by `limit`:
-- "at once", as after a reconnection; "power", when the link notices; "link", when it has timed
-- out; or "refresh", if only the slow refresh can fix it. `at_least` is for a fault that is slow to
-- show even where there is a scratchpad.
local random = math.random

local MINUTE = 60000

local UNITS = {
  { "GLT240128", "8.6" }, { "GLK240128-25", "8.4" }, { "GLK19264A-7T-1U", "8.5" }, { "GLT240128", "7.0" },
  { "VK204-25" },
}

local function any(list) return list[random(#list)] end

local function injected(...)
  local makers = { ... }
  return function(site, meanwhile)
    local arguments = {}
    for index, maker in ipairs(makers) do
      arguments[index] = type(maker) == "function" and maker() or maker
    end
    site.unit:inject(table.unpack(arguments))
    meanwhile()
  end
end

local function up_to(most)
  return function() return random(most) end
end

local function outage(cut, restore)
  return function(site, meanwhile)
    cut(site.unit)
    meanwhile()
    site.clock:advance(any { 0, random(1500), random(8000), random(40000) })
    restore(site.unit)
  end
end

local function replug(unit) unit:inject("replug") end

-- The next display is another model, and the one after that is like the first again.
local function swap(site, meanwhile)
  site.unit:power(false)
  meanwhile()
  site.clock:advance(random(5000, 20000))
  local old = site.unit
  site.away = not site.away
  site:plug(table.unpack(site.away and any(UNITS) or site.home, 1, 2))
  old:close()
end

-- A new display has no assets, so this is when an upload can be made to fail.
local function during_upload(fault, ...)
  local arguments = { ... }
  return function(site, meanwhile)
    swap(site, function() end)
    site.unit:inject(fault, arguments[1](), arguments[2] and arguments[2]())
    meanwhile()
    site.clock:advance(random(20000))
    if fault == "power_cut" then
      site.unit:inject("none")
      site.unit:power(true)
    end
  end
end

local function flood(site, meanwhile)
  local unit = site.unit
  if unit.model.touch then
    for _ = 1, 500 do unit:touch(any { "press", "drag" }, random(239), random(127)) end
    unit:touch("release", 0, 0)
  end
  if unit.model.keys[1] then unit:inject("key_flood", 500, any(unit.model.keys)) end
  meanwhile()
end

--- Another program turns Remember on while the app is stopped. Once the app is back, flash writes
--- must end, although its slow refresh repeats every mode command.
local function remember_left_on(site, meanwhile)
  -- An app is started with its own display plugged in, since some models must be named then.
  if site.away then swap(site, meanwhile) end
  site:stop()
  site.clock:advance(1000)
  if site.unit.model:has("set_remember") then site.unit:write(site.unit.model:encode("set_remember", 1)) end
  site.clock:advance(1000)
  if random(2) == 1 then
    site.unit:power_cycle()
    site.clock:advance(2000)
  end
  site:start(site.app)
  site:assert_right(MINUTE)
  meanwhile()
  site.clock:advance(MINUTE)
  local writes, uploads = site.unit:status().flash_writes, site.uploads
  site.clock:advance(3 * MINUTE)
  assert(site.uploads > uploads or site.unit:status().flash_writes == writes, "flash is still being written")
end

local function moment() return any { "clear", "save" } end

return {
  { name = "unplugged", limit = "at once", writes_nothing = true,
    strike = outage(function(unit) unit:inject("unplug") end, replug) },
  { name = "data cable pulled", limit = "link", writes_nothing = true,
    strike = outage(function(unit) unit:inject("unplug", "data") end, replug) },
  { name = "power lost", limit = "power", writes_nothing = true,
    strike = outage(function(unit) unit:power(false) end, function(unit) unit:power(true) end) },
  { name = "swapped", limit = "link", strike = swap },
  { name = "Remember left on", limit = "link", strike = remember_left_on },
  { name = "slow", limit = "link", loses_nothing = true, strike = injected("slow", up_to(8), up_to(15)) },
  { name = "busy", limit = "link", loses_nothing = true, strike = injected("busy", moment, up_to(3000)) },
  { name = "deaf", limit = "link", loses_nothing = true, strike = injected("deaf", moment, up_to(600)) },
  { name = "flood of input", limit = "link", writes_nothing = true, strike = flood },
  { name = "release lost", limit = "at once", loses_nothing = true, strike = injected("lose_release", 1) },
  { name = "reply lost", limit = "link", writes_nothing = true,
    strike = injected("swallow_reply", up_to(3)) },
  { name = "byte lost to the host", limit = "link", writes_nothing = true,
    strike = injected("drop_byte", "to_host", up_to(6)) },
  { name = "noise to the host", limit = "link", writes_nothing = true,
    strike = injected("noise", "to_host", up_to(60), up_to(1 << 30)) },
  { name = "byte lost to the display", limit = "refresh",
    strike = injected("drop_byte", "to_display", up_to(60)) },
  { name = "noise to the display", limit = "refresh",
    strike = injected("noise", "to_display", up_to(30), up_to(1 << 30)) },
  { name = "upload damaged", limit = "link", strike = during_upload("fail_transfer", up_to(2), up_to(900)) },
  { name = "power cut in an upload", limit = "power", at_least = "link",
    strike = during_upload("power_cut", up_to(4000)) },
}
