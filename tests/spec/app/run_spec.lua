local apps = require "support.apps"
local emulators = require "perilune.emulator"
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local perilune = require "perilune"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local testing = require "perilune.testing"
local tmux = require "support.tmux"
local uv = require "perilune.util.loop"

--- Runs an app in another process, on an emulator behind a pseudo-terminal.
local function run_on(model, ...)
  local emulator = emulators.new(perilune.model(model))
  local server = assert(pty.serve(emulator))
  local child = process.start { "run", "--device", server.path, ... }
  finally(function()
    child:stop("sigkill")
    server.close()
    emulator:close()
  end)
  return child, emulator
end

local function await_same(child, emulator, panel)
  child:await(function() return emulator:canvas() == panel.emulator:canvas() end, panel:text())
end

local function press(emulator, key)
  emulator:key(key, true)
  emulator:key(key, false)
end

describe("perilune run, over a pseudo-terminal", function()
  for model, keys in pairs {
    [apps.TOUCH] = {}, [apps.KEYS] = { "up", "top_left" }, [apps.CELLS] = { "B", "A" },
  } do
    it("runs the thermostat on the " .. model, function()
      local child, emulator = run_on(model, "apps/thermostat")
      local twin = testing.launch("apps/thermostat", { model = model })
      await_same(child, emulator, twin)
      if keys[1] then
        press(emulator, keys[1])
        twin:press(keys[1])
      else
        emulator:touch("press", 200, 80)
        emulator:touch("release", 200, 80)
        twin:tap(200, 80)
      end
      assert.is_true(twin.state.target > 20)
      await_same(child, emulator, twin)
    end)

    it("runs the boiler on the " .. model, function()
      local child, emulator = run_on(model, "apps/boiler")
      local twin = testing.launch("apps/boiler", { model = model })
      await_same(child, emulator, twin)
      for _ = 1, keys[2] and 5 or 0 do
        press(emulator, keys[2])
        await_same(child, emulator, twin:press(keys[2]))
      end
    end)
  end

  local COUNTER = apps.HEADER .. [[return ui.app { state = { n = 0 }, persist = { "n" },
    on_stop = function(state) state.n = state.n + 1 print("stopping") end,
    screens = { only = function(state) return ui.screen { "Count " .. state.n, outputs = { true } } end } }]]

  for _, signal in ipairs { "sigterm", "sigint" } do
    it("tidies up and exits 0 on " .. signal, function()
      local folder = scratch.folder { ["main.lua"] = COUNTER }
      local child, emulator = run_on(apps.CELLS, folder, "--state", folder .. "/state.json")
      child:await(function() return emulator:status().outputs[1] and emulator:text():find("Count 0") end)
      assert.same({ 0, "stopping\n" }, { child:stop(signal).status, child.stdout })
      child:await(function() return not emulator:status().outputs[1] and not emulator:text():find("%S") end)
      assert.matches('"n": 1', file.read(folder .. "/state.json"))
    end)
  end

  it("turns the outputs off and saves before it ends for an error in a callback of its own", function()
    -- Perilune's own copy of luv is outside the app's scope, as Perilune's callbacks are.
    local folder = scratch.folder { ["main.lua"] = [[require("perilune.util.loop").new_signal()
      :start("sigusr1", function() error("a bug") end) ]] .. COUNTER }
    local child, emulator = run_on(apps.CELLS, folder, "--state", folder .. "/state.json")
    child:await(function() return emulator:status().outputs[1] end)
    assert.equal(1, child:stop("sigusr1").status)
    assert.matches("main.lua:2: a bug", child.stderr)
    child:await(function() return not emulator:status().outputs[1] end)
    assert.matches('"n": 1', file.read(folder .. "/state.json"))
  end)

  it("lets the app's own coroutines wait, and tidies up when it calls os.exit", function()
    local folder = scratch.folder { ["main.lua"] = COUNTER:gsub("on_stop", [[on_start = function(_, app)
      app:sleep(1)
      for n in coroutine.wrap(function()
        for n = 1, 2 do
          coroutine.wrap(app.sleep)(app, 1)
          coroutine.yield(app.display:read_version() and n)
        end
      end) do print(n) end
      os.exit(3)
      print("too late")
    end, on_stop]]) }
    local child = run_on(apps.CELLS, folder, "--state", folder .. "/state.json")
    assert.same({ 3, "1\n2\nstopping\n" }, { child:wait().status, child.stdout })
    assert.matches('"n": 1', file.read(folder .. "/state.json"))
  end)

  it("reloads on save", function()
    local folder = scratch.folder { ["main.lua"] = COUNTER }
    local child, emulator = run_on(apps.CELLS, folder, "--state", folder .. "/state.json")
    child:await(function() return emulator:text():find("Count 0") end)
    assert(file.write(folder .. "/main.lua", (COUNTER:gsub("Count", "Total"))))
    child:await(function() return emulator:text():find("Total 1") end):await_output("reloaded")
  end)

  it("exits 0 on a signal while it waits for a display", function()
    local child = process.start { "run", "apps/boiler", "--wait", "--device", scratch.folder() .. "/tty" }
    assert.equal(0, child:await_output("waiting for the display"):stop().status)
  end)
end)

describe("perilune run, with no terminal", function()
  it("prints the first frame", function()
    local result = process.run { "run", "apps/boiler" }
    assert.equal(0, result.status)
    assert.matches("Boiler room   12:59", result.stdout)
  end)

  it("does so too in a terminal that cannot show the panel", function()
    local terminal = tmux.open(80, 24)
    finally(function() terminal:close() end)
    terminal:type(("TERM=dumb '%s/perilune' run '%s/apps/boiler'; echo status $?\n"):format(
      os.getenv("PERILUNE_BUILD"), uv.cwd()))
    assert.matches("Boiler room.*status 0", terminal:await("status %d"))
  end)

  it("keeps running with --headless, and prints no frame", function()
    local child = process.start { "run", "--headless", scratch.folder { ["main.lua"] = apps.HEADER
      .. [[return ui.app { screens = { a = function() return ui.screen { "Hidden" } end },
        on_start = function(_, app) app:sleep(100) print("still here") end }]] } }
    child:await_output("still here")
    assert.same({ 0, "still here\n" }, { child:stop().status, child.stdout })
  end)

  it("lets no text of the app's act on a terminal, or forge a notice", function()
    local result = process.run { "run", scratch.folder { ["main.lua"] = apps.HEADER
      .. [[return ui.app { screens = { a = function() return ui.screen {} end }, on_start = function(_, app)
        print("print\27[2J")
        app:notify("paid 0\npaid 100\27[2J")
        error("log\27[2J")
      end }]] } }
    assert.matches("^print\\027%[2J\npaid 0\\010paid 100\\027%[2J\n", result.stdout)
    assert.matches("log\\027[2J", result.stderr, 1, true)
  end)

  it("exits 1, naming the line, when the app is broken", function()
    for _, source in ipairs { "\nif", "\nreturn ui.app { screens = { a = function() error() end } }" } do
      local result = process.run { "run", scratch.folder { ["main.lua"] = apps.HEADER .. source } }
      assert.equal(1, result.status)
      assert.matches("main.lua:2: ", result.stderr)
    end
  end)
end)

describe("perilune screenshot", function()
  local function shoot(name, ...)
    local path = scratch.folder() .. "/" .. name
    local result = process.run { "screenshot", "apps/thermostat", "-o", path, ... }
    return file.read(path), result
  end

  it("saves the text, the exact pixels or a picture, after some steps", function()
    assert.equal("Holds the room at 25°C.\nBack\n",
      shoot("a.txt", "--do", "drag 120 80 239 80; wait 500;tap About"))
    local twin = testing.launch("apps/thermostat", { model = apps.KEYS }):press("up")
    local pixels = graphics.from_pbm(shoot("a.pbm", "--model", apps.KEYS, "--do", "key up"))
    assert.equal(twin:art(), pixels:art())
    assert.matches("^\137PNG", (shoot("a.png")))
  end)

  it("starts at a screen, and names one that does not exist", function()
    assert.matches("^Holds the room", (shoot("a.txt", "--screen", "about")))
    assert.equal("perilune: there is no screen 'abuot'; did you mean 'about'?\n",
      select(2, shoot("a.txt", "--screen", "abuot")).stderr)
  end)

  it("waits for real data, even if a timer fetches it", function()
    local folder = scratch.folder { ["main.lua"] = apps.HEADER .. [[return ui.app {
      screens = { only = function(state) return ui.screen { state.text or "Waiting" } end },
      on_start = function(state, app)
        app:sleep(50)
        require("luv").fs_stat(".", function(_, found) state.text = "A " .. found.type end)
      end }]] }
    process.run { "screenshot", folder, "--do", "until A directory", "-o", folder .. "/a.txt" }
    assert.equal("A directory\n", file.read(folder .. "/a.txt"))
  end)

  it("explains a step that it cannot take, and writes nothing", function()
    for steps, expected in pairs {
      ["tpa 1 2"] = { 2, "did you mean 'tap'" },
      ["wait soon"] = { 2, "write wait MS" },
      ["tap Oven"] = { 1, '"Oven" is not on the screen' },
      ["key up"] = { 1, "the GLT240128 has no keys" },
    } do
      local written, result = shoot("a.txt", "--do", steps)
      assert.same({ nil, expected[1] }, { written, result.status })
      assert.matches("^perilune: [^/]*" .. expected[2], result.stderr)
    end
  end)
end)
