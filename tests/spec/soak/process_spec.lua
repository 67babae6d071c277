-- `perilune run` with nobody to restart it, on pseudo-terminals and loopback sockets.
local apps = require "support.apps"
local emulators = require "perilune.emulator"
local file = require "perilune.util.file"
local perilune = require "perilune"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local servers = require "support.servers"
local uv = require "perilune.util.loop"

local PUMP = apps.HEADER .. [[return ui.app { state = { stops = 0 }, persist = { "stops" },
  on_stop = function(state) state.stops = state.stops + 1 end,
  screens = { only = function() return ui.screen { "Pump running", outputs = { true } } end } }]]

describe("perilune run", function()
  local folder, path, child, closers

  local function new_unit(name, firmware, options)
    local unit = emulators.new(perilune.model(name, firmware), options)
    table.insert(closers, function() unit:close() end)
    return unit
  end

  local function serve(unit, link)
    local port = assert(pty.serve(unit, link))
    table.insert(closers, 1, port.close)
    return port
  end

  local function start(device, ...)
    child = process.start { "run", folder, "--state", folder .. "/state.json", "--device", device, ... }
  end

  local function await_app_on(unit)
    child:await(function() return unit:text():find("Pump running") and unit:status().outputs[1] end)
  end

  local function times_logged(text) return select(2, child.stderr:gsub(text, "")) end

  local function assert_stops_well()
    assert.equal(0, child:stop().status, child.stderr)
    assert.matches('"stops": 1', file.read(folder .. "/state.json"))
  end

  before_each(function()
    folder, closers = scratch.folder { ["main.lua"] = PUMP }, {}
    path = scratch.folder() .. "/lcd"
  end)
  after_each(function()
    child:stop("sigkill")
    for _, close in ipairs(closers) do close() end
  end)

  it("waits for a late display, outlives its unplugging, and says so once", function()
    local unit = new_unit("GLT240128")
    start(path, "--wait")
    child:await_output("waiting for the display")
    local port = serve(unit, path)
    await_app_on(unit)
    port.close()
    unit:power_cycle()
    child:await_output("lost the display")
    serve(unit, path)
    await_app_on(unit)
    assert_stops_well()
    -- Flash writes are counted in unattended_spec.lua. Here the font may still be on its way at any moment.
    assert.same({ 1, 1 }, { times_logged("lost the display"), times_logged("display is back") })
  end)

  it("follows a path that now points to another display", function()
    local first, second = new_unit("VK204-25"), new_unit("GLK19264A-7T-1U")
    serve(first, path)
    start(path)
    await_app_on(first)
    serve(second, path .. ".new")
    assert(uv.fs_rename(path .. ".new", path))
    await_app_on(second)
    child:await_output("now leads to another device.*is back: GLK19264A")
  end)

  it("outlives a serial server that goes away", function()
    local unit = new_unit("VK204-25")
    local port, stop = servers.serve_tcp(unit)
    start("tcp://127.0.0.1:" .. port)
    await_app_on(unit)
    stop()
    unit:power_cycle()
    child:await_output("lost the display")
    table.insert(closers, 1, (select(2, servers.serve_tcp(unit, port))))
    await_app_on(unit)
    assert_stops_well()
    assert.equal(1, times_logged("lost the display"))
  end)

  it("refuses a second Perilune, which sends nothing", function()
    local unit = new_unit("VK204-25")
    serve(unit, path)
    start(path)
    await_app_on(unit)
    local second = process.run { "run", "apps/boiler", "--device", path }
    assert.equal(1, second.status)
    assert.matches("is busy: another program, perhaps another Perilune", second.stderr)
    assert.matches("^Pump running%s*$", unit:text())
  end)

  for _, firmware in ipairs { "8.6", "7.0" } do
    it("stops in the middle of an upload and leaves a clear screen, on firmware " .. firmware, function()
      local unit = new_unit("GLT240128", firmware, { paced = true })
      serve(unit, path)
      start(path)
      child:await(function() return unit:status().received > 700 end)
      assert_stops_well()
      assert(unit:status().received < 3000, "it finished the upload first")
      child:await(function() return not unit:canvas():art():find("#") end)
    end)
  end

  for name, present in pairs { ["with a display"] = true, ["waiting for one"] = false } do
    it("stops while a request of the app's is blocked for good, " .. name, function()
      assert(os.execute(("mkfifo '%s/fifo'"):format(folder)))
      local request = ("require('luv').fs_open(%q, 'r', 0, print) return ui.app"):format(folder .. "/fifo")
      assert(file.write(folder .. "/main.lua", (PUMP:gsub("return ui.app", request))))
      local unit = new_unit("VK204-25")
      if present then serve(unit, path) end
      start(path, "--wait")
      if present then await_app_on(unit) else child:await_output("waiting for the display") end
      assert.equal(0, child:stop().status, child.stderr)
    end)
  end

  for _, trouble in ipairs { "has no power", "is unplugged" } do
    it("stops well while the display " .. trouble, function()
      local unit = new_unit("GLT240128")
      local port = serve(unit, path)
      start(path)
      await_app_on(unit)
      if trouble == "has no power" then unit:power(false) else port.close() end
      assert_stops_well()
    end)
  end
end)
