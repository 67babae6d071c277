local apps = require "support.apps"

-- The app builds its widgets from its seed, so a failure can be replayed by that number alone. Its
-- handlers check what they are given.
local RANDOM_APP = [[
  local NAMES = { "", "a", "Fan", "日本語", "two\nlines", ("long "):rep(12) }
  local READINGS = { 0, 21.5, -3, 1e300, 1 / 3, 0 / 0, 1 / 0, math.maxinteger }
  local function control(state, pick, field)
    local function one_of(list) return list[pick(#list)] end
    local function bind(properties, initial, is_valid)
      if type(state[field]) ~= type(initial) then state[field] = initial end
      properties.value = state[field]
      function properties.on_change(value)
        assert(is_valid(value), value)
        state[field] = value
      end
      return properties
    end
    local function matches(pattern) return function(text) return text:find(pattern) end end
    local function in_range(value) return value >= -20 and value <= 80 and value % 0.5 == 0 end
    local name = one_of(NAMES)
    local kind = one_of {
      { ui.number, { name, min = -20, max = 80, step = 0.5 }, one_of(READINGS), in_range },
      { ui.text_input, { name, secret = pick(2) == 1 }, name, matches "" },
      { ui.text_input, { name, format = "ipv4" }, name, matches "^%d+%.%d+%.%d+%.%d+$" },
      { ui.text_input, { name, format = "time" }, name, matches "^%d%d:%d%d$" },
      { ui.keypad, { name, length = one_of { 2, 32, false } }, "", matches "^%d*$" },
      { ui.tabs, { "A", { name, icon = "fan" }, "Maintenance" }, "A", matches "" },
      { ui.choice, { name, choices = NAMES }, "a", matches "" },
      { ui.gauge, { name, value = one_of(READINGS), max = one_of { 0, 5, 1e300, 0 / 0 } } },
      { ui.digits, { one_of { "+1", "$-2.5", "€", name } } },
      { ui.icon, { "warning" } },
      { ui.button, { name, icon = "tick" } },
    }
    local properties = kind[3] and bind(kind[2], kind[3], kind[4]) or kind[2]
    for _, size in ipairs { "w", "h" } do
      if pick(4) == 1 then properties[size] = one_of { 0, 1, 3, 20, 60, 5000 } end
    end
    properties.font = pick(5) == 1 and one_of { "small", "large" }
    properties.id = field
    return kind[1](properties)
  end
  return ui.app { keymap = "4x4", screens = { only = function(state)
    local seed = state.seed
    local function pick(count)
      seed = (seed * 1103515245 + 12345) % (1 << 31)
      return (seed >> 8) % count + 1
    end
    return ui.screen { control(state, pick, "a" .. state.seed), control(state, pick, "b" .. state.seed) }
  end } }
]]

local function random_input(panel)
  local model = panel.model
  if model.touch then
    panel:tap(math.random(0, model.width - 1), math.random(0, model.height - 1))
  elseif #model.keys > 0 then
    panel:press(model.keys[math.random(#model.keys)])
  end
end

describe("any controls, at any size, under any input", function()
  for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS, "GLT12232-SM", "GLK12232-25", "LK162-12" } do
    it("never fail or give a wrong value on the " .. model, function()
      local options = { model = model, state = { seed = 0 }, allow_errors = true }
      local panel <close> = apps.launch(RANDOM_APP, options)
      for seed = 1, tonumber(os.getenv("PERILUNE_SEEDS")) or 12 do
        math.randomseed(seed)
        panel.state.seed = seed
        panel:advance(0)
        for _ = 1, 10 do random_input(panel) end
        assert.is_nil(panel.errors[1], "seed " .. seed)
      end
    end)
  end
end)
