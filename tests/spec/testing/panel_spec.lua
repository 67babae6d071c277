local apps = require "support.apps"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"
local testing = require "perilune.testing"

local TWO_LINES = '"Pump on", ui.digits { "42" }, ui.button { "Stop" }'

describe("a panel's text", function()
  for _, model in ipairs { apps.TOUCH, apps.KEYS, apps.CELLS } do
    it("is nothing when the emulator shows nothing, on the " .. model, function()
      local panel = apps.screen(TWO_LINES, model)
      assert.matches("Pump on.*42", panel:text())
      panel.emulator:write(panel.model:encode("clear_screen"))
      assert.equal("", panel:text())
      assert.matches('"Stop" is not on the screen', apps.failure(panel.find, panel, "Stop"))
    end)

    it("is not the new text when that never reached the emulator, on the " .. model, function()
      local panel = apps.screen('"Still here", "Count " .. state.n', model, { n = 1 })
      function panel.runner.painter.request(_, view) view() end
      panel.state.n = 2
      assert.matches("Still here", panel:text())
      assert.not_matches("Count 2", panel:text())
    end)
  end

  it("leaves out only a text that something has drawn over", function()
    local panel = apps.screen(TWO_LINES)
    local x, y = panel:find("Pump on")
    panel.emulator:write(panel.model:encode("draw_filled_rectangle", 1, x - 4, y - 4, x + 4, y + 4))
    assert.equal("Stop\n42", panel:text())
  end)
end)

describe("a panel's pictures", function()
  for _, format in ipairs { "png", "pbm", "txt" } do
    it("match a ." .. format .. " of the same screen, and no other", function()
      local updating = os.getenv("PERILUNE_UPDATE")
      uv.os_unsetenv("PERILUNE_UPDATE")
      finally(function() return updating and uv.os_setenv("PERILUNE_UPDATE", updating) end)
      local path = scratch.folder() .. "/screen." .. format
      local panel = apps.screen('"Count " .. state.n', apps.CELLS, { n = 1 })
      assert.matches("has no picture yet", apps.failure(panel.assert_picture, panel, path))
      assert(panel:save(path))
      panel:assert_picture(path).state.n = 2
      assert.matches("differs from", apps.failure(panel.assert_picture, panel, path))
    end)
  end

  it("match art only where every pixel is the same", function()
    local panel = apps.screen('"Tea"')
    assert.matches("the screen shows\n%.%.\n+and not\n%.#", apps.failure(panel.assert_art, panel, ".#", 0, 0))
    panel:assert_art("..", 0, 0)
  end)
end)

describe("a panel", function()
  it("does not draw a change that nobody told the runner of", function()
    local panel = apps.screen('"Count " .. state.n', apps.CELLS, { n = 1 })
    panel.runner.session.state.n = 2
    assert.equal("Count 1", panel:advance(100):text())
  end)

  it("draws a change that the test makes to the state, at any depth and through any reference", function()
    local panel = apps.screen('"Count " .. #state.box.list', apps.CELLS, { box = { list = {} } })
    local list = panel.state.box.list
    for count = 1, 2 do
      list[count] = 0 / 0
      assert.equal("Count " .. count, panel:text())
    end
    list[2] = nil
    assert.equal("Count 1", panel:text())
  end)

  it("draws nothing more for being looked at", function()
    local panel, frames = apps.screen('"Idle"', apps.CELLS, { reading = 0 / 0 }), 0
    panel.runner:on("frame", function() frames = frames + 1 end)
    assert.is_table(panel.state)
    panel:advance(100):text()
    assert.equal(0, frames)
  end)
end)

describe("a mistake in a test", function()
  local function launch(fields)
    return apps.launch(([[return ui.app { %s screens = { only = function() return ui.screen { "x" } end } }]])
      :format(fields or ""), { model = "GLT240128" })
  end

  it("is named, at the test's own line", function()
    local panel <close> = launch()
    for expected, mistake in pairs {
      ["panel:advance: ms must be a number from 0 up, got nil"] = function() panel:advance() end,
      ["panel:advance: ms must be a number from 0 up, got inf"] = function() panel:advance(math.huge) end,
      ["write panel:tap(...), with a colon"] = function() panel.tap("x") end,
      ["panel:tap: the text or x must be a string or a number, got nil"] = function() panel:tap() end,
      ["panel:find: text must be a string or a number, got nil"] = function() panel:find() end,
      ['panel:touch: action must be "press" or "drag"'] = function() panel:touch("down", 1, 1) end,
      ["panel:drag: x2 must be a number, got nil"] = function() panel:drag(1, 1) end,
      ["panel:press: a key must be a string or a number, got nil"] = function() panel:press(nil) end,
      ["panel:art: w must be a number, got nil"] = function() panel:art(0, 0) end,
      ["panel:wait_for: wanted must be a string or"] = function() panel:wait_for() end,
      ["x.jpg must end in .png"] = function() panel:assert_picture("x.jpg") end,
      ["panel.state cannot be replaced"] = function() panel.state = {} end,
      ["testing.launch: give the app's path, or what ui.app returned"] = function() testing.launch {} end,
    } do
      local _, message = pcall(mistake)
      assert.matches("panel_spec.lua:%d+: " .. expected:gsub("%p", "%%%0"), message)
    end
  end)

  it("is not hidden by an error in on_stop, which otherwise fails the test", function()
    local broken = 'on_stop = function() error("valve stuck") end,'
    assert.matches("valve stuck", apps.failure(function() launch(broken):close() end))
    assert.matches("valve stuck", apps.failure(function() local _ <close> = launch(broken) end))
    assert.matches("the first", apps.failure(function()
      local _ <close> = launch(broken)
      error("the first")
    end))
  end)
end)

describe("a panel with a paced wire", function()
  it("returns from a press only once the key has acted", function()
    local app = scratch.folder { ["main.lua"] = apps.HEADER .. [[
      return ui.app { state = { n = 0 }, screens = { home = function(state)
        return ui.screen { "Count " .. state.n, keys = { down = function() state.n = state.n + 1 end } }
      end } }]] }
    local panel <close> = testing.launch(app, { model = apps.KEYS, baud = 19200 })
    for n = 1, 6 do assert.equal("Count " .. n, panel:press("down"):text()) end
  end)
end)
