local apps = require "support.apps"
local failures = require "perilune.app.failures"
local sandbox = require "perilune.app.sandbox"

local function with_handler(body)
  return apps.launch(([[return ui.app { state = { n = 0 }, screens = { only = function(state, app)
    if state.broken then error("the view broke") end
    local function bad()
      %s
    end
    return ui.screen { "n=" .. state.n, ui.button { "Bad", on_press = bad },
      ui.button { "Good", on_press = function() state.n, state.broken = state.n + 1, false end } }
  end } }]]):format(body), { allow_errors = true })
end

local function survives(body, expected)
  local panel = with_handler(body):tap("Bad"):tap("Bad"):advance(1000):tap("Good")
  assert.matches("n=1", panel:text())
  assert.equal(1, #panel.log, table.concat(panel.log, "\n"))
  assert.matches("^[^\n]*main.lua:4: " .. expected, panel.log[1])
  return panel.log[1]
end

local usual = sandbox.LIMITS

describe("an app keeps running, and its error is logged once with its line, after", function()
  it("a plain error", function()
    assert.matches("\n +[^\n]*main.lua:4: in ", survives("return state.x.y", "attempt to index"))
  end)
  it("an error that is a table", function() survives("error({ message = 'odd' })", "odd") end)
  it("an error that is nil", function() survives("error()", "nil") end)
  it("an error whose __tostring fails", function()
    survives("error(setmetatable({}, { __tostring = error }))", "an error that is a table")
  end)
  it("an error in a repeating timer", function()
    survives("app:every(10, function() error('tick ' .. math.random(99)) end)", "tick")
  end)
  it("an error in a finalizer", function()
    survives("setmetatable({}, { __gc = function() error('too late') end }) collectgarbage()", "too late")
  end)
  it("a wrong metatable", function() survives("setmetatable({}, 7)", "bad argument #2 to 'setmetatable'") end)
  it("a wrong command", function() survives("app.display:draw_pixel(999, 0)", "draw_pixel: x must be") end)
  it("a forgotten colon", function() survives("app.go('only')", "write app:go") end)
  it("endless recursion", function()
    -- Filling the stack is slow enough under the sanitizers to meet the time limit first.
    sandbox.LIMITS = { seconds = 60, megabytes = 1024 }
    finally(function() sandbox.LIMITS = usual end)
    survives("return 1 + bad()", "stack overflow")
  end)
end)

describe("a coroutine that is resumed with no memory to spare", function()
  it("fails, and raises nothing in its caller", function()
    local limits = { seconds = 60, megabytes = 0.001 }
    -- In a new coroutine, even the call that resumes another needs memory.
    local results = { coroutine.wrap(sandbox.resume)(coroutine.create(string.rep), limits, "x", 99) }
    assert.same({ false, "not enough memory" }, results)
  end)
end)

describe("the failures that have been logged", function()
  it("are not remembered without limit", function()
    local count = 0
    local log = failures.new(function() count = count + 1 end, function() end)
    for _ = 1, 2 do
      for length = 1, 300 do log:report { message = ("x"):rep(length), traceback = "" } end
    end
    assert.is_true(count > 300)
  end)
end)

describe("a finalizer that the app calls itself", function()
  it("gives its results", function()
    local panel = with_handler("local meta = { __gc = function() return nil, 5 end } "
      .. "setmetatable({}, meta) state.n = select(2, meta.__gc())")
    assert.equal(5, panel:tap("Bad").state.n)
  end)
end)

describe("an app that runs away", function()
  after_each(function() sandbox.LIMITS = usual end)

  for name, body in pairs {
    ["a loop"] = "while true do end",
    ["a loop around pcall"] = "while true do pcall(function() while true do end end) end",
    ["a loop in its own coroutine"] =
      "while true do pcall(coroutine.wrap(function() while true do end end)) end",
    ["a loop in an error handler"] = "xpcall(error, function() while true do end end) while true do end",
    ["a loop in a finalizer"] =
      "setmetatable({}, { __gc = function() while true do end end }) collectgarbage()",
    ["a program that it waits for"] = "pcall(os.execute, 'sleep 0.3')\n state.n = 7",
    ["a read that would block for long"] =
      "local pipe <close> = io.popen('while echo; do sleep 0.01; done') pipe:read('a')\n state.n = 7",
    ["reads that its own coroutine keeps trying"] = "local pipe <close> = io.popen('exec sleep 1') "
      .. "coroutine.wrap(function() for _ = 1, 3 do pipe:read('l') end\n state.n = 7 end)()",
  } do
    it("is stopped in " .. name, function()
      local panel = with_handler(body)
      panel.runner.limits = { seconds = 0.1, megabytes = 256 }
      panel:tap("Bad")
      panel.runner.limits = usual
      assert.matches("main.lua:4: stopped after 0.1 s", panel.log[1])
      assert.matches("n=1", panel:tap("Good"):text())
    end)
  end

  it("can still draw and answer while it keeps all its memory, and ends if it goes on", function()
    collectgarbage()
    sandbox.LIMITS = { seconds = 60, megabytes = collectgarbage("count") // 1024 + 8 }
    local panel <close> = with_handler("while true do state.hoard = { state.hoard } end")
    assert.equal("n=1\nBad\nGood", panel:tap("Bad"):tap("Good"):text())
    assert.is_false(panel.runner.quitting)
    for _ = 1, 12 do
      if not panel.runner.quitting then panel:tap("Bad") end
    end
    assert.same({ 1, 2 }, { panel.runner.exit_status, #panel.log })
    panel.state.hoard = nil
  end)

  it("is stopped when it takes too much memory", function()
    sandbox.LIMITS = { seconds = 60, megabytes = collectgarbage("count") // 1024 + 16 }
    survives("local all = {} for i = 1, 1e9 do all[i] = ('x'):rep(100000) .. i end", "stopped at %d+ MB")
    survives("return ('x'):rep(1 << 30)", "stopped at")
  end)
end)

describe("a view that fails", function()
  it("shows its file and line over the last good screen, which still works", function()
    local panel = with_handler("state.broken = true"):tap("Bad")
    assert.matches("n=0.*main.lua:2: the view broke", panel:text())
    assert.not_matches("broke", panel:tap(120, 110):text())
    assert.same({ 1, 1 }, { panel.state.n, #panel.log })
  end)

  it("does not leave an output on that the state may since have turned off", function()
    local panel = apps.launch([[return ui.app { screens = { only = function(state)
      return ui.screen { "At " .. state.degrees, outputs = { state.degrees < 20 } }
    end }, state = { degrees = 10 } }]], { allow_errors = true })
    assert.is_true(panel:status().outputs[1])
    panel.state.degrees = false
    assert.is_false(panel:status().outputs[1])
    panel.state.degrees = 11
    assert.is_true(panel:status().outputs[1])
  end)

  it("is told that it may not wait", function()
    assert.matches("main.lua:1: cannot wait here", apps.failure(apps.screen, "app:sleep(1)"))
  end)
end)

describe("an app that forbids undeclared globals", function()
  it("keeps the standard ones", function()
    assert.equal("7", apps.launch([[setmetatable(_G, { __index = function(_, name) error(name) end })
      return ui.app { screens = { only = function() return ui.screen { tostring(7) } end } }]]):text())
  end)
end)
