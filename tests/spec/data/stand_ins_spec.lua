local apps = require "support.apps"
local testing = require "perilune.testing"

local MODULES = 'local http, mqtt, process = require "perilune.http", require "perilune.mqtt", '
  .. 'require "perilune.process" '

--- An app that runs `code` as it starts, and shows `state.text`.
local function launch(code, options)
  return apps.launch(MODULES .. "return ui.app { state = { text = 'waiting' }, "
    .. "on_start = function(state, app) " .. code .. " end, "
    .. "screens = { home = function(state) return ui.screen { ui.label { state.text, wrap = true } } end } }",
    options)
end

describe("a stand-in for http", function()
  local ASK = [[
    local reply, message = http.request { "https://api.test/pin", json = { pin = "12" }, timeout = 3000 }
    state.text = message or reply.status .. " " .. reply.json.id
  ]]

  it("sees the request, and answers after its delay", function()
    local seen
    local panel <close> = launch(ASK, { http = function(request)
      seen = request
      return { status = 201, json = { id = 10 }, delay = 2000 }
    end })
    assert.same({ "POST", "https://api.test/pin", { pin = "12" } }, { seen.method, seen.url, seen.json })
    assert.matches("waiting", panel:advance(1000):text())
    assert.matches("201 10", panel:advance(1000):text())
  end)

  it("can be too slow, or fail", function()
    local slow <close> = launch(ASK, { http = function() return { delay = 3001 } end })
    assert.equal("api.test: timed out after 3000 ms", slow:advance(5000).state.text)
    local down <close> = launch(ASK, { http = function() return nil, "refused" end })
    assert.equal("api.test: refused", down.state.text)
  end)

  it("refuses a misspelt reply", function()
    local message = apps.failure(launch, ASK, { http = function() return { staus = 200 } end })
    assert.matches("did you mean 'status'", message)
  end)
end)

describe("a stand-in for process", function()
  it("sees the command, and gives a result or a failure", function()
    local panel <close> = launch([[
      state.result = process.run { "df", 1, input = "in" }
      state.text = select(2, process.run { "zpool" })
    ]], { process = function(program)
      if program[1] ~= "df" then return nil, "not installed" end
      return { output = "\27[1m" .. program[2] .. program.input, errors = "oh", status = 2 }
    end })
    assert.same({ output = "1in", errors = "oh", status = 2 }, panel.state.result)
    assert.equal("cannot run zpool: not installed", panel.state.text)
  end)

  it("can keep running, until it exits or the app stops", function()
    local programs = {}
    local panel = launch([[
      while true do
        state.status = process.run { "tail", on_line = function(line) state.text = line end }.status
      end
    ]], { process = function(program)
      table.insert(programs, program)
      return { output = "first\n", keep_running = true }
    end })
    assert.matches("first", panel:text())
    programs[1]:write("second\n")
    assert.matches("second", panel:text())
    programs[1]:exit(4)
    assert.equal(4, panel:advance(0).state.status)
    assert.is_false(programs[2].ended)
    panel:close()
    assert.is_true(programs[2].ended)
  end)
end)

describe("a stand-in broker", function()
  local CONNECT = [[
    local broker = mqtt.connect("mqtt://broker.test", { will = { topic = "door", payload = "gone" } })
    state.get = function() return broker end
    broker:subscribe("room/+", function(payload, topic) state.text = topic .. "=" .. payload end)
  ]]

  it("delivers retained and new messages, and records what the app publishes", function()
    local broker = testing.broker()
    broker:publish("room/a", 1, { retain = true })
    local panel <close> = launch(CONNECT .. 'broker:publish("up", 7, { retain = true })', { mqtt = broker })
    assert.matches("room/a=1", panel:text())
    broker:publish("room/b", "2")
    broker:publish("hall/b", "3")
    assert.matches("room/b=2", panel:text())
    assert.same({ { topic = "up", payload = "7", qos = 0, retain = true } }, broker.messages)
    assert.equal("7", broker.retained.up)
  end)

  it("can go away, while the app keeps only its newest messages and logs that once", function()
    local broker = testing.broker()
    local panel <close> = launch(CONNECT, { mqtt = broker })
    local client = panel.state.get()
    broker:stop()
    panel:advance(0)
    assert.same({ false, "gone" }, { client.connected, broker.messages[1].payload })
    for number = 1, 10500 do client:publish("n", number) end
    panel:advance(600000)
    broker:start()
    panel:advance(30000)
    assert.same({ 10001, "501", "10500" },
      { #broker.messages, broker.messages[2].payload, broker.messages[10001].payload })
    assert.equal(4, #panel.log, table.concat(panel.log, "\n"))
    broker:publish("room/c", "back")
    assert.matches("room/c=back", panel:text())
  end)

  it("bounds the queue in bytes too, and refuses what could never be sent", function()
    local broker = testing.broker()
    broker:stop()
    local panel <close> = launch(CONNECT, { mqtt = broker })
    local client = panel.state.get()
    for _ = 1, 10 do client:publish("n", ("x"):rep(1000000)) end
    assert.same({ nil, "the message is larger than 4 MB" }, { client:publish("n", ("x"):rep(4 << 20)) })
    assert.matches("only for subscribing", select(2, client:publish("room/+", "x")))
    assert.matches("control character", select(2, client:publish("a\0b", "x")))
    broker:start()
    panel:advance(30000)
    assert.equal(4, #broker.messages)
  end)
end)
