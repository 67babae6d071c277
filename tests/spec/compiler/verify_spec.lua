local standalone = require "support.standalone"
local verify = require "perilune.standalone.compiler.verify"

local LAMP = [[
  return ui.app { state = { on = false }, screens = { home = function(state, app)
    return ui.screen { ui.label { state.on and "On" or "Off" }, outputs = { state.on },
      ui.button { "Switch", on_press = function()
        state.on = not state.on
        app:beep(500, 20)
        app:notify("switched")
        app:sleep(100)
        state.on = not state.on
        app:sleep(100)
        state.on = not state.on
      end } }
  end } }]]

describe("checking a compiled app", function()
  local compiled
  setup(function() compiled = standalone.compile(LAMP) end)

  --- Changes one argument of a command, in every script but the one that is only for hosts.
  local function check_with(name, position, change)
    local files, model = {}, compiled.model
    for index, file in ipairs(compiled.files) do
      local parts = {}
      for number, item in ipairs(file.kind == "script" and model:decode(file.bytes) or {}) do
        if item.name == name then item[position] = change(item[position], item) end
        parts[number] = item.name == name and model:encode(name, table.unpack(item)) or item.bytes
      end
      files[index] =
        { kind = file.kind, id = file.id, bytes = parts[1] and table.concat(parts) or file.bytes }
    end
    local ok, result = pcall(verify.run, compiled.path, model, compiled.plan, files)
    return ok and result or result.message
  end

  local function by(amount) return function(value) return value + amount end end

  it("plays every transition", function()
    -- In each of two states: a press, a release and a slide off, and a press and a release beside it.
    assert.equal(10, check_with("delay", 1, by(0)))
  end)

  for _, case in ipairs {
    { "text one pixel out", "pixels", "set_cursor_coordinate", 1, by(1) },
    { "the wrong output", "outputs should be", "gpo_on", 1, by(1) },
    { "the wrong pitch", "buzzer should be 500", "buzz", 1, by(1) },
    { "the wrong notice", "should hear", "echo", 1, string.upper },
    { "a short delay", "pixels", "delay", 1, by(-1) },
    { "a long delay", "pixels", "delay", 1, by(1) },
    { "a region one pixel short", "pixels", "set_scripted_button", 4, by(-1) },
    { "a release bound to the wrong script", "pixels", "set_scripted_button", 8, function() return 1 end },
  } do
    it("finds " .. case[1], function()
      assert.matches("differ from the live app after power%-up.*" .. case[2],
        check_with(table.unpack(case, 3)))
    end)
  end

  it("finds a button that acts only if the firmware looks up its release after the press", function()
    local nothing = compiled.plan.nothing.id
    local function only_after_press(up, item) return item[7] == nothing and up or nothing end
    assert.matches("differ from the live app", check_with("set_scripted_button", 8, only_after_press))
  end)

  it("finds a value that differs from run to run, which the walk could not see", function()
    assert.matches("differ from the live app.*an address", standalone.refusal([[
      local kept = {}
      return ui.app { screens = { home = function()
        return ui.screen { ui.label { ("%p"):format(kept) } }
      end } }]]))
  end)
end)
