local apps = require "support.apps"

-- The app builds a random tree from its seed, so a failure can be replayed by that number alone.
local RANDOM_APP = [[
  local WORDS = { "", "a", "Fan", "21.5°C", "日本語", "e\u{301}\255", "two\nlines", ("long "):rep(30) }
  local function tree(state, pick, depth)
    local function bind(properties, initial)
      local name = pick(1000)
      if type(state[name]) ~= type(initial) then state[name] = initial end
      properties.value = state[name]
      properties.on_change = function(value) state[name] = value end
      return properties
    end
    local word = WORDS[pick(#WORDS)]
    local kinds = {
      { ui.label, { word, wrap = pick(2) == 1, scroll = pick(4) == 1, invert = pick(4) == 1 } },
      { ui.button, { word } }, { ui.toggle, bind({ word }, false) }, { ui.slider, bind({}, 5) },
      { ui.number, bind({ word, min = -99, step = 0.5 }, 5) }, { ui.text_input, bind({ word }, word) },
      { ui.bar, { value = pick(150) - 25, vertical = pick(2) == 1 } }, { ui.digits, { word } },
      { ui.chart, { values = { pick(9), pick(9), -pick(9) } } },
      { ui.menu, { word, bind({ word }, 1), { word, items = WORDS }, bind({ word }, true) } },
      { ui.canvas, { draw = function(canvas, w, h) canvas:line(0, 0, w, h) end } },
      { ui.text, { pick(2) == 1 and word or WORDS, follow = pick(2) == 1 } },
      { ui.table, { columns = { word, { word, align = "right" } }, on_select = pick(2) == 1 and type,
        rows = { WORDS, { word }, {}, { 1.5, word }, WORDS } } },
      { ui.row, {} }, { ui.column, {} }, { ui.grid, { columns = pick(3) } }, { ui.pages, {} },
      { ui.frame, { title = word } }, { ui.region, {} }, { ui.dialog, { word, on_cancel = os.time } },
    }
    local index = pick(depth < 3 and #kinds or 13)
    local properties = kinds[index][2]
    for _ = 1, index > 13 and pick(4) - 1 or 0 do table.insert(properties, tree(state, pick, depth + 1)) end
    for _, name in ipairs { "x", "y", "w", "h", "grow" } do
      if pick(8) == 1 then properties[name] = ({ 0, 1, 3, 20, 300 })[pick(5)] end
    end
    properties.font = pick(10) == 1 and "large"
    return kinds[index][1](properties)
  end
  return ui.app { screens = { only = function(state)
    local seed = state.seed
    local function pick(count)
      seed = (seed * 1103515245 + 12345) % (1 << 31)
      return (seed >> 8) % count + 1
    end
    return ui.screen {
      tree(state, pick, 1), tree(state, pick, 1), tree(state, pick, 1),
      header = pick(4) == 1 and tree(state, pick, 2), footer = pick(4) == 1 and tree(state, pick, 2),
      back = pick(4) == 1,
    }
  end } }
]]

describe("any tree of widgets under any input", function()
  for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS, "MOS-AL162", "GLT12232-SM" } do
    it("raises no error, and is shown exactly on the " .. model, function()
      local panel = apps.launch(RANDOM_APP, { model = model, state = { seed = 0 } })
      for seed = 1, tonumber(os.getenv("PERILUNE_SEEDS")) or 15 do
        math.randomseed(seed)
        panel.state.seed = seed
        for _ = 1, 8 do
          local keys = { "up", "down", "left", "right", "enter", "top_left" }
          if panel.model.touch then
            panel:tap(math.random(0, panel.model.width - 1), math.random(0, panel.model.height - 1))
          elseif #panel.model.keys > 0 then
            panel:press(keys[math.random(#keys)])
          end
          panel:advance(100)
          -- A block cursor blinks, so either of its phases is right.
          local frame, shown = panel.runner.frame, panel.emulator:canvas()
          assert(frame:canvas() == shown or frame:canvas(true) == shown, "seed " .. seed)
        end
      end
    end)
  end
end)
