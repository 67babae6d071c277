-- The same app runs live and compiled, and the two must show the same pixels after every input.
local apps = require "support.apps"
local standalone = require "support.standalone"

local APP = [[
  local LINES = { "one", "two", "three", "four", "five", "six", "seven", "eight" }
  local ROWS = { { "a", 1 }, { "b", 2 }, { "c", 3 }, { "d", 4 }, { "e", 5 } }
  local function home(state)
    local function ask() state.asking = true end
    local function close() state.asking = false end
    return ui.screen {
      ui.table { columns = { "Name", "Size" }, rows = ROWS, on_select = ask },
      footer = ui.row { ui.button { "Text", go = "text" }, ui.button { "Tall", go = "tall" } },
      state.asking and ui.dialog { "Chosen", on_cancel = close },
    }
  end
  local function text() return ui.screen { title = "Text", back = true, ui.text { LINES } } end
  local function tall() return ui.screen { title = "Tall", back = true, LINES } end
  local screens = { home = home, text = text, tall = tall }
  return ui.app { state = { asking = false }, start = "home", screens = screens }
]]

local function twins_on(model) return standalone.twins(standalone.compile(APP, { model = model })) end

describe("compiled texts, tables, tall screens and ways back", function()
  it("work by touch", function()
    local twins = twins_on(apps.TOUCH):tap("down"):tap("e")
    assert.matches("Chosen", twins.live:text())
    assert.matches("eight", twins:tap(1, 1):tap("Text"):tap("down").live:text())
    assert.matches("eight", twins:tap("back"):tap("Tall"):tap("down").live:text())
  end)

  it("show a long menu item still, since the display has no clock to slide it by", function()
    local compiled = standalone.compile([[return ui.app { screens = { only = function()
      return ui.screen { ui.menu { "bracket_left_v2_0.2mm_PLA_final.gcode", "cube.gcode" } }
    end } }]], { model = apps.KEYS })
    assert.matches("^bracket_left.*…", standalone.twins(compiled):press("down", "up").live:text())
  end)

  it("work by keys", function()
    local twins = twins_on(apps.KEYS):press("down", "down", "down", "down", "enter")
    assert.matches("Chosen", twins.live:text())
    assert.matches("eight", twins:press("top_left", "down", "enter", "down", "right").live:text())
    assert.matches("eight", twins:press("top_left", "right", "enter", "right", "right").live:text())
  end)
end)
