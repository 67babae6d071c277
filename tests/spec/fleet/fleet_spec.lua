local certificates = require "support.certificates"
local file = require "perilune.util.file"
local json = require "perilune.json"
local mosquitto = require "support.mosquitto"
local process = require "support.process"
local scratch = require "support.scratch"

local APP = [[
local ui = require "perilune.ui"
return ui.app {
  state = {
    target = 21, heating = false, note = "hi", reading = 19.5, door = false, log = { "a" }, pin = "1",
  },
  expose = {
    target = "write", heating = "write", note = "write", reading = "read", door = "read", log = "read",
  },
  on_start = function() print("password:", os.getenv("PERILUNE_MQTT_PASSWORD")) end,
  screens = { home = function(state)
    print("drew " .. state.target)
    return ui.screen { state.note }
  end },
}
]]
local CONFIG = "homeassistant/device/perilune_hall/config"

describe("run --mqtt", function()
  if not mosquitto.present() then return pending("needs Debian's mosquitto; see tests/peers") end
  local panel, folder

  local function start(url, extra, source)
    folder = scratch.folder { ["main.lua"] = source or APP }
    local command = { "run", folder, "--mqtt", url, "--name", "hall", table.unpack(extra or {}) }
    command.env = extra and extra.env
    panel = process.start(command)
  end

  after_each(function() panel:stop("sigkill") end)

  it("publishes each exposed field, retained, and says when it leaves", function()
    local server <close> = mosquitto.start()
    start(server.url, { "--headless" })
    server:watch("perilune/hall/status"):await("perilune/hall/status", "online")
    local watcher = server:watch("perilune/#")
    assert.equal(0, panel:stop().status, panel.stderr)
    watcher:await("perilune/hall/status", "offline")
    local messages = watcher:messages()
    table.sort(messages)
    assert.same({
      "perilune/hall/door false", "perilune/hall/heating false", 'perilune/hall/log ["a"]',
      'perilune/hall/note "hi"', "perilune/hall/reading 19.5", "perilune/hall/status offline",
      "perilune/hall/status online", "perilune/hall/target 21",
    }, messages)
  end)

  it("takes a write of the same type to a writable field, and logs and ignores any other", function()
    local server <close> = mosquitto.start()
    local watcher = server:watch("perilune/hall/+")
    start(server.url)
    watcher:await("perilune/hall/status", "online")
    local before = #watcher:messages()
    local IGNORED = {
      { "reading", "5", 'exposed as "read"' }, { "pin", '"2"', "does not expose" },
      { "target", '"22"', "must be a number, not a string" }, { "heating", "1", "must be a boolean" },
      { "note", "hello", "double quotes" }, { "target", "null", "not null" },
    }
    for _, write in ipairs(IGNORED) do server:publish("perilune/hall/" .. write[1] .. "/set", write[2]) end
    server:publish("perilune/hall/target/set", "23.0")
    watcher:await("perilune/hall/target", "23")
    server:publish("perilune/hall/heating/set", "true")
    watcher:await("perilune/hall/heating", "true")
    server:publish("perilune/hall/heating/set", "false")
    watcher:await("perilune/hall/heating", "false")
    assert.equal(before + 3, #watcher:messages())
    panel:await_output("drew 23\n"):stop()
    for _, write in ipairs(IGNORED) do
      local line = ("ignored a write to perilune/hall/%s/set: [^\n]*%s"):format(write[1], write[3])
      assert.matches(line, panel.stderr)
    end
  end)

  it("announces itself to Home Assistant, again when that starts, and is offline when it dies", function()
    local server <close> = mosquitto.start()
    local watcher = server:watch("#")
    start(server.url)
    watcher:await("perilune/hall/status", "online")
    local config = json.decode(server:watch(CONFIG):await(CONFIG))
    assert.same({ "perilune_hall" }, config.device.identifiers)
    assert.equal("Perilune", config.origin.name)
    assert.equal("perilune/hall/status", config.availability_topic)
    local found, ids = {}, {}
    for name, entity in pairs(config.components) do
      found[name] = entity.platform .. (entity.command_topic or ""):gsub("^perilune/hall/" .. name, "")
      assert.equal("perilune/hall/" .. name, entity.state_topic)
      assert.is_nil(ids[entity.unique_id])
      ids[entity.unique_id] = true
    end
    assert.same({
      target = "number/set", heating = "switch/set", note = "text/set", reading = "sensor",
      door = "binary_sensor", log = "sensor",
    }, found)

    server:publish(CONFIG, "forgotten")
    server:publish("homeassistant/status", "online")
    watcher:await("homeassistant/status")
    assert.same(config, json.decode(watcher:await(CONFIG, json.encode(config))))
    panel:stop("sigkill")
    watcher:await("perilune/hall/status", "offline")
  end)

  it("runs while the broker is down, and publishes everything each time it is back", function()
    local server <close> = mosquitto.new()
    start(server.url)
    panel:await_output("drew 21"):await_output("cannot connect")
    local watcher = server:start():watch("#")
    watcher:await("perilune/hall/status", "online")
    server:publish("perilune/hall/target/set", "30")
    watcher:await("perilune/hall/target", "30")
    server:stop()
    watcher = server:start():watch("#")
    watcher:await("perilune/hall/target", "30")
    watcher:await(CONFIG)
    watcher:await("perilune/hall/status", "online")
  end)

  it("follows a reload, and withdraws a field that is no longer exposed", function()
    local server <close> = mosquitto.start()
    local watcher = server:watch("#")
    start(server.url)
    watcher:await("perilune/hall/status", "online")
    assert(file.write(folder .. "/main.lua", (APP:gsub('note = "write"', 'pin = "read"'))))
    watcher:await("perilune/hall/pin", '"1"')
    watcher:await("perilune/hall/note", "")
    server:publish("perilune/hall/note/set", '"late"')
    panel:await_output("note/set: the app does not expose")
    local components = json.decode(server:watch(CONFIG):await(CONFIG)).components
    assert.same({ "sensor" }, { components.pin.platform, components.note })
    assert.matches('"note":{"platform":"text"}', table.concat(watcher:messages()), 1, true)
  end)

  it("says which fields it cannot publish, and follows one whose type arrives late", function()
    local server <close> = mosquitto.start()
    local watcher = server:watch("#")
    start(server.url, nil, [[
      local ui = require "perilune.ui"
      return ui.app {
        state = { status = "busy", level = false, broken = 0 },
        expose = { status = "read", level = "read", broken = "read" },
        on_start = function(state) state.level, state.broken = 7, 0 / 0 end,
        screens = { home = function() return ui.screen {} end },
      }
    ]])
    watcher:await("perilune/hall/status", "online")
    assert.equal("null", watcher:latest("perilune/hall/broken"))
    assert.equal("sensor", json.decode(watcher:latest(CONFIG)).components.level.platform)
    panel:await_output("'status' is not published"):await_output("'broken' is published as null")
  end)

  it("logs in over TLS with a password from a file or the environment", function()
    local server <close> = mosquitto.start { tls = "good", login = { "me", "s3cret" } }
    local watcher = server:watch("#")
    local ca = "--mqtt-ca-file=" .. certificates.path("ca.pem")
    local password_file = scratch.folder { password = "\u{FEFF}s3cret\r\n" } .. "/password"
    for url, extra in pairs {
      [server.url:gsub("//", "//me@")] = { ca, "--mqtt-password-file", password_file },
      [server.url] = { ca, env = { PERILUNE_MQTT_USERNAME = "me", PERILUNE_MQTT_PASSWORD = "s3cret" } },
    } do
      start(url, extra)
      watcher:await("perilune/hall/status", "online")
      assert.matches("password:\tnil", panel:stop().stdout)
      watcher:await("perilune/hall/status", "offline")
    end
  end)

  it("refuses wrong options before it starts, and above all a password on the command line", function()
    local url = mosquitto.new().url
    for message, options in pairs {
      ["PERILUNE_MQTT_PASSWORD"] = { "--mqtt", url:gsub("//", "//me:s3cret@"), "--name", "a" },
      ["needs --name"] = { "--mqtt", url },
      ["need --mqtt"] = { "--name", "a" },
      ["letters, digits"] = { "--mqtt", url, "--name", "a/#" },
      ["absent"] = { "--mqtt", url, "--name", "a", "--mqtt-password-file", "absent" },
    } do
      panel = process.run { "run", "apps/kiosk", table.unpack(options) }
      assert.equal(2, panel.status)
      assert.matches(message, panel.stderr, 1, true)
      assert.not_matches("s3cret", panel.stderr)
    end
  end)
end)
