local certificates = require "support.certificates"
local clock = require("perilune.clock").real()
local file = require "perilune.util.file"
local http = require "perilune.http"
local log = require "perilune.util.log"
local mosquitto = require "support.mosquitto"
local mqtt = require "perilune.mqtt"
local process = require "perilune.process"
local scratch = require "support.scratch"
local scripts = require "support.scripts"
local uv = require "perilune.util.loop"

local function await(done) assert(clock:run_until(done, 60000), "it never happened") end

describe("mqtt, with Mosquitto", function()
  if not mosquitto.present() then return pending("needs Debian's mosquitto; see tests/peers") end
  local logged, brokers

  local function connect(url, options)
    table.insert(brokers, mqtt.connect(url, options))
    return brokers[#brokers]
  end

  local function problem_of(broker)
    await(function() return broker.problem or broker.connected end)
    broker:close(1)
    return broker.problem
  end

  local function collect(broker, filter)
    local messages = {}
    local cancel = broker:subscribe(filter, function(payload, topic)
      table.insert(messages, topic .. " " .. payload)
    end)
    return messages, cancel
  end

  before_each(function()
    logged, brokers = {}, {}
    log.redirect(function(line) table.insert(logged, line) end)
  end)

  after_each(function()
    for _, broker in ipairs(brokers) do broker:close(1) end
    log.redirect(nil)
  end)

  it("receives retained and new messages through wildcards, until it unsubscribes", function()
    local server <close> = mosquitto.start()
    server:publish("home/hall/power", "12", "-r")
    local broker = connect(server.url)
    assert.is_false(broker.connected)
    local power, cancel = collect(broker, "home/+/power")
    local garden = collect(broker, "garden/#")
    server:publish("garden", "first", "-r")
    await(function() return garden[1] end)
    server:publish("home/hall/light", "on")
    server:publish("home/loft/power", "é")
    await(function() return power[2] end)
    cancel()
    server:publish("home/loft/power", "late")
    server:publish("garden/a/b", "last")
    await(function() return garden[2] end)
    assert.same({ "home/hall/power 12", "home/loft/power é" }, power)
    assert.same({ "garden first", "garden/a/b last" }, garden)
    assert.same({}, logged)
  end)

  it("publishes what it was given before it connected, and retains on request", function()
    local server <close> = mosquitto.start()
    local early = server:watch("#")
    local broker = connect(server.url)
    broker:publish("a", 1)
    broker:publish("b", "kept", { retain = true, qos = 1 })
    assert.is_true(broker:close(60000))
    early:await("b")
    assert.same({ "a 1", "b kept" }, early:messages())
    local late = server:watch("#")
    late:await("b")
    assert.same({ "b kept" }, late:messages())
    assert.same({ nil, "the connection is closed" }, { broker:publish("a", "x") })
  end)

  for _, tls in ipairs { false, "good" } do
    local options = { ca_file = tls and certificates.path("ca.pem") }
    local over = tls and " over TLS" or ""

    it("carries a burst of any bytes in order" .. over, function()
      local server <close> = mosquitto.start { tls = tls }
      local broker = connect(server.url, options)
      local received, sent = collect(broker, "t"), {}
      for index = 1, 600 do
        local payload = index == 300 and ("\0\255"):rep(1 << 19) or index .. "\0"
        sent[index] = "t " .. payload
        broker:publish("t", payload, { qos = index > 250 and 1 or 0 })
      end
      await(function() return #received == #sent end)
      assert.is_true(table.concat(sent) == table.concat(received))
    end)

    it("comes back after a restart, subscribes again and sends its queue" .. over, function()
      local server <close> = mosquitto.start { tls = tls }
      local changes = {}
      local broker = connect(server.url, {
        ca_file = options.ca_file, on_change = function(connected) table.insert(changes, connected) end,
      })
      local received = collect(broker, "t")
      await(function() return broker.connected end)
      server.child:kill("sigstop")
      broker:publish("t", "unconfirmed", { qos = 1 })
      server:stop()
      await(function() return not broker.connected end)
      broker:publish("t", "queued")
      server:start()
      await(function() return received[2] end)
      table.sort(received)
      assert.same({ "t queued", "t unconfirmed" }, received)
      assert.same({ true, false, true }, changes)
      assert.matches("lost the connection", logged[1])
      assert.equal(server.url .. ": connected", logged[#logged])
    end)
  end

  it("is not disturbed by an HTTPS request that failed", function()
    local server <close> = mosquitto.start { tls = "good" }
    local broker = connect(server.url, { ca_file = certificates.path("ca.pem") })
    local received = collect(broker, "t")
    await(function() return broker.connected end)
    for count = 1, 3 do
      assert.is_nil(http.request { server.url:gsub("mqtts", "https"), ca_file = "absent.pem" })
      broker:publish("t", ("x"):rep(3 << 20))
      await(function() return received[count] or logged[1] end)
    end
    assert.same({}, logged)
  end)

  it("logs in, and keeps the password out of the log", function()
    local server <close> = mosquitto.start { login = { "panel", "s3cret@/" } }
    assert.is_nil(problem_of(connect(server.url, { username = "panel", password = "s3cret@/" })))
    assert.is_nil(problem_of(connect((server.url:gsub("//", "//panel:s3cret%%40%%2f@")))))
    assert.matches("not authorised", problem_of(connect((server.url:gsub("//", "//panel:s3cret@")))))
    assert.matches("trying: the broker refused the connection: not authorised", logged[1])
    assert.not_matches("s3cret", table.concat(logged))
  end)

  it("refuses a certificate that is unknown, expired or for another name", function()
    local ca_file = certificates.path("ca.pem")
    for name, case in pairs {
      good = { "not trusted" }, expired = { "expired", ca_file }, other_name = { "another name", ca_file },
    } do
      local server <close> = mosquitto.start { tls = name }
      assert.matches(case[1], problem_of(connect(server.url, { ca_file = case[2] })))
      assert.matches("cannot read the ca_file", problem_of(connect(server.url, { ca_file = "absent.pem" })))
    end
  end)

  it("trusts the system's authorities, from a hashed folder or from a bundle", function()
    local server <close> = mosquitto.start { tls = "good" }
    local ca_file = certificates.path("ca.pem")
    local folder = scratch.folder { ["ca.pem"] = file.read(ca_file) }
    assert.equal(0, process.run { "openssl", "rehash", folder }.status)
    for name, path in pairs { SSL_CERT_DIR = folder, SSL_CERT_FILE = ca_file } do
      local script = scripts.run([[
        local url, name, path = ...
        require("luv").os_setenv(name, path)
        mqtt.connect(url):publish("t", "x")
      ]], server.url, name, path)
      assert.equal(0, script.status, script.stderr)
    end
  end)

  it("gives up an attempt on a server that hangs up in the TLS handshake", function()
    local listener = uv.new_tcp()
    assert(listener:bind("127.0.0.1", 0))
    listener:listen(1, function()
      local socket = uv.new_tcp()
      listener:accept(socket)
      socket:close()
    end)
    local url = "mqtts://127.0.0.1:" .. listener:getsockname().port
    local problem = problem_of(connect(url, { ca_file = certificates.path("ca.pem") }))
    listener:close()
    assert.is_string(problem)
    assert.not_matches("did not answer", problem)
  end)

  it("has its will published when it dies, but not when its script ends", function()
    local server <close> = mosquitto.start()
    local watcher = server:watch("#")
    local source = [[
      local url, name = ...
      local broker = mqtt.connect(url, { will = { topic = name, payload = "gone", qos = 1 } })
      broker:publish(name, "here")
    ]]
    assert.equal(0, scripts.run(source, server.url, "tidy").status)
    local doomed = scripts.start(source .. "perilune.run()", server.url, "doomed")
    watcher:await("doomed", "here")
    doomed:stop("sigkill")
    watcher:await("doomed", "gone")
    assert.same({ "tidy here", "doomed here", "doomed gone" }, watcher:messages())
  end)

  it("leaves no socket to the programs that are run", function()
    local server <close> = mosquitto.start()
    local script = scripts.run([[
      local function sockets_of_a_child()
        return select(2, process.run { "ls", "-l", "/proc/self/fd" }.output:gsub("socket:", ""))
      end
      local before = sockets_of_a_child()
      local broker = mqtt.connect(...)
      clock:run_until(function() return broker.connected end)
      assert(sockets_of_a_child() <= before, "a socket was inherited")
    ]], server.url)
    assert.equal(0, script.status, script.stderr)
  end)

  it("fails a script whose messages could not be delivered", function()
    local script = scripts.run('mqtt.connect(...):publish("t", "x")', mosquitto.new().url)
    assert.equal(1, script.status)
    assert.matches("not delivered: connection refused", script.stderr)
  end)

  it("checks a certificate against the name, and waits for no lookup", function()
    local server <close> = mosquitto.start { tls = "good" }
    local script = scripts.run([[
      local port, ca_file = ...
      local stuck = mqtt.connect("mqtt://after-600000.test:" .. port)
      local named = mqtt.connect("mqtts://after-0.test:" .. port, { ca_file = ca_file })
      -- libmosquitto leaks a few bytes, once, if its first two TLS connections begin together.
      clock:run_until(function() return named.connected end)
      local misnamed = mqtt.connect("mqtts://after-1.test:" .. port, { ca_file = ca_file })
      local unknown = mqtt.connect("mqtt://absent.test:" .. port)
      clock:run_until(function() return named.connected and misnamed.problem and unknown.problem end)
      print(stuck.connected, misnamed.problem, unknown.problem)
    ]], server.url:match("%d+$"), certificates.path("ca.pem"))
    assert.equal(0, script.status, script.stderr)
    assert.equal("false\tits certificate is for another name\tname or service not known\n", script.stdout)
  end)
end)
