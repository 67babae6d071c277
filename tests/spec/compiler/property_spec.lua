local merge = require "perilune.standalone.compiler.merge"
local standalone = require "support.standalone"

local APPS = tonumber(os.getenv("PERILUNE_GENERATED_APPS")) or 18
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

describe("generated apps", function()
  for seed = 1, APPS do
    it("are alike live and compiled, over random input: seed " .. seed, function()
      local roll = standalone.dice(seed)
      local source = generate(roll)
      local twins <close> = standalone.twins(standalone.compile(source, {
        model = MODELS[seed % #MODELS + 1], firmware = "8." .. 2 + roll(4),
        buttons = seed % 3 == 0 and "press" or nil,
        quirks = { highest_script_id = 1023 },
      }))
      local ok, problem = pcall(operate, twins, roll)
      assert(ok, ("%s\n%s"):format(problem, source))
      local notices = twins.panel:read():gmatch("(n%d)\n")
      for _, notice in ipairs(twins.live.notices) do assert.equal(notice, notices()) end
      assert.is_nil(notices())
    end)
  end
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
