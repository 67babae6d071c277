local clients = require "perilune.data.mqtt_client"
local clocks = require "perilune.clock"
local mqtt = require "perilune.mqtt"
local topics = require "perilune.data.mqtt_topic"
local urls = require "perilune.data.mqtt_url"

describe("an MQTT filter", function()
  it("matches as the standard's examples say", function()
    for _, case in ipairs {
      { "sport/tennis/#", "sport/tennis", true }, { "sport/tennis/#", "sport/tennis/a/b", true },
      { "sport/+", "sport", false }, { "sport/+", "sport/", true }, { "sport/+", "sport/a/b", false },
      { "+/+", "/finance", true }, { "+", "/finance", false }, { "a.b", "axb", false },
      { "#", "$SYS/load", false }, { "+/load", "$SYS/load", false }, { "$SYS/#", "$SYS/load", true },
      { "$share/group/a/+", "a/b", true },
    } do
      assert.equal(case[3], topics.matches(case[1], case[2]), case[1] .. " on " .. case[2])
    end
  end)

  it("has its wildcards as whole levels", function()
    for _, filter in ipairs { "", "a#", "a/#/b", "a+/b", "+a", "a\n", "\255" } do
      assert.is_string(topics.filter_problem(filter), filter)
    end
    for _, filter in ipairs { "#", "+", "+/+/#", "/", "küche/+" } do
      assert.is_nil(topics.filter_problem(filter))
    end
  end)
end)

describe("a broker's URL", function()
  it("has the usual ports, and may hold an IPv6 address and a login", function()
    assert.same({ host = "a.test", port = 1883, tls = false, name = "mqtt://a.test" },
      urls.parse("mqtt://a.test/"))
    assert.same({
      host = "::1", port = 8883, tls = true, name = "mqtts://[::1]", username = "me", password = "a:@",
    }, urls.parse("MQTTS://me:a:%40@[::1]"))
  end)

  it("is refused, like wrong options, without being repeated", function()
    for _, case in ipairs {
      { "must be mqtt://", "secret.test" }, { "must be mqtt://", "http://secret.test" },
      { "must be mqtt://", "mqtt://me:secret@a.test:0" }, { "must be mqtt://", "mqtt://a.test/secret" },
      { "must be mqtts://", "mqtt://127.0.0.1", { ca_file = "secret" } },
      { "needs a username", "mqtt://127.0.0.1", { password = "secret" } },
      { "did you mean 'password'", "mqtt://127.0.0.1", { pasword = "secret" } },
      { "a topic and a payload", "mqtt://127.0.0.1", { will = { "secret" } } },
      { "qos must be 0 or 1", "mqtt://127.0.0.1", { will = { topic = "a", payload = "", qos = 2 } } },
    } do
      -- Should a check be missing, the attempt goes no further than this stand-in.
      package.loaded["perilune.data.mqtt_session"] = { start = error }
      local ok, message = pcall(mqtt.connect, case[2], case[3])
      package.loaded["perilune.data.mqtt_session"] = nil
      assert.is_false(ok)
      assert.matches(case[1], message, 1, true)
      assert.not_matches("secret", message)
    end
  end)
end)

describe("an MQTT client", function()
  local clock, attempts, given, client

  before_each(function()
    clock, attempts, given = clocks.virtual(), {}, 0
    local session = { close = function() end }
    function session.publish()
      given = given + 1
      return given
    end
    client = clients.new {
      settings = { name = "broker" }, clock = clock, log = function() end, on_change = function() end,
      start_session = function(_, events)
        table.insert(attempts, events)
        return session
      end,
    }
  end)

  local function wait_after_loss()
    local began, count = clock:now(), #attempts
    attempts[count].on_close("gone")
    clock:run_until(function() return #attempts > count end)
    return clock:now() - began
  end

  it("waits twice as long after each failure, up to 30 s, until a connection lasts", function()
    for _, longest in ipairs { 500, 1000, 2000, 4000, 8000, 16000, 30000, 30000 } do
      assert.near(0.75 * longest, wait_after_loss(), 0.25 * longest)
    end
    attempts[#attempts].on_open()
    assert.is_true(wait_after_loss() >= 15000)
    attempts[#attempts].on_open()
    clock:advance(10000)
    assert.is_true(wait_after_loss() <= 500)
  end)

  it("holds messages back from a broker that confirms none", function()
    attempts[1].on_open()
    for _ = 1, 500 do client:publish { topic = "t", payload = "", qos = 1 } end
    assert.equal(100, given)
    attempts[1].on_confirmed(7)
    assert.equal(101, given)
  end)
end)
