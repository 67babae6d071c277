-- perilune serve as a process, with sockets.
local file = require "perilune.util.file"
local lcdproc = require "support.lcdproc"
local listener = require "perilune.lcdproc.listener"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local SCREEN = "hello\nscreen_add s\nscreen_set s -heartbeat off\nwidget_add s w string\n"

local function has_ipv6()
  local socket = uv.new_tcp()
  local works = socket:bind("::1", 0) and socket:getsockname()
  socket:close()
  return works
end

describe("perilune serve", function()
  it("greets, keeps a line that comes in pieces, sends keys, and tidies up when it is stopped", function()
    local served <close> = lcdproc.serve("VK204-25", "--hello", "Ready")
    served:await_screen("Ready")
    local client = served:connect()
    client.send(SCREEN .. "client_add_key Up\noutput 1\nwidget_set s w 1 1 {in two")
    local greeting = client.await("listen s"):match("[^\n]*")
    assert.equal("connect LCDproc 0.5.9 protocol 0.3 lcd wid 20 hgt 4 cellwid 5 cellhgt 8", greeting)
    client.send(" pieces}\r\n")
    served:await_screen("in two pieces")
    served:press("B")
    assert.not_matches("huh", client.await("key Up\n"))
    assert.is_true(served.emulator:status().outputs[1])

    assert.same({ 0, "" }, { served.child:stop().status, served.child.stdout })
    served:await_screen("^%s*$")
    assert.is_false(served.emulator:status().outputs[1])
  end)

  it("answers every line of a client that has finished sending, and then forgets it", function()
    local served <close> = lcdproc.serve("VK204-25")
    local client = served:connect()
    client.send(SCREEN .. ("noop\n"):rep(5000) .. ("x"):rep(9000) .. "\noutput 2\n")
    client.socket:shutdown()
    served.child:await(function() return client.closed end, "the end of the replies")
    assert.equal(5000, select(2, client.heard:gsub("noop complete\n", "")))
    assert.matches("huh%? Line is longer than 8192 bytes\nsuccess\n", client.heard)
    served:await_screen("Clients: 0")
  end)

  it("serves one client in the middle of another's flood", function()
    local served <close> = lcdproc.serve("VK204-25")
    local flooder, polite = served:connect(), served:connect()
    for _, client in ipairs { flooder, polite } do
      client.send("hello\n")
      client.await("^connect")
    end
    -- Both claim one key, and both claims are waiting when the server continues.
    local claim = "client_add_key -exclusively K\nnoop\n"
    served.child:kill("sigstop")
    flooder.send(("x\n"):rep(15000) .. claim)
    polite.send(claim)
    served.child:kill("sigcont")
    assert.not_matches("Could not reserve", polite.await("noop complete"))
    flooder.await("Could not reserve")
  end)

  it("closes a client that never reads, and serves the others", function()
    local served <close> = lcdproc.serve("VK204-25")
    local polite = served:connect()
    polite.send(SCREEN)
    served:connect({ deaf = true }).send(("test_func " .. ("x"):rep(4000) .. "\n"):rep(5000))
    served.child:await_output("closing a client that does not read")
    polite.send("widget_set s w 1 1 {still served}\n")
    served:await_screen("still served")
  end)

  it("takes only so many clients, and those that never said hello make room", function()
    local served <close> = lcdproc.serve("VK204-25")
    local silent = served:connect()
    local clients = {}
    for index = 1, listener.MOST_CLIENTS do
      clients[index] = served:connect()
      clients[index].send("hello\n")
    end
    for _, client in ipairs(clients) do client.await("^connect") end
    served.child:await(function() return silent.closed end, "the silent client to be closed")
    served:connect().await("^huh%? Too many clients")
  end)

  it("runs nothing that a web page posts to it", function()
    local served <close> = lcdproc.serve("VK204-25")
    local browser = served:connect()
    browser.send("POST / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\nhello\noutput on\n")
    served.child:await(function() return browser.closed end, "the connection to be closed")
    assert.not_matches("connect", browser.heard)
  end)

  it("listens on IPv6 too if it is asked to", function()
    if not has_ipv6() then return pending("this machine has no IPv6 loopback") end
    local served <close> = lcdproc.serve("VK204-25", "--listen", "[::1]:0")
    local announcement = "on %[::1%]:(%d+)\n"
    local port = served.child:await_output(announcement).stderr:match(announcement)
    local client = served:connect { host = "::1", port = tonumber(port) }
    client.send("hello\n")
    client.await("^connect LCDproc")
    assert.not_matches("no login", served.child.stderr)
  end)

  it("says that a port is taken, and what is wrong with its options", function()
    local served <close> = lcdproc.serve("VK204-25")
    local taken = process.run { "serve", "--listen", "127.0.0.1:" .. served.port }
    assert.equal(1, taken.status)
    assert.matches("cannot listen on 127.0.0.1:%d+: another program is using it", taken.stderr)
    for expected, arguments in pairs {
      ["does not fit on this display; try 20x4"] = { "--model", "VK204-25", "--size", "40x4" },
      ["as in A=Up"] = { "--key", "Up" },
      ["remove APP"] = { "/srv/panel" },
    } do
      local result = process.run { "serve", "--listen", "127.0.0.1:0", table.unpack(arguments) }
      assert.equal(2, result.status)
      assert.matches(expected, result.stderr)
    end
  end)
end)

describe("the service unit", function()
  --- The arguments of ExecStart. As in systemd, ${NAME} is one argument and $NAME is split at spaces.
  local function arguments_for(settings)
    local unit, arguments = assert(file.read("packaging/perilune@.service")), {}
    for name, default in unit:match("\nEnvironment=([^\n]*)"):gmatch("(%u+)=(%S*)") do
      settings[name] = settings[name] or default
    end
    for word in unit:match("\nExecStart=%S+([^\n]*)"):gmatch("%S+") do
      local split = word:match("^%$(%u+)$")
      for part in (settings[split] or ""):gmatch("%S+") do table.insert(arguments, part) end
      if not split then
        table.insert(arguments, (word:gsub("%${(%u+)}", function(name) return settings[name] or "" end)))
      end
    end
    return arguments
  end

  it("runs an app by default, whatever its path", function()
    assert.same({ "run", "/srv/my panel", "--device", "auto", "--wait", "--baud", "9600" },
      arguments_for { APP = "/srv/my panel", OPTIONS = "--baud 9600" })
  end)

  it("runs the server, which waits for its display", function()
    local device = scratch.folder() .. "/display"
    local server = process.start(arguments_for { COMMAND = "serve", DEVICE = device, OPTIONS = "--listen 0" })
    server:await_output("waiting for the display")
    local display = process.start { "sim", "--model", "VK204-25", "--pty", device }
    finally(function() display:stop() end)
    assert.equal(0, server:await_output("listening for LCDproc clients on 127.0.0.1"):stop().status)
  end)
end)
