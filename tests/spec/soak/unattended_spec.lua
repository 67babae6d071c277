-- An app with nobody to restart it, on the virtual clock.
local apps = require "support.apps"
local deployed = require "support.deployed"
local handover = require "perilune.standalone.deploy.handover"
local perilune = require "perilune"
local scratch = require "support.scratch"
local sites = require "soak.site"
local standalone = require "support.standalone"
local wire = require "support.wire"

local SECOND, MINUTE = 1000, 60000

local PUMP_SOURCE = apps.HEADER .. [[
  return ui.app {
    state = { seconds = 0, level = 5 },
    on_start = function(state, app) app:every(%d, function() state.seconds = state.seconds + 1 end) end,
    screens = { only = function(state, app)
      local has_room = app.model.height > 2 -- otherwise the screen would turn pages, and never be idle
      return ui.screen {
        "Pump running", "Level " .. state.level, has_room and "filling the upper tank",
        outputs = { true, false },
        keys = { B = function() state.level = state.level + 1 end },
      }
    end },
  }]]
local PUMP = scratch.folder { ["main.lua"] = PUMP_SOURCE:format(SECOND) }
-- Each tick costs a frame, which adds up in a spec that waits for half an hour.
local SLOW_PUMP = scratch.folder { ["main.lua"] = PUMP_SOURCE:format(15 * SECOND) }

local function running(app, name, firmware)
  local site = sites.open(app, name, { firmware = firmware })
  site:assert_right(MINUTE)
  site.clock:advance(30 * SECOND)
  return site
end

local function writes(site) return site.unit:status().flash_writes end

local function stored(site, kind)
  for _, file in ipairs(site.unit:files()) do
    if file.kind == kind and file.id > 2 then return file.id end
  end
end

for _, unit in ipairs {
  { "GLT240128", "8.6" }, { "GLK19264A-7T-1U", "8.3" }, { "GLK240128-25", "8.1" }, { "GLT240128", "7.0" },
  { "VK204-25" }, { "MOS-AL202" },
} do
  local name, firmware = table.unpack(unit)
  local model = perilune.model(name, firmware)
  local has_scratchpad = model:has("read_scratchpad")
  -- From 8.1, turning Remember off is a write. The link repeats it at most once an hour.
  local remember_writes = model.kind == "graphic" and not model.legacy and 1 or 0

  describe(("an app on a %s %s"):format(name, firmware or ""), function()
    it("goes on while unplugged, says so once, and is back in two seconds with no upload", function()
      local site <close> = running(PUMP, name, firmware)
      local written, state = writes(site), site.runner.session.state
      local seconds = state.seconds
      site.unit:inject("unplug")
      site.clock:advance(10 * MINUTE)
      assert.equal(seconds + 600, state.seconds)
      site.unit:inject("replug")
      assert(site:assert_right(MINUTE) <= 2 * SECOND)
      assert.equal(site.unit.model.outputs > 0 or nil, site.unit:status().outputs[1])
      site.clock:advance(MINUTE)
      assert.equal(written + remember_writes, writes(site))
      assert.equal(2, #site.log)
      assert.matches("^lost the display.*\nthe display is back", table.concat(site.log, "\n"))
    end)

    it("is back within three seconds of a power cut, or a minute of one that cannot show", function()
      local site <close> = running(PUMP, name, firmware)
      local written = writes(site)
      for _, off in ipairs { 0, 300, 1100, 2000, 3500, 6000, 9000, 30000 } do
        site.unit:power(false)
        site.clock:advance(off)
        site.unit:power(true)
        assert(site:assert_right(MINUTE) <= ((has_scratchpad or off > 3100) and 3 * SECOND or MINUTE), off)
        site.clock:advance(MINUTE + off)
      end
      assert.equal(written + remember_writes, writes(site))
    end)

    it("moves to another display, which gets its assets", function()
      local site <close> = running(PUMP, name, firmware)
      local other = name == "GLT240128" and "GLK19264A-7T-1U" or "GLT240128"
      site:plug(other)
      assert(site.clock:run_until(function() return site.display.model.name == other end, 8 * SECOND))
      site:assert_right(SECOND)
      site.clock:advance(10 * SECOND)
      assert.is_number((stored(site, "font")))
      assert.matches("Pump running", site.unit:text())
    end)

    it("fixes what a lost byte or noise did, within the idle budget", function()
      local site <close> = running(PUMP, name, firmware)
      site.unit:inject("drop_byte", "to_display", 1)
      site.runner.session:key("B")
      site.runner:refresh()
      site.unit:inject("noise", "to_display", "noise 42 NOISE")
      site.clock:advance(100)
      assert.equal("its pixels are wrong", site:complaint())
      site:assert_right(3 * MINUTE)
      local before = site.unit:status().received
      site.clock:advance(20 * MINUTE)
      local sent = site.unit:status().received - before
      assert(sent <= 20 * 60 * 10, sent .. " bytes")
    end)
  end)
end

describe("an app", function()
  it("is back in step within six seconds, whichever byte of a keep-alive or a fence is lost", function()
    for place = 1, 11 do
      local site <close> = running(PUMP, "GLT240128")
      site.clock:run_until(function() return site.cable:take_sent():find("^\254\205") end)
      site.clock:advance(1240)
      site.unit:inject("drop_byte", "to_display", place)
      site.clock:advance(15)
      local start = site.clock:now()
      site.display.link:await("\254\72", { confirm = true })
      assert.equal("8.6", site.display:read_version())
      assert(site.clock:now() - start < 6 * SECOND, "byte " .. place)
    end
  end)

  it("loses nothing to a display that is deaf after opening, a clear or a save", function()
    local site <close> = running(PUMP, "GLT240128", "8.2")
    for _, moment in ipairs { "open", "clear", "save" } do site.unit:inject("deaf", moment, 600) end
    site.unit:inject("unplug")
    site.clock:advance(SECOND)
    site.unit:inject("replug")
    site:assert_right(4 * SECOND)
    assert.same({ 0, 0 }, { site.unit:status().lost, site.heard.reset })
  end)

  it("keeps what it drew through app.display on a display with a scratchpad", function()
    local site <close> = running(scratch.folder { ["main.lua"] = apps.HEADER .. [[return ui.app {
      on_start = function(_, app) app:after(40000, function() app.display:draw_pixel(200, 100) end) end,
      screens = { only = function() return ui.screen { "Plot" } end } }]] }, "GLT240128")
    site.clock:advance(30 * MINUTE)
    assert.is_true(site.unit:canvas():get(200, 100))
  end)

  it("is back in time on a display that holds a deployed app, and reads its manifest later", function()
    local site <close> = sites.new("GLT240128")
    site.unit:set_paced(false)
    assert(deployed.install(site.unit, standalone.compile("apps/thermostat", { model = "GLT240128" })))
    site.unit:set_paced(true)
    site:start("apps/thermostat")
    handover.begin(site.runner)
    site:assert_right(MINUTE)
    for wait = 0, 1200, 200 do
      site.clock:advance(20 * SECOND + wait)
      assert.is_false(site.runner.painter:is_storing())
      site.unit:power_cycle()
      local start, resets = site.clock:now(), site.heard.reset
      site.clock:run_until(function() return site.heard.reset > resets end)
      site:assert_right(MINUTE)
      assert(site.clock:now() - start < 2700, site.clock:now() - start)
    end
  end)

  it("is back in three seconds from a power cut that falls while an asset is read back", function()
    local site <close> = running(PUMP, "GLT240128")
    assert(site.clock:run_until(function() return site.runner.painter:is_storing() end, 11 * MINUTE))
    site.clock:advance(400)
    assert.is_true(site.runner.painter:is_storing())
    site.unit:power_cycle()
    assert(site:assert_right(MINUTE) < 3 * SECOND)
  end)

  it("says why, and draws directly, when every transfer fails", function()
    for _, firmware in ipairs { "8.6", "7.0" } do
      local site <close> = sites.new("GLT240128", { firmware = firmware })
      site.unit:inject("fail_transfer", 1000000, 5)
      site:start(SLOW_PUMP)
      site.clock:advance(MINUTE)
      site:assert_right(2 * SECOND)
      local written = writes(site)
      site.clock:advance(30 * MINUTE)
      assert.equal(written, writes(site))
      assert.equal(1, #site.log)
      assert.matches("drawing without the display's storage.*damaged", site.log[1])
    end
  end)

  it("wears no flash on a display that was left with Remember on", function()
    local site <close> = running(SLOW_PUMP, "GLT240128")
    site.unit:write("\254\147\1")
    site.clock:advance(10)
    site.unit:power_cycle()
    site.clock:advance(MINUTE)
    local written = writes(site)
    site.clock:advance(30 * MINUTE)
    assert.equal(written, writes(site))
  end)
end)

describe("stopping an app", function()
  it("takes under a second, in mid-upload or on a dead link", function()
    for _, firmware in ipairs { "8.6", "7.0" } do
      for _, dead in ipairs { false, true } do
        local site = sites.open(PUMP, "GLT240128", { firmware = firmware })
        site.clock:run_until(function() return site.uploads > 2 end)
        site.unit:power(not dead)
        local start = site.clock:now()
        do local _ <close> = site end
        assert(site.clock:now() - start < SECOND)
      end
    end
  end)
end)

describe("an asset", function()
  local function spoiled(font) return font:sub(1, #font // 3) .. ("\85"):rep(#font - #font // 3) end

  for _, firmware in ipairs { "8.6", "7.0" } do
    it("that was deleted or damaged is uploaded again, on firmware " .. firmware, function()
      for _, spoil in ipairs { false, true } do
        local site <close> = running(SLOW_PUMP, "GLT240128", firmware)
        local id = stored(site, "font")
        for _, file in ipairs(site.unit:files()) do
          local spoilt = spoil and file.kind == "font" and spoiled(site.unit:file(file.kind, file.id)) or nil
          if file.kind == "font" and file.id > 2 then site.unit:store("font", file.id, spoilt) end
        end
        site.runner.painter:forget()
        site.runner:refresh()
        site.clock:advance(SECOND)
        assert.equal("its pixels are wrong", site:complaint(), id)
        site:assert_right(11 * MINUTE)
        site.clock:advance(MINUTE)
        local written = writes(site)
        site.clock:advance(30 * MINUTE)
        assert.equal(written, writes(site))
      end
    end)
  end

  it("that the flash spoils in an echo upload is sent again, or never trusted", function()
    for _, spoilt in ipairs { 1, 2 } do
      local site <close> = sites.open(PUMP, "GLT240128", { firmware = "8.2" })
      site.clock:run_until(function() return site.uploads > 1 end)
      site.unit:inject("spoil_upload", spoilt)
      site.clock:advance(MINUTE)
      site:assert_right(MINUTE)
      assert.equal(spoilt == 2, table.concat(site.log):find("does not keep font") ~= nil)
    end
  end)
end)

describe("after a host that was killed in mid-command, an app", function()
  local function opened(remains, baud)
    local cable = wire.new("GLT240128", { baud = baud })
    cable.emulator:store("bitmap", 103, "\1\1\0")
    cable.emulator:write(remains)
    local files = cable.emulator:files()
    local display = assert(cable:open { baud = baud, redraws = true })
    assert.equal("ok", display:echo("ok"))
    assert.same(files, cable.emulator:files())
    return cable.emulator:status()
  end

  it("leaves the baud rate as it is, though the command lacked only its value", function()
    for _, baud in ipairs { 9600, 19200, 57600, 115200 } do
      assert.equal(baud, opened("\254\57", baud).baud)
      assert.equal(0, opened("\254", baud).flash_writes)
    end
  end)

  it("completes no erasure, upload, lock or custom baud rate", function()
    for _, whole in ipairs {
      "\254\33\89", "\254\173\1\103", "\254\164\0", "\254\203\245", "\254\94\9\0\3\0\0",
    } do
      for size = 2, #whole do
        local status = opened(whole:sub(1, size), 19200)
        assert.same({ 0, 19200 }, { status.flash_writes, status.baud })
      end
    end
  end)
end)
