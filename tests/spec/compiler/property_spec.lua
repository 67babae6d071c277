local file = require "perilune.util.file"
local merge = require "perilune.standalone.compiler.merge"
local standalone = require "support.standalone"
local with_quirks = require "perilune.standalone.compiler.with_quirks"

local APPS = tonumber(os.getenv("PERILUNE_GENERATED_APPS")) or 18
local PANELS, PANEL_INPUTS = APPS // 2, 30
local MODELS = { "GLT240128", "GLK19264A-7T-1U", "GLT240128", "GLK240128-25" }

local ACTIONS = {
  "state.n = (state.n + 1) % 3", "state.n = 0", "state.on = not state.on", "state.secret = 1 - state.secret",
  "state.n = state.secret", "app:go('other')", "app:go('home')", "app:back()", "app:beep(600, 30)",
  "app:notify('n' .. state.n)", "app:alert('Look')",
  "state.on = not state.on app:sleep(400) state.on = not state.on",
}

local WIDGETS = {
  "ui.label { 'n = ' .. state.n, invert = state.on }",
  "ui.label { state.on and 'Größe' or 'Да', font = 'large', align = 'right' }",
  "ui.bar { value = state.n, max = 2 }",
  "ui.digits { state.n }",
  "ui.button { 'A', on_press = function() ACTION end }",
  "state.on and ui.button { 'B', on_press = function() ACTION end }",
  "ui.row { ui.button { 'C', on_press = function() ACTION end }, "
    .. "ui.button { 'D', enabled = state.n > 0, on_press = function() ACTION end } }",
  "ui.toggle { 'T', value = state.on, on_change = function(on) state.on = on end }",
  "ui.slider { value = state.n, max = 2, on_change = function(n) state.n = n end }",
  "ui.number { value = state.n, max = 2, on_change = function(n) state.n = n end }",
  "ui.menu { { 'E', on_press = function() ACTION end }, { 'F', items = { 'G' } } }",
  "ui.region { x = 20, y = 20, w = 90, h = 70, on_press = function() ACTION end }",
  "ui.region { x = 120, y = 0, w = 70, h = 60, on_release = function() ACTION end }",
  "state.n == 2 and ui.dialog { 'Two', ui.button { 'OK', on_press = function() state.n = 0 end } }",
}

local EXTRAS = {
  "outputs = { [5] = state.on }", "leds = { state.n == 1 and 'red' or nil }", "title = 'Title'",
  "backlight = state.on and 60 or nil", "keys = { up = function() ACTION end }",
}

local function generate(roll)
  local function pick(list) return list[roll(#list)] end
  local function screen()
    local parts = { pick(EXTRAS), WIDGETS[4 + roll(7)] }
    for _ = 1, roll(2) do table.insert(parts, 1 + roll(#parts), pick(WIDGETS)) end
    return ("function(state, app) return ui.screen {\n%s } end"):format(table.concat(parts, ",\n"))
  end
  local source = ("return ui.app { state = { n = 0, on = false, secret = 0 }, start = 'home', screens = {\n"
    .. "home = %s,\nother = %s } }"):format(screen(), screen())
  return (source:gsub("ACTION", function() return pick(ACTIONS) end))
end

local function operate(twins, roll)
  local model = twins.panel.model
  for _ = 1, 30 do
    if model.touch then
      twins:tap(roll(model.width) - 1, roll(model.height) - 1)
    elseif #model.keys == 7 then
      twins:press(model.keys[roll(7)])
    else
      twins:press(({ "B", "F", "G", "G", "H", "L", "Y" })[roll(7)])
    end
    twins:wait(400)
  end
end

-- The scripts are right for only one value of these. The manual must say so.
local MUST_MATCH = {
  "scripted_key_origin", "highest_script_id", "animation_big_endian", "output_unnumbered", "outputs_reversed",
}

--- A display for each other value of each other quirk, all with the same scripts.
local function with_each_quirk_flipped(compiled)
  local panels, quirks = {}, {}
  for name, value in pairs(compiled.model.quirks) do quirks[name] = value end
  for _, name in ipairs(MUST_MATCH) do quirks[name] = nil end
  for name, value in pairs(quirks) do
    assert(type(value) == "boolean" or name == "release_binding", "list the values of " .. name)
    for _, other in ipairs(name == "release_binding" and { 1, 2 } or { not value }) do
      local model = with_quirks(compiled.model, { [name] = other })
      panels[("a display with %s=%s"):format(name, other)] = standalone.boot(compiled, model)
    end
  end
  return panels
end

describe("the quirks that compiled scripts depend on", function()
  it("are named in the manual", function()
    local section = assert(file.read("docs/standalone.md")):match("\n## What the scripts assume\n(.-)\n## ")
    for _, name in ipairs(MUST_MATCH) do assert.matches("`" .. name .. "`", section) end
  end)
end)

describe("generated apps", function()
  for seed = 1, APPS do
    it("are alike live and compiled, over random input and with any quirk flipped: seed " .. seed, function()
      local roll = standalone.dice(seed)
      local source = generate(roll)
      local compiled = standalone.compile(source, {
        model = MODELS[seed % #MODELS + 1], firmware = "8." .. 2 + roll(4),
        buttons = seed % 3 == 0 and "press" or nil,
        quirks = { highest_script_id = 1023 },
      })
      local twins <close> = standalone.twins(compiled, nil, with_each_quirk_flipped(compiled))
      local ok, problem = pcall(operate, twins, roll)
      assert(ok, ("%s\n%s"):format(problem, source))
      local notices = twins.panel:read():gmatch("(n%d)\n")
      for _, notice in ipairs(twins.live.notices) do assert.equal(notice, notices()) end
      assert.is_nil(notices())
    end)
  end
end)

-- Control panels of four flags, a to d. X and Y stand for two different ones.

local CHANGES = {
  "state.X = on", "state.X = on", "state.X = on", "state.X = on", "state.X = not state.X",
  "state.X = on state.Y = false", "state.X = on and not state.Y", "state.X = on if on then app:beep() end",
  "state.X = on if state.Y then app:beep() end", "state.X, state.Y = on, state.X",
  "state.X = on app:sleep(400) state.Y = on",
}

local READINGS = {
  "ui.label { state.X and 'on' or 'off' }", "state.X and 'yes' or 'no'", "ui.bar { value = count(state.X) }",
  "ui.label { 'X', invert = state.X }", "state.X and ui.label { 'X' }", "ui.label { 'still' }",
  "ui.label { count(state.X) + count(state.Y) }", "ui.label { state.X and not state.Y and '!' or '' }",
  "ui.row { state.X and 'wider' or 'w', state.Y and '+' or '-' }",
  "ui.row { ui.label { state.X and ('x'):rep(18) or 'x' }, ui.label { '.', grow = 1 }, "
    .. "ui.label { state.Y and ('y'):rep(18) or 'y' } }",
  "ui.row { ui.label { state.X and 'one' or '1', w = 40 }, ui.label { state.Y and 'two' or '2', w = 40 } }",
  "ui.canvas { h = 8, draw = function(c) if state.X then c:fill(0, 0, 9, 4 + 4 * count(state.Y)) end end }",
  "ui.label { state.X and 'L' or '', x = 200, y = 100, w = 30 }",
}

local PRESETS = {
  "state.a, state.b, state.c, state.d = false, false, false, false", "state.X, state.Y = true, false",
  "state.X = true app:beep()", "state.X = state.Y", "app:notify(tostring(state.X))",
}

local SWITCHES = {
  "outputs = { state.a, state.b, state.c, state.d }", "outputs = { state.X and state.Y }",
  "backlight = state.X and 80 or nil", "status = state.X and 'on' or 'off'",
  "outputs = { [1 + count(state.X)] = state.Y }",
}

local FLAGS, KEYS = { "a", "b", "c", "d" }, { "A", "B", "C", "D", "E" }

local function generate_panel(roll, by_keys)
  local function pick(list, x)
    x = x or roll(4)
    local names = { X = FLAGS[x], Y = FLAGS[(x + roll(3) - 1) % 4 + 1] }
    return (list[roll(#list)]:gsub("[XY]", names))
  end
  local controls = {}
  for index, flag in ipairs(FLAGS) do
    local form = by_keys and "KEY = function() local on = not state.FLAG CHANGE end"
      or "ui.toggle { 'KEY', value = state.FLAG, on_change = function(on) CHANGE end }"
    controls[index] = form:gsub("%u+", { KEY = KEYS[index], FLAG = flag, CHANGE = pick(CHANGES, index) })
  end
  local preset = by_keys and "E = function() %s end" or "ui.button { 'E', on_press = function() %s end }"
  table.insert(controls, preset:format(pick(PRESETS)))
  return ([[local function count(flag) return flag and 1 or 0 end
    return ui.app { state = { a = false, b = false, c = false, d = false }, screens = {
      home = function(state, app) return ui.screen { %s {
%s },
%s,
%s,
%s } end } }]])
    :format(by_keys and "keys =" or "ui.row", table.concat(controls, ",\n"), pick(READINGS), pick(READINGS),
      pick(SWITCHES))
end

--- The first input that has not been given in the live app's state, or else a random one.
local function least_tried(twins, tried, roll)
  local state = twins.live.state
  local key = ("%s %s %s %s"):format(state.a, state.b, state.c, state.d)
  tried[key] = (tried[key] or 0) + 1
  return tried[key] <= 5 and tried[key] or roll(5)
end

describe("generated control panels", function()
  local split, joined = 0, 0
  for seed = 1, PANELS do
    it("are split only where nothing depends on the split: seed " .. seed, function()
      local roll, by_keys = standalone.dice(seed), seed % 4 == 0
      local source = generate_panel(roll, by_keys)
      local ok, problem = pcall(function()
        local compiled = standalone.compile(source, {
          model = by_keys and "GLK240128-25" or "GLT240128", always_split = true,
          buttons = seed % 3 == 0 and "release" or nil,
        })
        local parts = #standalone.parts(compiled)
        if parts > 1 then split = split + 1 end
        if parts < 4 then joined = joined + 1 end
        local twins <close> = standalone.twins(compiled, nil, with_each_quirk_flipped(compiled))
        local tried = {}
        for _ = 1, PANEL_INPUTS do
          local input = least_tried(twins, tried, roll)
          if by_keys then twins:press(KEYS[input]) else twins:tap(KEYS[input]) end
          twins:wait(400)
        end
      end)
      assert(ok, ("%s\n%s"):format(problem, source))
    end)
  end

  it("include many that are split, and many with controls that are joined", function()
    assert.is_true(split >= PANELS // 3 and joined >= PANELS // 3)
  end)
end)

describe("merging", function()
  local function random_machine(roll)
    local states, frames, part = {}, { { id = 1 }, { id = 2 } }, { id = 1 }
    for id = 1, roll(30) do
      states[id] = { id = id, part = part, frame = frames[roll(6) // 6 + 1], leds = 0, edges = {} }
    end
    for _, state in ipairs(states) do
      for key = 1, 2 do
        state.edges[key] = { input = { id = tostring(key) }, effects = "", to = states[roll(#states)] }
      end
    end
    return { start = { to = states[1] }, states = states }
  end

  --- Whether no input tells two states apart, by trying it all.
  local function alike(a, b, tried)
    tried[a] = tried[a] or {}
    if tried[a][b] then return true end
    tried[a][b] = true
    return a.frame == b.frame and alike(a.edges[1].to, b.edges[1].to, tried)
      and alike(a.edges[2].to, b.edges[2].to, tried)
  end

  it("keeps a machine's behaviour, and leaves no two states alike", function()
    local roll, saved = standalone.dice(7), 0
    for _ = 1, 200 do
      local machine = random_machine(roll)
      local merged = merge.alike(machine)
      assert.is_true(alike(machine.start.to, merged.start.to, {}))
      for index, state in ipairs(merged.states) do
        for other = 1, index - 1 do assert(not alike(state, merged.states[other], {})) end
      end
      saved = saved + #machine.states - #merged.states
    end
    assert.is_true(saved > 100)
  end)
end)
