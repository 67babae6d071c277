local apps = require "support.apps"
local clock = require("perilune.clock").real()
local file = require "perilune.util.file"
local mosquitto = require "support.mosquitto"
local process = require "support.process"
local reload = require "perilune.app.reload"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"
local web_server = require "support.web_server"

local SCREEN = "screens = { home = function(state) return ui.screen { state.text or 'nothing' } end }"

local function starting_with(code)
  return "return ui.app { on_start = function(state, app) " .. code .. " end, " .. SCREEN .. " }"
end

local function replace_with_empty_app(panel)
  assert(file.write(panel.runner.program.path, apps.HEADER .. "return ui.app { " .. SCREEN .. " }"))
  reload.now(panel.runner)
end

local function is_running(pid) return (file.read(("/proc/%d/stat"):format(pid)) or ""):find("%) [^Z]") end

local FOLLOW = [[
  require("perilune.process").run { "sh", "-c", "sleep 600 & echo $!; wait", on_line = function(pid)
    state.text = pid
    app:notify(pid)
  end }
  state.text = "resumed"
]]

describe("a reload", function()
  it("ends the old code's program, and what that started", function()
    local panel <close> = apps.launch(starting_with(FOLLOW))
    local pid = panel:wait_for(function() return panel.state.text end, process.PATIENCE).state.text
    assert.truthy(is_running(pid))
    replace_with_empty_app(panel)
    panel:wait_for(function() return not is_running(pid) end, process.PATIENCE)
    assert.equal(pid, panel.state.text)
  end)

  it("cancels its request", function()
    local server <close> = web_server.start(function() end)
    local ask = ("require('perilune.http').request { %q, timeout = 600000 } state.text = 'resumed'")
    local panel <close> = apps.launch(starting_with(ask:format(server.url)))
    panel:wait_for(function() return server.requests[1] end, process.PATIENCE)
    replace_with_empty_app(panel)
    panel:wait_for(function() return not next(server.sockets) end, process.PATIENCE)
    assert.is_nil(panel.state.text)
  end)

  it("closes its broker, even one that its first lines connected, after sending what on_stop said", function()
    if not mosquitto.present() then return pending("needs Debian's mosquitto; see tests/peers") end
    local server <close> = mosquitto.start()
    local watcher = server:watch("#")
    local panel <close> = apps.launch(([[
      local broker = require("perilune.mqtt").connect(%q)
      return ui.app {
        on_stop = function() broker:publish("last", "goodbye") end,
        screens = { home = function() return ui.screen { broker.connected and "up" or "down" } end },
      }
    ]]):format(server.url))
    -- The condition must not redraw the screen itself.
    assert(clock:run_until(function() return not panel.runner:idle() end, process.PATIENCE))
    assert.matches("up", panel:text())
    replace_with_empty_app(panel)
    watcher:await("last", "goodbye")
    server.child:await_output("Client %S+ disconnected")
  end)
end)

describe("an app", function()
  it("ends its program when it is stopped", function()
    local folder = scratch.folder { ["main.lua"] = apps.HEADER .. starting_with(FOLLOW) }
    local app = process.start { "run", folder, "--headless" }:await_output("%d\n"):stop()
    assert.equal(0, app.status, app.stderr)
    local deadline = clock:now() + process.PATIENCE
    while is_running(tonumber(app.stdout)) do
      assert(clock:now() < deadline, "the program is still running")
      uv.sleep(5)
    end
  end)

  it("is told at the line that it cannot wait in a view or as it loads, and nothing is run", function()
    local witness = scratch.folder() .. "/ran"
    local call = ("\nrequire('perilune.process').run { 'touch', %q }\n"):format(witness)
    for _, source in ipairs {
      call .. "return ui.app { " .. SCREEN .. " }",
      "return ui.app { screens = { home = function() " .. call .. " end } }",
    } do
      assert.matches("main.lua:2: process.run: cannot wait here", apps.failure(apps.launch, source))
    end
    assert.is_nil(uv.fs_stat(witness))
  end)
end)
