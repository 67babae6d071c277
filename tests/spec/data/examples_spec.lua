-- The example apps against real servers and programs. Their own specs use stand-ins.
local file = require "perilune.util.file"
local mosquitto = require "support.mosquitto"
local process = require "support.process"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local PATIENCE = process.PATIENCE

describe("with the real thing,", function()
  it("the time clock clocks a person in and out on its example server", function()
    local server = process.start { program = "python3", "apps/timeclock/server.py", 0 }
    finally(function() server:stop("sigkill") end)
    local url = server:await_output("http://%S+\n").stdout:match("http://%S+")
    local panel <close> = testing.launch("apps/timeclock", { state = { url = url } })
    panel:tap("9"):tap("9"):tap("9"):tap("9"):wait_for("Wrong PIN", PATIENCE):tap("OK")
    panel:tap("2"):tap("5"):tap("8"):tap("0"):wait_for("Night shift", PATIENCE)
    panel:tap("Clock in"):wait_for("Clock out", PATIENCE):tap("Clock out"):wait_for("Clock in", PATIENCE)
    assert.matches("Shift 1\n", panel:tap("My shifts"):tap("0:00"):text())
  end)

  it("the server's panel lists the mounted disks, and follows a file", function()
    local path = scratch.folder { log = "\27[31mfirst\27[0m line\n" } .. "/log"
    local panel <close> = testing.launch("apps/server", { screen = "log", state = { log_file = path } })
    panel:wait_for("first line", PATIENCE)
    assert(io.open(path, "a")):write("second line\n"):close()
    panel:wait_for("second line", PATIENCE)
    panel:wait_for(function() return panel.state.disks[1] or panel.state.disk_problem end, PATIENCE)
    assert.is_false(panel.state.disk_problem)
    assert.matches(" " .. panel.state.disks[1][1] .. " ", assert(file.read("/proc/mounts")), 1, true)
  end)

  it("the home panel shows and switches what is on Mosquitto", function()
    if not mosquitto.present() then return pending("needs Debian's mosquitto; see tests/peers") end
    local server <close> = mosquitto.start()
    local watcher = server:watch("#")
    server:publish("home/kitchen/power", "1800", "-r")
    local panel <close> = testing.launch("apps/home", { state = { url = server.url } })
    panel:wait_for("1800", PATIENCE):tap("Lights"):tap("Porch")
    watcher:await("home/porch/light", "on")
    panel:wait_for(function() return panel.state.lights.porch end, PATIENCE)
  end)
end)
