local cold_start = require "support.cold_start"
local deployed = require "support.deployed"
local handover = require "perilune.standalone.deploy.handover"
local manifest = require "perilune.display.storage.manifest"
local perilune = require "perilune"
local runners = require "perilune.app.runner"
local standalone = require "support.standalone"

local LIVE = [[
  return ui.app { state = { n = 0 }, screens = { home = function(state)
    local function count() state.n = state.n + 1 end
    return ui.screen { ui.label { "Live " .. state.n, font = "small" },
      ui.region { x = 0, y = 0, on_press = count },
      keys = { enter = count, up = count } }
  end } }]]

-- Its scripts take every id.
local COUNTER = [[
  return ui.app { state = { n = 0 }, screens = { home = function(state)
    return ui.screen { ui.label { state.n },
      ui.region { on_press = function() state.n = (state.n + 1) % 253 end } }
  end } }]]

local function run_live(panel, quirks, ms, source, log)
  local options = { clock = panel.clock, log = log or print, print = print }
  local runner = assert(runners.new(standalone.app(source or LIVE), options))
  runner:start(assert(perilune.open(panel, { quirks = quirks })))
  local hand_back = handover.begin(runner)
  panel.clock:advance(ms or 1000)
  return function()
    runner:stop()
    hand_back()
    runner.display:close()
  end
end

--- Makes the deployed app leave no marker, like one that the first release deployed.
local function spoil_marker(panel)
  local script, count = panel:file("script", 0):gsub("Peri", "None")
  assert.equal(1, count)
  assert(panel:store("script", 0, script))
  panel:power_cycle()
end

local function flip_and_read(panel)
  deployed.flip(panel)
  panel.clock:advance(100)
  return panel:text()
end

describe("a live app on a display that holds a deployed one", function()
  for _, how in ipairs {
    { model = "GLT240128" },
    { model = "GLT240128", quirks = { buttons_need_region_mode = false } },
    { model = "GLK240128-25", firmware = "8.3" },
    { model = "GLK19264A-7T-1U" },
    { model = "GLK19264A-7T-1U", quirks = { scripted_input_reports = true } },
  } do
    it(("gets all input, even after a power cut, and hands back: %s %s"):format(how.model,
      next(how.quirks or {}) or ""), function()
      local pump = deployed.switch("Pump", 1, how)
      local panel = standalone.emulator(pump.model)
      assert(deployed.install(panel, pump))
      deployed.flip(panel)
      local writes = panel:status().flash_writes

      local stop = run_live(panel, how.quirks)
      assert.is_false(panel:status().outputs[1])
      assert.matches("^%s*Live 1%s*$", flip_and_read(panel))
      panel:power_cycle()
      panel.clock:advance(3000)
      assert.matches("^%s*Live 2%s*$", flip_and_read(panel))
      stop()

      assert.matches("Pump is off", panel:text())
      assert.matches("Pump is on", flip_and_read(panel))
      -- Remember goes off at each of two connections, and at each of two runs of the boot script.
      assert.is_true(panel:status().flash_writes <= writes + 4)
    end)
  end

  it("stops one that the first release deployed, and hands back", function()
    local panel = deployed.by_first_release()
    deployed.flip(panel)
    local stop = run_live(panel)
    assert.is_false(panel:status().outputs[1])
    assert.matches("^%s*Live 1%s*$", flip_and_read(panel))
    stop()
    assert.matches("Lamp is on", flip_and_read(panel))
  end)

  it("hands back even if it is stopped while still reading the display", function()
    for _, ms in ipairs { 5, 30, 100 } do
      local panel = deployed.by_first_release()
      panel:set_paced(true)
      run_live(panel, nil, ms)()
      panel.clock:advance(1000)
      assert.matches("Lamp is on", flip_and_read(panel))
    end
  end)

  it("hands back even if it is stopped while still reading the marker", function()
    local pump = deployed.switch("Pump", 1)
    for ms = 0, 200, 5 do
      local panel = standalone.emulator("GLT240128")
      assert(deployed.install(panel, pump))
      panel:set_paced(true)
      run_live(panel, nil, ms)()
      panel.clock:advance(1000)
      assert.matches("Pump is on", flip_and_read(panel))
    end
  end)

  it("runs no script that has taken the place of the deployed app's", function()
    local panel = standalone.emulator("GLT240128")
    assert(deployed.install(panel, deployed.switch("Pump", 1)))
    for id = 0, 255 do panel:store("script", id, panel.model:encode("gpo_on", 2)) end
    run_live(panel)()
    assert.is_falsy(panel:status().outputs[2])
  end)

  it("does not look for the stop script of an app that has been removed", function()
    local panel = standalone.emulator("GLT240128")
    assert(deployed.install(panel, deployed.switch("Pump", 1)))
    assert(deployed.remove(panel))
    panel:set_paced(true)
    local stop = run_live(panel, nil, 250)
    assert.matches("Live 0", panel:text())
    stop()
  end)

  it("says what to do if the stop script has been deleted", function()
    local panel, lines = standalone.emulator("GLK240128-25"), {}
    assert(deployed.install(panel, deployed.switch("Pump", 1, { model = "GLK240128-25" })))
    panel:store("script", 254)
    run_live(panel, nil, 2000, nil, function(line) table.insert(lines, line) end)()
    assert.equal(1, #lines)
    assert.matches("stop script is missing.*deploy %-%-remove", lines[1])
  end)

  describe("that has every script", function()
    local UNIT = { "GLT240128", "8.6" }
    local files
    setup(function() files = cold_start.files_deployed(COUNTER, UNIT) end)

    it("has its first screen within a second", function()
      local ms = cold_start.launch_among(files, "apps/kiosk", UNIT)
      assert(ms <= 1000, ms)
    end)

    it("answers a tap within a second while the long manifest is read", function()
      for delay = 1000, 3500, 500 do
        local ms = cold_start.tap_kiosk_among(files, UNIT, delay)
        assert(ms <= 1000, ms)
      end
    end)

    local function switched_on()
      local panel = standalone.emulator("GLT240128")
      for _, file in ipairs(files) do assert(panel:store(file.kind, file.id, file.bytes)) end
      panel:power_cycle()
      return panel
    end

    it("stores its own font once the manifest has been read, however often that gave way", function()
      local panel = switched_on()
      local count = #panel:files()
      panel:set_paced(true)
      local stop = run_live(panel, nil, 1500, (LIVE:gsub('"small"', '"large"')))
      for _ = 1, 5 do
        deployed.flip(panel)
        panel.clock:advance(1500)
      end
      assert.equal(count, #panel:files())
      panel.clock:advance(10000)
      assert.is_true(#panel:files() > count)
      stop()
    end)

    local function expect_back_within(ms, panel)
      local stop = run_live(panel)
      panel:set_paced(true)
      for wait = 20000, 21200, 300 do
        panel.clock:advance(wait)
        panel:power_cycle()
        assert.not_matches("Live 0", panel:text())
        panel.clock:advance(ms)
        assert.matches("Live 0", panel:text())
      end
      stop()
    end

    it("is back within two seconds of a power cut", function() expect_back_within(2000, switched_on()) end)

    it("is back within three if the deployed app leaves no marker", function()
      local panel = switched_on()
      spoil_marker(panel)
      expect_back_within(3000, panel)
    end)
  end)

  for _, has_marker in ipairs { true, false } do
    local name = "is drawn right on a twin that has other fonts under the same ids, %s a marker"
    it(name:format(has_marker and "with" or "without"), function()
      local panel = standalone.emulator("GLT240128")
      assert(deployed.install(panel, deployed.switch("Pump", 1)))
      if not has_marker then spoil_marker(panel) end
      local stop = run_live(panel, nil, 5000, (LIVE:gsub('"small"', '"large"'):gsub("Live", "Live and well")))
      local picture = panel:canvas()

      local id = panel:file("bitmap", 1023) and 1023 or 1022
      local contents = assert(manifest.decode(panel:file("bitmap", id)))
      local font = contents.assets[1]
      local blank = panel:file("font", font.id):sub(1, font.size // 2) .. ("\0"):rep((font.size + 1) // 2)
      font.checksum = manifest.checksum(blank)
      panel:store("font", font.id, blank)
      panel:store("bitmap", id, manifest.encode(contents))
      panel:power_cycle()
      panel.clock:advance(5000)
      assert.is_true(picture == panel:canvas())
      stop()
    end)
  end

  it("does not run someone else's script 0 on exit", function()
    local panel = standalone.emulator("GLT240128")
    panel:store("script", 0, "mine")
    run_live(panel)()
    assert.not_matches("#", panel:canvas():art())
  end)
end)
