local clock = require("perilune.clock").real()
local emulators = require "perilune.emulator"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local show = require "perilune.cli.subcommands.show"
local testing = require "perilune.testing"

describe("perilune show", function()
  local emulator, terminal, started

  local function plug_in(model)
    emulator = emulators.new(model)
    terminal = assert(pty.serve(emulator, scratch.folder() .. "/display"))
  end

  local function start(how)
    table.move({ "--device", terminal.path }, 1, 2, #how + 1, how)
    table.insert(how, 1, "show")
    started = process.start(how)
    return started
  end

  --- What is on the display once the command has ended.
  local function left_by(how)
    local child = start(how):wait()
    assert.same({ 0, "" }, { child.status, child.stdout }, child.stderr)
    terminal.drain()
    return emulator:text()
  end

  after_each(function()
    if started then started:stop() end
    if terminal then terminal.close() end
    if emulator then emulator:close() end
    emulator, terminal = nil, nil
  end)

  it("leaves its picture on the display", function()
    plug_in("VK204-25")
    local shown = left_by { "Copying", "--title", "Backup", "--progress", "40" }
    assert.matches("^Backup\n +Copying\n.* 40%%", shown)
    assert.matches("^%s*Done%s*$", left_by { "Done" })
  end)

  it("follows the percentages in a pipe until it ends, and skips other lines", function()
    plug_in("VK204-25")
    local child = start { "Copying", "--progress", "-", input = true }
    for _, step in ipairs {
      { "7\n4", " 7%%" }, { "2.9\r\nfile 3 of 9\n", "42%%" },
      { " 1.2M  65,2%  3MB/s\r", "65%%" }, { "900\n", "100%%" },
    } do
      child.stdin:write(step[1])
      child:await(function() return emulator:text():find(step[2]) end, step[2])
    end
    child.stdin:write("\254X\27[2J nan inf\n88", function() child.stdin:close() end)
    assert.equal(0, child:wait().status)
    terminal.drain()
    assert.matches("Copying.* 88%%", emulator:text())
  end)

  it("reads percentages from a file, and from UTF-16", function()
    local folder = scratch.folder { numbers = "\255\254" .. ("10\r\n55\r\n"):gsub(".", "%0\0") }
    local result = process.run {
      program = "sh", "-c", '"$PERILUNE" show Copying --progress - --model VK204-25 < numbers', cwd = folder,
    }
    assert.matches("Copying.*55%%", result.stdout)
  end)

  it("shows text in any encoding as text", function()
    plug_in("VK204-25")
    assert.matches("Köln!", left_by { "K\246ln!" })
    local utf16 = "\255\254" .. ("K\246ln!\r\ntwo\r\n"):gsub(".", "%0\0")
    assert.matches("Köln!\n +two", left_by { "-", input = utf16 })
    assert.matches("kept.*end", left_by { "-", input = "kept\254X\254W\1\12end" })
    assert.is_false(emulator:status().outputs[1])
  end)

  it("shows the beginning of a text that never ends", function()
    local result = process.run { program = "sh", "-c", 'yes é | "$PERILUNE" show - --model VK204-25' }
    assert.equal(0, result.status)
    assert.matches("é.*é", result.stdout)
  end)

  it("fails if the display is gone at the end", function()
    plug_in("VK204-25")
    local child = start { "Copying", "--progress", "-", input = true }
    clock:run_until(function() return emulator:text():find("Copying") end, process.PATIENCE)
    terminal.close()
    child:await_output("lost the display").stdin:close()
    assert.equal(1, child:wait().status)
    assert.matches("lost before it showed", child.stderr)
  end)

  it("refuses wrong usage", function()
    for expected, arguments in pairs {
      ["from 0 to 100"] = { "show", "x", "--progress", "101" },
      ["cannot both"] = { "show", "-", "--progress", "-" },
    } do
      local result = process.run(arguments)
      assert.equal(2, result.status)
      assert.matches(expected, result.stderr)
    end
  end)

  it("ends a long text in an ellipsis, since nobody can scroll it afterwards", function()
    for _, model in ipairs { "VK204-25", "LK162-12", "GLK19264A-7T-1U", "GLT24064" } do
      local app = show.app { text = "First " .. ("word "):rep(200), title = "Job", percent = 40 }
      local panel <close> = testing.launch(app, { model = model })
      assert.matches("First.*….*40%%", panel:text())
      assert.matches("First", panel:advance(3000):text())
    end
  end)

  it("turns the pages of a long text while the bar moves, and leaves the first", function()
    local app = show.app { text = "First " .. ("word "):rep(200), percent = 40, is_live = true }
    local panel <close> = testing.launch(app, { model = "VK204-25" })
    assert.not_matches("First", panel:advance(3000):text())
    panel.runner:update(function(state) state.is_live = false end)
    assert.matches("First", panel:advance(0):text())
  end)

  it("keeps the columns of a table in line, and centres other lines", function()
    for text, expected in pairs {
      ["eth0   up\nwlan0  down"] = "\neth0   up\nwlan0  down",
      ["Backup\nis done"] = "\n       Backup\n      is done",
    } do
      local panel <close> = testing.launch(show.app { text = text }, { model = "VK204-25" })
      assert.matches(expected, "\n" .. panel.emulator:text())
    end
  end)

  it("keeps the text and the percentage on small displays, and the title where there is room", function()
    for model, has_title in pairs {
      LCD0821 = false, ["LK402-25"] = false, ["GLK12232-25"] = true, GLT24064 = true, GLT240128 = true,
    } do
      local app = show.app { text = "Copying", title = "Job", percent = 40 }
      local panel <close> = testing.launch(app, { model = model })
      assert.matches("Copying.*40%%", panel:text())
      assert.equal(has_title, panel:text():find("Job") ~= nil, model)
    end
  end)
end)
