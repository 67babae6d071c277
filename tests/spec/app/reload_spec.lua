local apps = require "support.apps"
local auto_reload = require "perilune.app.auto_reload"
local clock = require("perilune.clock").real()
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local reload = require "perilune.app.reload"
local scratch = require "support.scratch"
local testing = require "perilune.testing"
local uv = require "perilune.util.loop"
local watcher = require "perilune.app.watcher"

local function source(greeting, extra)
  return apps.HEADER .. ([[local words = require "words"
    return ui.app { state = { n = 0, %s }, %s start = "home", screens = {
      home = function() return ui.screen { ui.button { "Next", go = "count" } } end,
      count = function(state) return ui.screen { "%s " .. words .. " " .. state.n .. (state.unit or ""),
        ui.image { "dot.pbm", x = 0, y = 60 },
        ui.button { "Add", on_press = function() state.n = state.n + 1 end } } end } }]]
  ):format(extra and extra.state or "", extra and extra.hooks or "", greeting)
end

local function write_in_place(path, bytes)
  local handle <close> = assert(io.open(path, "wb"))
  handle:write(bytes)
end

local function count_handles()
  local count = 0
  uv.run("nowait")
  uv.walk(function(handle) count = count + (handle:is_closing() and 0 or 1) end)
  return count
end

describe("saving an app while it runs", function()
  local folder, main, panel, stop

  local function launch(text)
    write_in_place(main, text)
    panel = testing.launch(folder, { allow_errors = true }):tap("Next"):tap("Add")
  end

  before_each(function()
    folder = scratch.folder { ["words.lua"] = 'return "world"', ["dot.pbm"] = graphics.from_art("#."):pbm() }
    main, stop = folder .. "/main.lua", nil
  end)

  after_each(function()
    if stop then stop() end
    panel:close()
  end)

  it("keeps the state and the screen, however the editor saves", function()
    launch(source("Hello"))
    stop = auto_reload.start(panel.runner)
    write_in_place(main, source("Salut", { state = 'unit = "kg"' }))
    panel:wait_for("Salut world 1kg")
    for _, greeting in ipairs { "Hallo", "Hej" } do
      assert(file.write(main, source(greeting)))
      panel:wait_for(greeting .. " world 1")
    end
  end)

  it("catches up with a save made before the watching began", function()
    launch(source("Hello"))
    write_in_place(folder .. "/words.lua", 'return "early"')
    stop = auto_reload.start(panel.runner)
    assert.matches("Hello early 1", panel:text())
  end)

  it("follows modules, assets and symbolic links", function()
    local elsewhere = scratch.folder { ["real.lua"] = 'return "linked"' } .. "/real.lua"
    assert(os.remove(folder .. "/words.lua") and uv.fs_symlink(elsewhere, folder .. "/words.lua"))
    launch(source("Hello"))
    stop = auto_reload.start(panel.runner)
    assert(file.write(elsewhere, 'return "moon"'))
    panel:wait_for("Hello moon 1")
    write_in_place(folder .. "/dot.pbm", graphics.from_art(".#"):pbm())
    panel:wait_for(function() return panel:art(0, 60, 2, 1):find("^%.#") end)
  end)

  it("notices a module that was missing, once it appears", function()
    launch(source("Hello"))
    stop = auto_reload.start(panel.runner)
    write_in_place(main, 'require "more.parts" ' .. source("Again"))
    panel:wait_for("there is no module")
    assert(file.make_folder(folder .. "/more") and file.write(folder .. "/more/parts.lua", ""))
    panel:wait_for("Again world 1")
  end)

  for name, broken in pairs {
    ["does not parse"] = "\n\n  if",
    ["fails in on_start"] = source("Bad", {
      state = 'unit = "?"', hooks = "on_start = function() error() end,",
    }),
    ["fails in the current view"] = source('" .. nothing .. "'),
  } do
    it("leaves the last good app running when the save " .. name, function()
      launch(source("Hello", { hooks = "on_start = function(state, app) "
        .. "app:every(1000, function() state.ticks = (state.ticks or 0) + 1 end) end," }))
      write_in_place(main, broken)
      reload.now(panel.runner)
      assert.matches("Hello world 1\n", panel:text())
      assert.matches("main.lua:%d", panel:text())
      assert.matches("Hello world 2", panel:tap(120, 110):text())
      assert.equal(3, panel:advance(3000).state.ticks)
      write_in_place(main, source("Fixed"))
      reload.now(panel.runner)
      assert.equal("Fixed world 2\nAdd", panel:text())
    end)
  end

  it("stops everything that the old code started, and stays flat over 500 saves", function()
    launch(source("Hello", { hooks = [[
      on_stop = function(state) state.stops = (state.stops or 0) + 1 end,
      on_start = function(state, app)
        local uv = require "luv"
        uv.new_timer():start(1000, 1000, error)
        assert(uv.new_tcp():bind("127.0.0.1", 0))
        app.display:on("touch", function() state.touches = (state.touches or 0) + 1 end)
        app:every(100000, function() state.beats = (state.beats or 0) + 1 end)
        app:sleep(1e9)
      end,]] }))
    local function after(saves)
      for _ = 1, saves do
        reload.now(panel.runner)
        panel:advance(0)
        uv.run("nowait")
      end
      panel.log = {}
      local handles = count_handles()
      for _ = 1, 4 do collectgarbage() end
      return handles, collectgarbage("count")
    end
    local handles, kilobytes = after(100)
    local later_handles, later_kilobytes = after(500)
    assert.equal(handles, later_handles)
    assert.is_true(later_kilobytes < kilobytes + 100, ("grew by %.0f KB"):format(later_kilobytes - kilobytes))
    panel.state.touches = 0
    panel:tap(0, 0):advance(100000)
    assert.same({ 600, 2, 1, {} },
      { panel.state.stops, panel.state.touches, panel.state.beats, panel.errors })
  end)

  it("follows a folder that is deleted and made again, swapped, or reached by a new link", function()
    local home = scratch.folder()
    local function release(name, greeting)
      local made = scratch.folder {
        ["main.lua"] = source(greeting), ["words.lua"] = 'return "world"',
        ["dot.pbm"] = file.read(folder .. "/dot.pbm"),
      }
      assert(os.rename(made, home .. "/" .. name))
    end
    release("one", "First")
    assert(uv.fs_symlink("one", home .. "/current"))
    panel = testing.launch(home .. "/current", { screen = "count", allow_errors = true })
    stop = auto_reload.start(panel.runner)

    for _, name in ipairs { "/main.lua", "/words.lua", "/dot.pbm", "" } do
      assert(os.remove(home .. "/one" .. name))
    end
    release("one", "Remade")
    panel:wait_for("Remade")
    assert(os.rename(home .. "/one", home .. "/old"))
    release("one", "Swapped")
    panel:wait_for("Swapped")
    release("two", "Linked")
    assert(uv.fs_symlink("two", home .. "/next") and os.rename(home .. "/next", home .. "/current"))
    panel:wait_for("Linked")
    write_in_place(home .. "/two/main.lua", source("Edited"))
    panel:wait_for("Edited")
  end)

  it("takes a new picture without restarting the code, and keeps the old if it is damaged", function()
    launch(source("Hello", { hooks = "on_stop = function(state) state.n = 99 end," }))
    stop = auto_reload.start(panel.runner)
    write_in_place(folder .. "/dot.pbm", "nonsense")
    panel:wait_for("dot.pbm")
    assert.matches("^#%.", panel:art(0, 60, 2, 1))
    write_in_place(folder .. "/dot.pbm", graphics.from_art(".#"):pbm())
    panel:wait_for(function() return panel:art(0, 60, 2, 1):find("^%.#") end)
    assert.equal("Hello world 1\nAdd", panel:text())
  end)

  describe("does not start it again and again when it writes", function()
    --- Runs the real loop until a save made now has been noticed, and so has everything before it.
    local function starts_so_far()
      local noticed
      local marker = watcher.new(function() noticed = true end, error)
      marker:add(folder .. "/marker")
      for _ = 1, 8 do
        noticed = false
        write_in_place(folder .. "/marker", "x")
        panel:wait_for(function() return noticed end)
      end
      marker:close()
      return #panel.notices
    end

    local function writing(name, expression, greeting)
      return source(greeting or "Hello", { hooks = ([[on_start = function(_, app)
        app:notify("start")
        local handle <close> = io.open(%q, "wb")
        handle:write(%s)
      end,]]):format(folder .. "/" .. name, expression) })
    end

    it("its own picture, after a broken save", function()
      local PICTURE = '"P4\\n8 1\\n" .. string.char(math.random(255))'
      launch(writing("dot.pbm", PICTURE))
      stop = auto_reload.start(panel.runner)
      assert(file.write(main, writing("dot.pbm", PICTURE, '" .. nothing .. "')))
      panel:wait_for("nothing")
      assert.equal(3, starts_so_far()) -- at first, for the broken code, and for the good code again
      assert.matches("nothing", panel:text())
    end)

    it("a file that has its folder's name", function()
      launch(writing(folder:match("[^/]*$"), '"data"'))
      stop = auto_reload.start(panel.runner)
      reload.now(panel.runner)
      assert.equal(2, starts_so_far())
    end)

    it("one of its modules, the same each time", function()
      launch(writing("words.lua", [['return "world"']]))
      stop = auto_reload.start(panel.runner)
      assert(file.write(main, writing("words.lua", [['return "world"']], "Again")))
      panel:wait_for("Again")
      assert.equal(2, starts_so_far())
    end)

    it("one of its modules, differently each time", function()
      launch(writing("words.lua", '"return " .. math.random(1 << 40)'))
      stop = auto_reload.start(panel.runner)
      panel:wait_for(function() return panel.log[#panel.log]:find("words.lua changes each time") end)
      assert.equal(5, starts_so_far())
    end)
  end)

  it("tries a broken save again when the picture that it lacked appears", function()
    launch(source("Hello"))
    stop = auto_reload.start(panel.runner)
    assert(file.write(main, (source("Again"):gsub("dot.pbm", "new.pbm"))))
    panel:wait_for("cannot read")
    assert(file.write(folder .. "/new.pbm", graphics.from_art(".#"):pbm()))
    panel:wait_for("Again world 1")
  end)

  it("restarts when the main file is saved with no change", function()
    launch(source("Hello", { hooks = "on_stop = function(state) state.n = 99 end," }))
    stop = auto_reload.start(panel.runner)
    assert(file.write(main, file.read(main)))
    assert.matches("Hello world 99", panel:wait_for("99"):text())
  end)

  it("keeps a screen's value, as the same table, through good saves and broken ones", function()
    launch(source("Hello"))
    local value = {}
    panel:go("count", value)
    for _, text in ipairs { source("Again"), source('" .. nothing .. "') } do
      write_in_place(main, text)
      reload.now(panel.runner)
      assert.equal(value, panel.runner.session:visit().value)
    end
  end)

  it("keeps a question through a broken save, and takes it away with its code", function()
    launch(source("Hello"))
    local function ask(state, app) state.n = app:confirm("Sure?") and 5 or 0 end
    panel.runner:update(ask)
    write_in_place(main, source('" .. nothing .. "'))
    reload.now(panel.runner)
    assert.equal(5, panel:tap("Yes").state.n)
    panel.runner:update(ask)
    write_in_place(main, source("Fixed"))
    reload.now(panel.runner)
    assert.equal("Fixed world 5\nAdd", panel:text())
  end)

  it("goes back from a screen that the save has removed", function()
    launch(source("Hello"))
    write_in_place(main, (source("Hello"):gsub("count", "total")))
    reload.now(panel.runner)
    assert.equal("Next", panel:text())
  end)

  it("adds fields that are new within a table, and leaves out those that the user removed", function()
    launch(source("Hello", { state = 'options = { old = 1, gone = 2 }, list = { "a" }' }))
    panel.state.options, panel.state.list = { old = 5 }, {}
    write_in_place(main,
      source("Hello", { state = 'options = { old = 1, gone = 2, new = 3 }, list = { "a", "b" }' }))
    reload.now(panel.runner)
    assert.same({ n = 1, options = { old = 5, new = 3 }, list = {} }, panel.state)
  end)

  it("resets a field when its type changes, unless to false", function()
    launch(source("Hello", { state = "level = 1, chosen = 2, later = false, box = { size = 3 }" }))
    panel.state.later = 9
    write_in_place(main,
      source("Hello", { state = 'level = { low = 4 }, chosen = false, later = 0, box = { size = "L" }' }))
    reload.now(panel.runner)
    assert.same({ n = 1, level = { low = 4 }, chosen = 2, later = 9, box = { size = "L" } }, panel.state)
  end)

  it("undoes what a broken save did to the state, at any depth, and takes old alerts away", function()
    launch(source("Hello", { state = "box = { size = 3 }" }))
    panel.runner.session.app:alert("Soon gone", { ms = 500 })
    local box = panel.state.box
    panel.state.unit, box.inside = "kg", box
    write_in_place(main, source("Bad", {
      state = 'unit = "?", other = 1, box = { size = 3, typo = true }',
      hooks = "on_start = function(state) state.n, state.box.size = nil end,",
    }))
    reload.now(panel.runner)
    assert.same({ n = 1, unit = "kg", box = { size = 3, inside = box } }, panel.state)
    assert.equal(box, panel.state.box)
    assert.not_matches("Soon gone", panel:text())
  end)

  it("keeps an alert through a broken save, and takes it away with its code", function()
    launch(source("Hello"))
    for _, ms in ipairs { 500, 9000 } do panel.runner.session.app:alert("For " .. ms, { ms = ms }) end
    write_in_place(main, source('" .. nothing .. "'))
    reload.now(panel.runner)
    assert.matches("For 500", panel:text())
    assert.matches("For 9000", panel:advance(500):text())
    write_in_place(main, source("Fixed"))
    reload.now(panel.runner)
    assert.equal("Fixed world 1\nAdd", panel:text())
  end)

  for kind, edit in pairs { good = '"left"', broken = "nil + 1" } do
    it(("does not leave the door open after a %s save"):format(kind), function()
      local door = file.read("apps/door/main.lua")
      write_in_place(main, door)
      panel = testing.launch(folder, { allow_errors = true }):tap("2"):tap("7"):tap("1"):tap("8")
      assert.is_true(panel:status().outputs[1])
      write_in_place(main, (door:gsub('"center"', edit)))
      reload.now(panel.runner)
      assert.is_false(panel:advance(3000):status().outputs[1])
    end)
  end

  it("loses no timer to a broken save, if there is nothing to hand over", function()
    launch(source("Hello"))
    panel.runner.session.app:after(1000, function() panel.state.n = 50 end)
    write_in_place(main, source('" .. nothing .. "'))
    reload.now(panel.runner)
    assert.equal(50, panel:advance(1000).state.n)
  end)

  it("keeps the last good app's idle time-out, whatever a broken save says", function()
    local IDLE = { hooks = "idle = { after = 1000, backlight = 10 }," }
    launch(source("Hello"))
    for _, case in ipairs { { broken = IDLE, brightness = 255 }, { good = IDLE, brightness = 10 } } do
      for _, text in ipairs { source("Hello", case.good), source('" .. nothing .. "', case.broken) } do
        write_in_place(main, text)
        reload.now(panel.runner)
      end
      assert.equal(case.brightness, panel:advance(2000):status().brightness)
    end
  end)

  it("closes the old code's variables before the new on_start", function()
    launch(source("Hello", { hooks = [[on_start = function(state, app)
      state.pump = true
      local _ <close> = setmetatable({}, { __close = function() state.pump = false end })
      app:sleep(1e9) end,]] }))
    reload.now(panel.runner)
    assert.is_true(panel.state.pump)
  end)

  it("does not blame a save for a finalizer that fails meanwhile", function()
    launch(source("Hello"))
    write_in_place(main, source("Again", {
      hooks = "on_start = function() setmetatable({}, { __gc = function() error 'late' end }) "
        .. "collectgarbage() end,",
    }))
    reload.now(panel.runner)
    assert.equal("Again world 1\nAdd", panel:text())
    assert.matches("late", panel.log[1])
  end)

  it("keeps one copy of the state file, however many saves change a field's type", function()
    local path = folder .. "/state.json"
    write_in_place(main, source("Hello", { state = "unit = 1", hooks = 'persist = { "unit" },' }))
    panel = testing.launch(folder, { state_file = path, allow_errors = true }):tap("Next"):advance(1000)
    write_in_place(main, source("Hello", { state = "unit = {}", hooks = 'persist = { "unit" },' }))
    for _ = 1, 3 do reload.now(panel.runner) end
    assert.equal(file.read(path), file.read(path .. ".damaged-1"))
    assert.is_nil(uv.fs_stat(path .. ".damaged-2"))
  end)

  it("starts the last good app again if its on_stop had run", function()
    launch(source("Hello", { state = 'said = ""', hooks = [[
      on_start = function(state) state.said = state.said .. "start " end,
      on_stop = function(state) state.said = state.said .. "stop " end,]] }))
    write_in_place(main, source('" .. nothing .. "'))
    reload.now(panel.runner)
    assert.equal("start stop start ", panel.state.said)
  end)

  it("keeps a server that the top of the file opens, through good saves and broken ones", function()
    local function bind(port)
      local probe = uv.new_udp()
      local address = probe:bind("127.0.0.1", port) and probe:getsockname()
      probe:close()
      return address and address.port
    end
    local port = bind(0)
    local serve = ('assert(require("luv").new_udp():bind("127.0.0.1", %d)) '):format(port)
    launch(serve .. source("Hello"))
    for _, text in ipairs { source("Again"), "if", source('" .. nothing .. "') } do
      write_in_place(main, serve .. text)
      reload.now(panel.runner)
      assert.matches("Again world 1", panel:text())
      assert.is_nil(bind(port))
    end
  end)

  it("saves and restores a field that is newly made persistent", function()
    local path = folder .. "/state.json"
    write_in_place(path, '{"format": "perilune-state", "version": 1, "state": {"n": 7, "unit": "kg"}}')
    write_in_place(main, source("Hello"))
    panel = testing.launch(folder, { state_file = path }):tap("Next"):tap("Add")
    write_in_place(main, source("Hello", { state = 'unit = "?"', hooks = 'persist = { "n", "unit" },' }))
    reload.now(panel.runner)
    assert.matches("world 1kg", panel:advance(1000):text())
    assert.matches('"n": 1,', file.read(path))
  end)

  it("ends the old code's child processes", function()
    launch(source("Hello", { hooks = [[on_start = function(state)
      state.pid = select(2, require("luv").spawn("sleep", { args = { "60" } }, error)) end,]] }))
    local pid = panel.state.pid
    write_in_place(main, source("Hello"))
    reload.now(panel.runner)
    local keep_turning = clock:after(10000, function() end)
    assert.is_true(clock:run_until(function() return not uv.kill(pid, 0) end, 10000))
    keep_turning()
    assert.same({}, panel.errors)
  end)
end)

describe("an app that uses luv", function()
  it("is drawn again after any callback, which may also sleep", function()
    local panel <close> = apps.launch([[local uv = require "luv"
      return ui.app { state = { said = "nothing" },
        screens = { only = function(state) return ui.screen { state.said } end },
        on_start = function(state, app)
          local output = uv.new_pipe()
          uv.spawn("echo", { args = { "hello" }, stdio = { nil, output } })
          output:read_start(function(_, data)
            if not data then return end
            state.said = data:gsub("\n", "")
            app:sleep(100)
            state.said = "later"
          end)
        end }]])
    local before = panel.emulator:canvas()
    panel:wait_for(function() return panel.emulator:canvas() ~= before end)
    assert.equal("hello", panel:text())
    assert.equal("later", panel:advance(100):text())
  end)
end)
