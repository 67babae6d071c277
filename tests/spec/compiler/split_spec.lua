local file = require "perilune.util.file"
local panels = require "support.panels"
local standalone = require "support.standalone"
local verify = require "perilune.standalone.compiler.verify"

local MATRIX = "GLK240128-25"

local function app(state, widgets)
  return ([[local function toggle(state, name)
      return ui.toggle { name, value = state[name], on_change = function(on) state[name] = on end }
    end
    return ui.app { state = %s, screens = { home = function(state, app)
      return ui.screen { %s } end } }]]):format(state, widgets)
end

local function split(source, how)
  how = how or {}
  how.always_split = true
  return standalone.compile(source, how)
end

--- Taps every combination of some named controls, one tap apart, with the live app beside.
local function try_combinations(compiled, names)
  local twins <close> = standalone.twins(compiled)
  for step = 1, 1 << #names do
    for index, name in ipairs(names) do
      if step & -step == 1 << index - 1 then twins:tap(name) end
    end
  end
end

describe("independent controls add, and do not multiply:", function()
  it("sixteen toggles and two presets", function()
    local compiled = standalone.compile(panels.toggles(16))
    assert.equal(16, #standalone.parts(compiled))
    assert.equal(3 + 1 + 2 * 16 + 2, #compiled.plan.scripts)
    local twins <close> = standalone.twins(compiled)
    twins:tap(10, 5):tap("Even"):tap(70, 5):tap(10, 5):tap("None")
  end)

  it("six relays, each on its own key", function()
    local compiled = standalone.compile(panels.KEYED_RELAYS, { model = MATRIX })
    assert.equal(30, #compiled.plan.scripts)
    local twins <close> = standalone.twins(compiled)
    twins:press("A", "C", "F", "C")
    assert.same({ true, false, false, false, false, true }, twins.panel:status().outputs)
    assert.same({ false, false, false, false, false, false }, twins:press("G").panel:status().outputs)
  end)

  it("unless the whole app has buttons that act as the finger lifts, and so can be cancelled", function()
    local counter = app("{ a = false, n = 0 }", [[toggle(state, "a"), "n is " .. state.n,
      ui.button { "Next", on_press = function() state.n = (state.n + 1) % 6 end }]])
    local function choice(name)
      return ([[ui.toggle { %q, value = state.%s,
        on_change = function()
          for flag in ("abcd"):gmatch(".") do state[flag] = false end state.%s = true end }]])
        :format(name, name, name)
    end
    local one_of_four = app("{ a = false, b = false, c = false, d = false }",
      ("ui.row { %s, %s, %s, %s }"):format(choice "a", choice "b", choice "c", choice "d"))
    for _, source in ipairs { counter, one_of_four } do
      local twins <close> = standalone.twins(standalone.compile(source))
      twins:touch("press", twins.live:find("a")):touch("release", 239, 127):tap("a")
    end
    assert.same({ "a", "n" }, standalone.parts(standalone.compile(counter, { buttons = "press" })))
  end)
end)

describe("only the controls that depend on each other share a part, when they are joined by", function()
  local FLAGS = "{ a = false, b = false, c = false }"
  local ROW = 'ui.row { toggle(state, "a"), toggle(state, "b"), toggle(state, "c") }, '
  local function label(name, wide)
    return ("ui.label { state.%s and %q or '%s' }"):format(name, wide, name:upper())
  end
  for _, case in ipairs {
    { "a total", ROW .. "ui.label { (state.a and 1 or 0) + (state.b and 1 or 0) }" },
    { "an output", ROW .. "outputs = { state.a and state.b, state.c }" },
    { "the title bar", ROW .. "title = state.a and 'A' or '-', status = state.b and 'B' or '-'" },
    { "a canvas", ROW .. [[ui.canvas { w = 9, h = 9,
      draw = function(canvas) if state.a and state.b then canvas:set(1, 1) end end }]] },
    { "an interlock", [[toggle(state, "a"), toggle(state, "c"),
      ui.toggle { "b", value = state.b, on_change = function(on) state.b = on and not state.a end }]] },
    { "a control that disables another", [[toggle(state, "a"), toggle(state, "c"),
      ui.toggle { "b", value = state.b, enabled = not state.a,
        on_change = function(on) state.b = on end }]] },
    { "a label that widens and moves its neighbour", ('%s ui.row { %s, %s }')
      :format(ROW, label("a", "AAAA"), label("b", "X")) },
    { "labels that move each other only when both are wide",
      ROW .. [[ui.row { ui.label { state.a and ("A"):rep(17) or "A" }, ui.label { "|", grow = 1 },
        ui.label { state.b and ("B"):rep(17) or "B" } }]] },
    { "labels that keep a column wide unless both are narrow", ROW .. [[ui.row {
      ui.column { ui.label { state.a and "A" or "AAAA" }, ui.label { state.b and "B" or "BBBB" } }, "|" }]] },
    { "labels in the same place", ROW .. [[ui.label { state.a and "A" or "", x = 0, y = 100, w = 20 },
      ui.label { state.b and "B" or "", x = 3, y = 100, w = 20 }]] },
  } do
    it(case[1], function()
      local compiled = split(app(FLAGS, case[2]))
      assert.same({ "a b", "c" }, standalone.parts(compiled))
      try_combinations(compiled, { "a", "b", "c" })
    end)
  end

  it("a preset that sets only some of a part", function()
    local compiled = split(app("{ a = false, b = false, c = false, d = false }", ROW .. [[
      toggle(state, "d"), outputs = { state.a ~= state.b },
      ui.button { "Set", on_press = function() state.a, state.c = true, true end }]]))
    assert.same({ "a b", "c", "d" }, standalone.parts(compiled))
    try_combinations(compiled, { "a", "Set", "b", "c" })
  end)

  it("a button that swaps their tables, and so reads neither", function()
    local compiled = split(app("{ x = { a = false }, y = { a = false }, c = false }", [[toggle(state, "c"),
      ui.row { toggle(state.x, "a"), toggle(state.y, "a") },
      ui.button { "Swap", on_press = function() state.x, state.y = state.y, state.x end }]]))
    assert.same({ "c", "x.a y.a" }, standalone.parts(compiled))
  end)

  it("a preset that waits between them", function()
    local compiled = split(app(FLAGS, ROW .. [[
      ui.button { "Start", on_press = function() state.a = true app:sleep(500) state.b = true end }]]))
    assert.same({ "a b", "c" }, standalone.parts(compiled))
    local twins <close> = standalone.twins(compiled)
    twins:tap("c"):tap("Start"):wait(500):tap("a")
  end)
end)

describe("among many labels that change size,", function()
  --- `label` is `off` or `on` letters long, by its toggle. `labels` are a list of short ones.
  local function panel(count, widgets)
    return panels.toggles(count, {
      view = [[local function label(i, off, on) return ui.label { ("x"):rep(state.on[i] and on or off) } end
        local function labels(first)
          local list = {}
          for i = first, COUNT do table.insert(list, label(i, 2, 3)) end
          return list
        end]],
      widgets = widgets,
    })
  end

  it("those in the cells of a grid stay apart, with no need to lay out 65,536 combinations", function()
    assert.equal(16, #standalone.parts(split(panel(16, "ui.grid { columns = 6, labels(1) }"))))
  end)

  it("three are joined that move a neighbour only when two parts shrink and the third grows", function()
    local source = panel(8, [[ui.grid { columns = 5, labels(4) }, label(3, 1, 30),
      ui.row { ui.column { label(1, 9, 1), label(2, 9, 1), label(3, 9, 1) }, "|" }]])
    assert.same({ "on[1] on[2] on[3]", "on[4]", "on[5]", "on[6]", "on[7]", "on[8]" },
      standalone.parts(split(source)))
  end)

  it("two are joined that keep a grid's column wide unless both are narrow", function()
    local source = panel(3, [[ui.grid { label(1, 24, 1), "|", label(2, 24, 1), "|" }]])
    assert.same({ "on[1] on[2]", "on[3]" }, standalone.parts(split(source)))
  end)

  it("those with too many combinations in one row are not split unchecked", function()
    local source = panel(11, [[ui.row { ui.grid { columns = 6, grow = 1, labels(1) } }]])
    assert.matches("too many combinations to check.*a fixed w and h",
      standalone.refusal(source, { quirks = { highest_script_id = 40 } }))
  end)
end)

describe("an app is compiled whole if it has", function()
  local TOGGLES = 'toggle(state, "a"), toggle(state, "b"), '

  it("a variable through which a widget can read the state untraced", function()
    local source = [[local kept
      local lamp = ui.widget { name = "lamp", measure = function() return 9, 9 end,
        paint = function(_, pen) pen:fill(0, 0, 9, 9, kept.a and kept.b) end }
      ]] .. app("{ a = false, b = false }, on_start = function(state) kept = state end", TOGGLES .. "lamp {}")
    assert.same({}, standalone.parts(split(source)))
  end)

  it("a table that comes to be in its state twice", function()
    assert.same({}, standalone.parts(split(app("{ x = { a = false }, y = { a = false } }", [[
      toggle(state.x, "a"), toggle(state.y, "a"),
      ui.button { "Tie", on_press = function() state.x = { a = false } state.y = state.x end }]]))))
  end)

  it("a region that waits for its release", function()
    assert.same({}, standalone.parts(split(app("{ a = false, b = false }",
      TOGGLES .. "ui.region { h = 20, on_release = function() app:beep() end }"))))
  end)
end)

describe("controls stay apart", function()
  it("when one only switches another off", function()
    local compiled = split(app("{ up = false, down = false }", [[
      ui.toggle { "up", value = state.up, on_change = function(on) state.up, state.down = on, false end },
      ui.toggle { "down", value = state.down, on_change = function(on) state.down, state.up = on, false end },
      outputs = { state.up, state.down }]]))
    assert.same({ "down", "up" }, standalone.parts(compiled))
    try_combinations(compiled, { "up", "down", "up" })
  end)

  it("when only a preset reaches some of a part's states", function()
    local compiled = split(app("{ a = false, n = 0 }", [[toggle(state, "a"), "n is " .. state.n,
      ui.row { ui.button { "Less", on_press = function() state.n = math.max(0, state.n - 1) end },
        ui.button { "Full", on_press = function() state.n, state.a = 3, true end } }]]))
    assert.same({ "a", "n" }, standalone.parts(compiled))
    try_combinations(compiled, { "Less", "a", "Full" })
  end)

  it("in a header, a footer and the title bar", function()
    local compiled = split(app("{ a = false, b = false }",
      'header = toggle(state, "a"), footer = toggle(state, "b"), status = state.b and "On" or "Off"'))
    assert.same({ "a", "b" }, standalone.parts(compiled))
    try_combinations(compiled, { "a", "b" })
  end)

  it("when a widget remembers its own position", function()
    local compiled = split(app("{ a = false }", 'toggle(state, "a"), ui.pages { "One", "Two" }'))
    assert.same({ "a", "the position of a ui.pages" }, standalone.parts(compiled))
    local twins <close> = standalone.twins(compiled)
    assert.matches("Two", twins:tap("One"):tap("a").panel:text())
  end)

  it("when the cheapest way to draw one would wipe another", function()
    local compiled = split(app("{ a = false, b = false }", [[
      ui.canvas { x = 0, y = 0, w = 240, h = 40, draw = function(c) c:fill(0, 0, 240, 40, state.a) end },
      ui.canvas { x = 0, y = 42, w = 240, h = 40, draw = function(c) c:fill(0, 0, 240, 40, state.a) end },
      ui.canvas { x = 0, y = 40, w = 240, h = 2, draw = function(c) c:fill(0, 0, 240, 2, state.b) end },
      ui.row { y = 90, w = 240, toggle(state, "a"), toggle(state, "b") }]]))
    assert.same({ "a", "b" }, standalone.parts(compiled))
    try_combinations(compiled, { "a", "b", "a" })
  end)
end)

describe("a dependency that shows in only one of 65,536 combinations is found in", function()
  local PATTERN = "local code = 0 for i = 1, COUNT do code = code * 2 + (state.on[i] and 1 or 0) end"
  -- With few scripts to spare, the search of the whole app ends early.
  local function refusal(extra)
    return standalone.refusal(panels.toggles(16, extra), { quirks = { highest_script_id = 60 } })
  end

  it("an output", function()
    assert.matches("joined because output 1 at main.lua:10 depends on state.on%[1%].* and 13 more",
      refusal { view = PATTERN, widgets = "outputs = { code == 0xB6D3 }" })
  end)

  it("a label", function()
    assert.matches("the ui.label at main.lua:13 depends on state.on%[1%].*leave out totals",
      refusal { view = PATTERN, widgets = 'ui.label { code == 0xB6D3 and "Open" or "" }' })
  end)

  it("a handler", function()
    assert.matches("the ui.toggle at main.lua:6 needs state.on%[1%].* to know what to do",
      refusal { change = "state.on[i] = on " .. PATTERN .. " if code == 0xB6D3 then app:beep() end" })
  end)

  it("code that cannot be traced", function()
    assert.matches("cannot follow pcall at main.lua:9",
      refusal { view = "local ok = pcall(function() " .. PATTERN .. " assert(code ~= 0xB6D3) end)",
        widgets = "outputs = { ok }" })
  end)
end)

describe("a refusal says what joins the controls, with advice that fits, for", function()
  local FEW = { highest_script_id = 40 }

  it("a focus that keys move", function()
    local message = standalone.refusal("apps/relays", { model = MATRIX, quirks = FEW })
    assert.matches("the focus on 'home' %(%d+ values seen%) × state.on%[1%]", message)
    assert.matches("keys move the focus to the ui.toggle at main.lua:8.*a key of its own", message)
    assert.not_matches("step", message)
  end)

  it("settings that are carried between screens", function()
    local source = panels.toggles(6, { widgets = 'ui.button { "About", go = "about" }' })
      :gsub("screens = {", 'start = "home", %0 about = function() return ui.screen { back = true } end,')
    local message = standalone.refusal(source, { quirks = FEW })
    assert.matches("state.on%[1%].*the ui.button at main.lua:13 changes the screen.*reset them", message)
    assert.not_matches("step", message)
  end)

  it("one part that is too large among small ones", function()
    local message = standalone.refusal(app("{ a = false, h = 0, m = 0 }", [[toggle(state, "a"),
      ui.label { state.h .. ":" .. state.m },
      ui.row { ui.button { "H", on_press = function() state.h = (state.h + 1) % 24 end },
        ui.button { "M", on_press = function() state.m = (state.m + 1) % 60 end } }]]), { quirks = FEW })
    assert.matches("the ui.label at main.lua:7 depends on state.h and state.m.*a smaller range", message)
    assert.not_matches("state.a", message)
  end)

  it("more regions than the display has, over all the parts", function()
    local source = assert(file.read("apps/fans/main.lua")):gsub("STEP = 10", "STEP = 9")
    assert.matches("main.lua:9: this screen needs 39 touch regions.*larger step", standalone.refusal(source))
  end)
end)

describe("the check of a split app", function()
  it("finds, in its random walks, a dependency that no part's own transitions show", function()
    local compiled = standalone.compile(panels.toggles(8))
    local other = standalone.app(panels.toggles(8, {
      widgets = "outputs = { state.on[1] and not state.on[2] and state.on[3] and state.on[8] or nil }",
    }))
    local ok, problem = pcall(verify.run, other .. "/main.lua", compiled.model, compiled.plan, compiled.files)
    assert.is_false(ok)
    assert.matches("outputs should be true", problem.message)
  end)
end)
