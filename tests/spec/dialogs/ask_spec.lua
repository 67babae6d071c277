local ask = require "perilune.cli.subcommands.ask"
local closing = require "perilune.util.closing"
local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

describe("perilune ask", function()
  --- Asks on a display, does `act(emulator, child)` once the question is there, and waits for the end.
  local function asked(model, arguments, act)
    local emulator = emulators.new(model)
    local terminal = assert(pty.serve(emulator, scratch.folder() .. "/display"))
    local child = process.start { "ask", "--device", terminal.path, table.unpack(arguments) }
    local _ <close> = closing(function()
      child:stop()
      terminal.close()
      emulator:close()
    end)
    if act then
      child:await(function() return emulator:text():find(arguments[1], 1, true) end, "the question")
      act(emulator, child)
    end
    child:wait()
    terminal.drain()
    child.left = emulator:text()
    return child
  end

  local function pressing(...)
    local keys = { ... }
    return function(emulator)
      for _, key in ipairs(keys) do
        emulator:key(key, true)
        emulator:key(key, false)
      end
    end
  end

  it("prints only the answer, and clears the display", function()
    local child = asked("GLK19264A-7T-1U", { "Reboot?" }, pressing("enter", "right", "enter"))
    assert.same({ 0, "Yes\n" }, { child.status, child.stdout })
    assert.not_matches("%S", child.left)
  end)

  it("prints a choice in the bytes that it was given", function()
    local child = asked("VK204-25", { "Colour?", "rot", "gr\252n" }, function(emulator)
      assert.matches("grün", emulator:text())
      pressing("H", "G")(emulator)
    end)
    assert.same({ 0, "gr\252n\n" }, { child.status, child.stdout })
  end)

  it("prints nothing and gives status 1 on cancel, on time-out and on a signal", function()
    for _, child in ipairs {
      asked("VK204-25", { "Reboot?" }, pressing("A")),
      asked("VK204-25", { "Reboot?", "--timeout", "0.05" }),
      asked("VK204-25", { "Reboot?" }, function(_, child) child:kill("sigint") end),
    } do
      assert.same({ 1, "" }, { child.status, child.stdout })
    end
  end)

  it("is an error where nobody could answer", function()
    local no_keys = asked("MOS-AL162F", { "Reboot?", "--model", "MOS-AL162F" })
    assert.same({ 1, "" }, { no_keys.status, no_keys.stdout })
    assert.matches("has no keys or touch screen", no_keys.stderr)
    local no_display = process.run { "ask", "Reboot?" }
    assert.same({ 2, "" }, { no_display.status, no_display.stdout })
    assert.matches("give %-%-device", no_display.stderr)
  end)

  it("refuses a blank choice, as from a variable that is not set", function()
    local result = process.run { "ask", "Which?", "One", "", "--timeout", "0.05" }
    assert.equal(2, result.status)
    assert.matches("a choice cannot be blank", result.stderr)
  end)

  it("is not answered by a key that was pressed before it asked", function()
    local emulator = emulators.new("GLK19264A-7T-1U")
    local terminal = assert(pty.serve(emulator, scratch.folder() .. "/display"))
    pressing("enter")(emulator)
    local child = process.run { "ask", "Reboot?", "--timeout", "0.05", "--device", terminal.path }
    terminal.close()
    emulator:close()
    assert.same({ 1, "" }, { child.status, child.stdout })
  end)

  describe("on each size of display", function()
    local MANY = { "Start the pump", "Stop the pump", "Drain", "Rinse", "Service", "Shut down" }

    local function launch(model, choices)
      local answers = {}
      local app = ask.app({ text = "Next?", choices = choices }, function(index)
        table.insert(answers, index or "none")
      end)
      return testing.launch(app, { model = model }), answers
    end

    it("offers every choice by keys", function()
      for _, model in ipairs { "VK204-25", "LK402-25", "GLK12232-25", "GLK19264A-7T-1U", "GLK240128-25" } do
        local panel, answers = launch(model, { "Yes", "No" })
        assert.matches("Next%?.*Yes.*No", panel:text())
        panel:press("right", "enter")
        assert.same({ 2 }, answers, model)

        panel, answers = launch(model, MANY)
        assert.matches("Next%?.*Shut down", panel:press("down", "down", "down", "down", "down"):text())
        panel:press("enter")
        assert.same({ 6 }, answers, model)

        panel, answers = launch(model, MANY)
        panel:press("top_left")
        assert.same({ "none" }, answers, model)
      end
    end)

    it("offers every choice by touch", function()
      for _, model in ipairs { "GLT240128", "GLT24064", "GLT12232-SM" } do
        local panel, answers = launch(model, { "Yes", "No" })
        assert.matches("Next%?", panel:text())
        panel:tap("No")
        assert.same({ 2 }, answers, model)

        panel, answers = launch(model, MANY)
        for _ = 1, #MANY do
          if not panel:text():find("Shut down") then panel:tap("down") end
        end
        panel:tap("Shut down")
        assert.same({ 6 }, answers, model)

        panel, answers = launch(model, MANY)
        panel:tap("cross")
        assert.same({ "none" }, answers, model)
      end
    end)
  end)
end)
