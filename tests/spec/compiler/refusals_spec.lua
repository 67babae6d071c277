local standalone = require "support.standalone"

--- The preamble is line 2, the handler line 4, the widget line 5 and ui.app line 6.
local function app(parts)
  return ([[%s
    local function home(state, app) return ui.screen { ui.label { state.n },
      ui.button { "Go", on_press = function() %s end },
      %s } end
    return ui.app { state = { n = 0 }, screens = { home = home }, %s }]])
    :format(parts.top or "", parts.press or "", parts.widget or "", parts.field or "")
end

describe("compiling refuses, with the line and the fix,", function()
  local LONG = '("long "):rep(20)'
  for _, case in ipairs {
    { "the clock", 4, "os.time .* no clock", press = "state.n = os.time()" },
    { "the clock at load time", 2, "os.date .* no clock", top = "local today = os.date()" },
    { "the clock behind pcall", 4, "os.clock", press = "pcall(os.clock)" },
    { "the clock behind require", 2, "os.time", top = 'local now = require("os").time()' },
    { "the clock behind load", 2, "os.time", top = 'local now = load("return os.time()")()' },
    { "the clock behind package", 2, "package.loaded.os.time", top = "package.loaded.os.time()" },
    { "the clock behind the globals", 2, "os.time", top = "getmetatable(_G).__index.os.time()" },
    { "the clock behind a cleared global", 2, "os.time", top = "os = nil os.time()" },
    { "the app's own path", 2, "debug.getinfo .* leave it out", top = "debug.getinfo(1)" },
    { "an address", 4, "address of a table .* a name", press = "state.n = tostring({})" },
    { "keys that have no order", 4, "names or numbers", press = "next { [{}] = 1, [{}] = 2 }" },
    { "a finalizer", 4, "__gc", press = "setmetatable({}, { __gc = print })" },
    { "randomness", 4, "math.random .* no randomness", press = "state.n = math.random(6)" },
    { "a file", 2, "io.open .* no files", top = 'local settings = io.open("settings")' },
    { "the environment", 2, "os.getenv", top = 'local home = os.getenv("HOME")' },
    { "luv", 4, "luv.new_tcp .* app:notify", top = 'local uv = require "luv"', press = "uv.new_tcp()" },
    { "another display", 4, "perilune.open", press = 'require("perilune").open("auto")' },
    { "the display itself", 4, "app.display .* only widgets", press = "app.display:gpo_on(1)" },
    { "quitting", 4, "app:quit .* go to a screen", press = "app:quit()" },
    { "a repeating timer", 4, "app:every .* cannot repeat", press = "app:every(100, print)" },
    { "a timer that sets itself", 4, "cannot repeat", press = "local function f() app:after(1, f) end f()" },
    { "a long timer", 4, "within 10 s", press = "app:after(60000, print)" },
    { "an endless loop of sleeps", 4, "cannot repeat", press = "while true do app:sleep(500) end" },
    { "a changing local", 4, "count changes.* into state",
      top = "local count = 0", press = "count = count + 1" },
    { "a changing global", 4, "total changes", press = "total = 1" },
    { "a changing table", 4, "log%[1%] changes", top = "local log = {}", press = "table.insert(log, 1)" },
    { "a change that is undone after a sleep", 4, "busy changes", top = "local busy",
      press = "busy = true app:sleep(10) busy = nil" },
    { "a change after a sleep", 4, "late changes", top = "local late", press = "app:sleep(10) late = true" },
    { "a change among large constants", 4, "big%[7%] changes",
      top = "local big = {} for i = 1, 9000 do big[i] = i end", press = "big[7] = 0" },
    { "a flag that flips beside large constants", 4, "odd changes", press = "odd = not odd and big and true",
      top = "local odd, big = false, {} for i = 1, 9000 do big[i] = i end" },
    { "a change in a library", 4, "string.count changes", press = "string.count = 1" },
    { "a change behind a string method", 2, "count changes", press = '("x"):count()',
      top = "local count = 0 function string.count() count = count + 1 end" },
    { "a kept iterator", 3, "word keeps a coroutine or iterator",
      top = 'local word = ("a b"):gmatch("%a")', widget = "word and nil" },
    { "a constant changed through state", 4, "ITEM.sold changes", top = "local ITEM = {}",
      press = "if state.item then state.item.sold = true end state.item = ITEM" },
    { "a change in the app's own widget", 2, "paints changes", widget = "own {}",
      top = "local paints = 0 local own = ui.widget { "
        .. "name = 'own', build = function() paints = paints + 1 end }" },
    { "a kept canvas that is drawn on", 4, "pad changes", press = "pad:set(1, 1)",
      top = 'local pad = require("perilune.graphics").canvas(8, 8)' },
    { "a generator", 3, "coroutine", top = "local step = coroutine.wrap(print)", widget = "step and nil" },
    { "a closure in state", 4, "state.later holds a function", press = "state.later = function() end" },
    { "a view that changes state", 3, "view changes state",
      widget = "rawset(state, 'n', state.n + 1) and nil" },
    { "a region's coordinates", 5, "coordinates .* a region for each place",
      widget = "ui.region { on_press = function(x) state.n = x > 100 and 1 or 0 end }" },
    { "a coordinate that is compared", 5, "coordinates",
      widget = "ui.region { on_press = function(_, y) if y == 7 then state.n = 1 end end }" },
    { "a coordinate as a key", 5, "coordinates", top = "local SPOTS = { [7] = 1 }",
      widget = "ui.region { on_release = function(x) state.n = SPOTS[x] or 0 end }" },
    { "a coordinate in the app's own widget", 2, "coordinates", widget = "own {}",
      top = "local own = ui.widget { name = 'own', measure = function() return 9, 9 end, paint = type, "
        .. "touch = function(self, action, x) if x == 7 then self.app:beep() end end }" },
    { "a coordinate that is kept", 6, "state.x holds a touch's coordinate",
      widget = "ui.region { on_press = function(...) state.x = ... end }" },
    { "state that doubles", 6, "state.log grows too large", press = 'state.log = (state.log or "x"):rep(2)' },
    { "a sleep that would lose the release", 5, "finger is down .* after the release",
      widget = "ui.region { on_press = function() app:sleep(9) end, on_release = function() end }" },
    { "a beep in a view", 5, "app:beep in a view .* from a handler", widget = "app:beep()" },
    { "a notice in a view", 5, "app:notify in a view", widget = "app:notify('drawn')" },
    { "a timer in a view", 5, "a timer in a view", widget = "app:after(9, print) and nil" },
    { "a drag", 5, "on_drag .* slider", widget = "ui.region { on_drag = print }" },
    { "a long press", 5, "on_long_press .* of its own",
      widget = "ui.button { 'Hold', on_long_press = print }" },
    { "a held key", 3, "long_keys", widget = "long_keys = { up = print }", model = "GLK240128-25" },
    { "a slider with fine steps", 5, "102 touch regions.* larger step", widget = "ui.slider {}" },
    { "a control in pages that turn by the clock", 5, "a page holds a ui.button.*move it out",
      widget = "ui.pages { every = 900, 'a', ui.button 'b' }" },
    { "a scrolling label in such pages", 5, "a page holds a ui.label that moves",
      widget = "ui.pages { every = 900, 'a', ui.label { " .. LONG .. ", scroll = true } }" },
    { "more such pages than an animation has frames", 5, "ui.pages cannot run.*32",
      widget = "ui.pages { every = 900, ('x'):rep(33):byte(1, 33) }" },
    { "a scrolling label in a rotated app", 5, "only upright text", field = "rotate = 180",
      widget = "ui.label { " .. LONG .. ", scroll = true }" },
    { "a program", 2, "perilune.process .* no programs", top = 'local process = require "perilune.process"' },
    { "HTTP", 2, "perilune.http .* no network", top = 'local http = require "perilune.http"' },
    { "MQTT", 4, "perilune.mqtt .* no network", press = 'pcall(require, "perilune.mqtt")' },
    { "JSON", 2, "perilune.json .* Lua tables", top = 'local json = require "perilune.json"' },
    { "a question at power-up", 6, "app:confirm in on_start",
      field = "on_start = function(_, app) app:confirm('Ready?') end" },
    { "a scrolling label on old firmware", 5, "8.5 cannot scroll", firmware = "8.5",
      widget = "ui.label { " .. LONG .. ", scroll = true }" },
    { "an idle that only dims", 6, "set backlight = 0", field = "idle = { after = 60000, backlight = 9 }" },
    { "an idle of part of a minute", 6, "multiple of 60000",
      field = "idle = { after = 90000, backlight = 0 }" },
    { "an idle that goes to a screen", 6, "leave out screen",
      field = "idle = { after = 60000, backlight = 0, screen = 'home' }" },
    { "an idle beside a dark screen", 6, "no screen switch the backlight off", widget = "backlight = false",
      field = "idle = { after = 60000, backlight = 0 }" },
    { "saved state", 6, "take persist out", field = "persist = { 'n' }" },
    { "a handler that fails", 4, "attempt to index", press = "state.missing.field = 1" },
    { "a view that fails in a later state", 5, "attempt to", press = "state.n = 1",
      widget = "state.n > 0 and #nil" },
  } do
    it(case[1], function()
      finally(function() rawset(string, "count", nil) end)
      local message = standalone.refusal(app(case), { model = case.model, firmware = case.firmware })
      assert.matches(("^[^\n]*main%%.lua:%d: .*%s"):format(case[2], case[3]), message)
    end)
  end

  it("a module's changing table", function()
    local files =
      { ["tally.lua"] = "local tally = { n = 0 }\nfunction tally.add()\n tally.n = 1\nend\nreturn tally" }
    assert.matches("tally.lua:3: tally.n changes",
      standalone.refusal(app { press = 'require("tally").add()', top = 'require "tally"' },
        { files = files }))
    assert.matches("main.lua:4: .*require 'tally' at the top",
      standalone.refusal(app { press = 'require("tally").add()' }, { files = files }))
  end)

  it("a model with no scripts", function()
    assert.matches("VK204%-25 .*has no scripts", standalone.refusal("apps/door", { model = "VK204-25" }))
    assert.matches("8.1 has no scripts", standalone.refusal("apps/door", { firmware = "8.1" }))
  end)
end)

describe("on a busy machine", function()
  it("the time that a handler spends waiting for the processor does not count", function()
    local sandbox, uv = require "perilune.app.sandbox", require "luv"
    local function held_up()
      uv.sleep(250)
      for _ = 1, 10000 do end
    end
    local limits = { seconds = 0.2, megabytes = 1024, of_processor = true }
    assert.is_true(sandbox.resume(coroutine.create(held_up), limits))
  end)
end)

describe("an app with too many states is told which fields multiply", function()
  it("when they show", function()
    local message = standalone.refusal([[
      return ui.app { state = { time = { hour = 0, minute = 0 }, fixed = 1 },
        screens = { home = function(state)
        local time = state.time
        return ui.screen { ui.label { time.hour .. ":" .. time.minute },
          ui.button { "H", on_press = function() time.hour = (time.hour + 1) % 24 end },
          ui.button { "M", on_press = function() time.minute = (time.minute + 1) % 60 end } }
      end } }]])
    assert.matches("main.lua:2: the app has too many states", message)
    assert.matches("state.time.hour %(%d+ values seen%)", message)
    assert.matches("state.time.minute", message)
    assert.not_matches("fixed", message)
  end)

  it("when they are hidden and endless", function()
    local readings = 0
    local clock = stub(os, "clock", function()
      readings = readings + 1
      return readings / 100
    end)
    finally(function() clock:revert() end)
    assert.matches("no end in sight.*%-%-time%-limit.*state.visits",
      standalone.refusal(app { press = "state.visits = (state.visits or 0) + 1" }, { seconds = 1 }))
  end)

  it("when they look alike but behave apart", function()
    assert.matches("needs 303 scripts.*state.hidden", standalone.refusal(
      app { press = "state.hidden = ((state.hidden or 0) + 1) % 300 state.n = state.hidden // 299" }))
  end)
end)
