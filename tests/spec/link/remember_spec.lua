local apps = require "support.apps"
local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local testing = require "perilune.testing"
local wire = require "support.wire"

local HOUR = 3600 * 1000
local OFF = "\254\147\0"

local function writes(cable) return cable.emulator:status().flash_writes end

local function leave_remember_on(cable) cable.emulator:write("\254\147\1") end

local function open(name, firmware)
  local cable = wire.new(name, { firmware = firmware })
  leave_remember_on(cable)
  local display = assert(cable:open { model = name })
  display.link:keep_alive(true)
  return display, cable
end

--- The flash writes that some mode commands cause.
local function cost_of_modes(display, cable)
  local before = writes(cable)
  for _ = 1, 5 do display:auto_scroll_off() end
  assert(display:flush())
  return writes(cable) - before
end

local function replug(cable, while_away)
  cable:set_present(false)
  if while_away then while_away(cable) end
  cable:set_present(true)
  cable.clock:advance(1000)
end

describe("Remember, left on by an earlier program,", function()
  for _, unit in ipairs { { "GLT240128", "8.6", 1 }, { "GLT240128", "7.0", 0 }, { "MOS-AL204", nil, 0 } } do
    local name, firmware, cost = table.unpack(unit, 1, 3)
    it(("is turned off once, before the first mode, on a %s %s"):format(name, firmware or ""), function()
      local display, cable = open(name, firmware)
      display:write("no mode yet")
      assert(display:flush())
      assert.falsy(cable:take_sent():find(OFF, 1, true))
      assert.equal(cost, cost_of_modes(display, cable))
      cable:take_sent()
      display:set_remember(false)
      assert.equal(0, cost_of_modes(display, cable))
      assert.falsy(cable:take_sent():find(OFF, 1, true))
    end)
  end

  it("is turned off after each reconnection where that costs nothing", function()
    local display, cable = open("MOS-AL204")
    cost_of_modes(display, cable)
    replug(cable, leave_remember_on)
    assert.equal(0, cost_of_modes(display, cable))
  end)

  it("costs one write an hour on a loose cable, which may hide a swap", function()
    local display, cable = open("GLT240128")
    cost_of_modes(display, cable)
    replug(cable, leave_remember_on)
    assert.equal(1, cost_of_modes(display, cable))
    for _ = 1, 10 do
      replug(cable)
      assert.equal(0, cost_of_modes(display, cable))
    end
    replug(cable, leave_remember_on)
    display.link:keep_alive(false)
    cable.clock:advance(HOUR)
    display.link:keep_alive(true)
    assert.equal(1, cost_of_modes(display, cable))
    assert.equal(0, cost_of_modes(display, cable))
  end)

  it("is turned off at once on a display of another model", function()
    local display, cable = open("GLT240128")
    cost_of_modes(display, cable)
    replug(cable)
    cost_of_modes(display, cable)
    replug(cable, function()
      cable:plug("GLK240128-25")
      leave_remember_on(cable)
    end)
    assert.equal(1, cost_of_modes(display, cable))
  end)

  it("is turned off again if the cable was pulled before the command arrived", function()
    local display, cable = open("GLT240128")
    cost_of_modes(display, cable)
    replug(cable, leave_remember_on)
    local lost = false
    cable:once("to_display", function(bytes)
      lost = bytes:find(OFF, 1, true) ~= nil
      return lost and "" or nil
    end)
    display:auto_scroll_off()
    assert(cable.clock:run_until(function() return lost end, 100))
    replug(cable)
    assert.equal(1, cost_of_modes(display, cable))
  end)
end)

describe("an app that sets modes through app.display", function()
  local source = apps.HEADER .. [[
    return ui.app {
      on_start = function(_, app) app:every(1000, function() app.display:auto_scroll_off() end) end,
      screens = { only = function() return ui.screen { "Pump", backlight = 200 } end },
    }]]

  for _, unit in ipairs { { "GLT240128", "8.6" }, { "GLT240128", "7.0" }, { "MOS-AL204" }, { "LK204-25" } } do
    local name, firmware = table.unpack(unit)
    it(("stops writing to a %s %s that had Remember on"):format(name, firmware or ""), function()
      local app = scratch.folder { ["main.lua"] = source }
      local panel <close> = testing.launch(app, { model = name, firmware = firmware })
      local emulator = panel.emulator
      emulator:inject("unplug", "data")
      emulator:inject("replug")
      emulator:write("\254\147\1")
      panel:advance(10000)
      local before = emulator:status().flash_writes
      panel:advance(120000)
      assert.equal(before, emulator:status().flash_writes)
    end)
  end
end)

describe("a program that finds Remember on", function()
  local function writes_of_show(...)
    local emulator = emulators.new("LK204-25")
    local port = assert(pty.serve(emulator))
    emulator:write("\254\147\1")
    local child = process.run { "show", "Hello", "--device", port.path, ... }
    port.drain()
    port.close()
    local count = emulator:status().flash_writes
    emulator:close()
    assert.equal(0, child.status, child.stderr)
    return count
  end

  it("turns it off before it sets the modes of the keys", function()
    assert.equal(0, writes_of_show("--progress", "-"))
  end)

  it("turns it off even for one picture, where that costs nothing", function()
    assert.equal(0, writes_of_show())
  end)
end)

describe("Remember", function()
  it("stays on when the program itself turns it on", function()
    local display, cable = open("MOS-AL204")
    display:set_remember(true)
    assert.equal(5, cost_of_modes(display, cable))
    display:set_remember(false)
    assert.equal(0, cost_of_modes(display, cable))
  end)

  it("is left alone for a short script, which would otherwise cost a write at every run", function()
    local display, cable = wire.open("GLT240128")
    assert.equal(0, cost_of_modes(display, cable))
  end)
end)
