local clocks = require "perilune.clock"
local process = require "support.process"
local scratch = require "support.scratch"
local service = require "perilune.cli.systemd"
local uv = require "perilune.util.loop"

local APP = [[
local ui = require "perilune.ui"
return ui.app {
  on_start = function() print("children see", os.getenv("NOTIFY_SOCKET")) end,
  screens = { home = function() return ui.screen { ui.label "Open" } end },
}]]

describe("a service under systemd", function()
  local folder, children

  local function start(how)
    how.cwd = folder
    table.insert(children, process.start(how))
    return children[#children]
  end

  --- Stands in for systemd; what it is told is its standard output.
  local function listen(address)
    return start { program = "socat", "-d", "-d", "-u", address or "UNIX-RECV:notify", "-" }
      :await_output("starting data transfer loop")
  end

  local function plug_in()
    return start { "sim", "--pty", "port", "--model", "VK204-25", "-o", "screen.txt" }
      :await(function() return uv.fs_stat(folder .. "/port") end)
  end

  local function run(settings)
    settings.NOTIFY_SOCKET = settings.NOTIFY_SOCKET or "notify"
    return start { "run", ".", "--device", "port", "--wait", env = settings }
  end

  before_each(function() folder, children = scratch.folder { ["main.lua"] = APP }, {} end)

  after_each(function()
    for index = #children, 1, -1 do children[index]:stop() end
  end)

  it("is ready once its screen is on the display", function()
    local systemd, display = listen(), plug_in()
    local app = run {}
    systemd:await_output("READY=1\nSTATUS=running on VK204%-25 [^\n]* on port\n")
    display:stop()
    assert.matches("Open", require("perilune.util.file").read(folder .. "/screen.txt"))
    assert.not_matches("WATCHDOG", systemd.stdout)
    app:await_output("children see\tnil")
  end)

  it("does not hold up the boot for a display that is missing, and says when it comes and goes", function()
    local systemd = listen()
    local app = run { WATCHDOG_USEC = "40000" }
    systemd:await_output("READY=1\nSTATUS=waiting for the display: .*WATCHDOG=1.*WATCHDOG=1")
    local display = plug_in()
    systemd:await_output("STATUS=running.*WATCHDOG=1")
    display:stop()
    systemd:await_output("STATUS=running.*STATUS=waiting")
    plug_in()
    systemd:await_output("STATUS=running.*STATUS=waiting.*STATUS=running")
    assert.equal(0, app:stop().status)
    systemd:await_output("STOPPING=1")
  end)

  it("says when its screen or a save fails, in one printable line, and when that is over", function()
    local function save(source) assert(require("perilune.util.file").write(folder .. "/main.lua", source)) end
    save((APP:gsub('ui.label "Open"', [[error("no\27[2J\155\nMAINPID=1")]])))
    local systemd = listen()
    plug_in()
    run {}
    systemd:await_output("STATUS=.-\n")
    assert.matches("STATUS=the screen cannot be drawn: [^\n]*main.lua:4: no\\027%[2J\\155\n", systemd.stdout)
    assert.not_matches("running", systemd.stdout)
    assert.not_matches("MAINPID", systemd.stdout)
    save(APP)
    systemd:await_output("STATUS=running")
    save("if")
    systemd:await_output("STATUS=the new files cannot be loaded: [^\n]*main.lua:1:")
  end)

  it("is never ready if its app does not load", function()
    assert(require("perilune.util.file").write(folder .. "/main.lua", "return nonsense("))
    local systemd = listen()
    assert.equal(1, run {}:wait().status)
    assert.not_matches("READY", systemd:await_output("STOPPING=1").stdout)
  end)

  it("reaches a socket with an abstract name", function()
    local name = ("perilune-spec-%d"):format(uv.os_getpid())
    local systemd = listen("ABSTRACT-RECV:" .. name)
    run { NOTIFY_SOCKET = "@" .. name }
    systemd:await_output("READY=1")
  end)

  it("says once that the socket is gone, and carries on", function()
    plug_in()
    local app = run { NOTIFY_SOCKET = "gone", WATCHDOG_USEC = "2000" }:await_output("children see")
    assert.equal(0, app:stop().status)
    assert.equal(1, select(2, app.stderr:gsub("cannot notify systemd at gone: No such file", "")))
  end)

  describe("with a watchdog", function()
    local core, sent = require "perilune.core.service", nil

    local function feedings_in_a_minute(settings)
      local clock, send = clocks.virtual(), core.send
      settings.NOTIFY_SOCKET, sent = folder .. "/notify", 0
      for name, value in pairs(settings) do uv.os_setenv(name, value) end
      function core.send(_, message)
        sent = sent + (message == "WATCHDOG=1\n" and 1 or 0)
        return true
      end
      do
        local _ <close> = service.start(clock, error)
        clock:advance(59999)
      end
      clock:advance(60000)
      core.send = send
      return sent
    end

    it("feeds it at half its period, until it stops", function()
      assert.equal(4, feedings_in_a_minute { WATCHDOG_USEC = "30000000" })
    end)

    it("leaves alone one that is another process's, or is no number", function()
      assert.equal(0, feedings_in_a_minute { WATCHDOG_USEC = "30000000", WATCHDOG_PID = "1" })
      assert.equal(0, feedings_in_a_minute { WATCHDOG_USEC = "soon" })
    end)
  end)

  it("refuses a socket's name that cannot fit", function()
    local ok, reason = require("perilune.core.service").send(folder .. ("/long"):rep(40), "")
    assert.is_nil(ok)
    assert.matches("too long", reason)
  end)
end)
