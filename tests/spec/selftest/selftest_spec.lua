local emulators = require "perilune.emulator"
local graphics = require "perilune.graphics"
local models = require "perilune.core.model"
local process = require "support.process"
local pty = require "perilune.pty"
local selftest = require "perilune.cli.selftest"
local summary = require "perilune.cli.selftest.summary"
local terminal = require "perilune.simulator.terminal"
local wire = require "support.wire"

local UNITS = {
  { "GLT240128", "8.6" }, { "GLK19264A-7T-1U", "8.5" }, { "GLK240128-25", "8.3" }, { "GLT240128", "8.1" },
  { "GLT240128", "7.0" }, { "VK204-25" }, { "MOS-AL162" }, { "LK204-7T-1U" }, { "VFD4021" },
}

-- Someone who does as the words say, and answers by looking at the display.
local function owner(cable)
  local unit, clock = cable.emulator, cable.clock
  local function tell(instruction)
    local key = instruction:match("Press the (%S+) key")
    for ms, down in pairs { [900] = true, [1000] = false } do
      clock:after(ms, function()
        if key then unit:key(key, down) else unit:touch(down and "press" or "release", 120, 64) end
      end)
    end
  end
  local function ask(question)
    local screen = unit:canvas()
    if question:find("blank%?") then return screen == graphics.canvas(screen:size()) end
    if question:find("solid block") then return not screen:crop(0, 0, 5, 8):art():find("%.") end
    if question:find("show this") then return question:find(terminal.frame(unit), 1, true) ~= nil end
    if question:find("output 1 on now") then return unit:status().outputs[1] end
    if question:find("LED green") then return unit:status().leds[1] == "green" end
    if question:find("dimmer") then return unit:status().brightness < 128 end
    return true
  end
  return { tell = tell, ask = ask }
end

local function check(cable, how)
  how = how or {}
  return selftest.run {
    open = function(quirks) return cable:open { model = cable.emulator.model.name, quirks = quirks } end,
    person = not how.alone and owner(cable) or nil,
    interrupted = how.interrupted or function() return false end,
    on_step = how.on_step,
  }
end

local function contents(unit)
  local files = {}
  for _, file in ipairs(unit:files()) do files[file.kind .. file.id] = unit:file(file.kind, file.id) end
  return files
end

local OTHER_NUMBERS = { highest_script_id = 700, release_binding = 1 }

local function flipped(quirk) return { [quirk.name] = OTHER_NUMBERS[quirk.name] or not quirk.value } end

describe("the self-test", function()
  local tested = {}
  for _, unit in ipairs(UNITS) do
    local name, firmware = table.unpack(unit)
    it(("finds each quirk of a %s %s, flipped alone"):format(name, firmware or ""), function()
      local usual = assert(check(wire.new(name, { firmware = firmware, paced = true })))
      assert.matches("needs no %-%-quirk option", summary.text(usual))
      assert.no.matches("not settled", summary.text(usual))
      for _, pattern in ipairs(usual.patterns) do assert.same({}, { pattern.value, pattern.reason }) end

      for _, quirk in ipairs(usual.quirks) do
        local cable = wire.new(name, { firmware = firmware, quirks = flipped(quirk) })
        local before = contents(cable.emulator)
        local findings = assert(check(cable))
        for _, finding in ipairs(findings.quirks) do
          assert.equal(cable.emulator.model.quirks[finding.name], finding.value,
            ("%s, with %s flipped: %s"):format(finding.name, quirk.name, finding.reason))
          if finding.name == quirk.name then
            assert.matches("needs: %-%-quirk " .. quirk.name .. "=%w+%f[\n\0]", summary.text(findings))
            tested[quirk.name] = true
          end
        end
        assert(summary.passed(findings), summary.text(findings))
        assert.same(before, contents(cable.emulator))
      end
    end)
  end

  it("has settled every quirk that there is, on one of those", function()
    for _, quirk in ipairs(models.quirks) do assert(tested[quirk.name], quirk.name) end
  end)

  it("passes on the smallest and the largest screens, and on those that answer nothing", function()
    local names = { "GLK12232-25", "GLT24064", "LCD0821", "LK404-25", "ADAFRUIT-20x4", "GENERIC-16x2" }
    for _, name in ipairs(names) do
      local findings = assert(check(wire.new(name)))
      assert.matches("needs no %-%-quirk option", summary.text(findings))
      assert.no.matches("not settled", summary.text(findings))
      assert(summary.passed(findings), summary.text(findings))
    end
  end)

  it("finds that a release runs the script that was bound at the press", function()
    for _, name in ipairs { "GLT240128", "GLK19264A-7T-1U" } do
      local findings = check(wire.new(name, { quirks = { release_binding = 2 } }))
      assert.matches("needs: %-%-quirk release_binding=2%f[\n\0]", summary.text(findings))
    end
  end)

  it("says what it could not settle with nobody there", function()
    local text = summary.text(check(wire.new("GLT240128"), { alone = true }))
    assert.matches("input_during_delay +not settled: it needs someone", text)
    assert.matches("nested_scripts +no ", text)
    assert.matches("not settled: 4 of 15", text)
  end)

  it("fails a unit that draws rectangles elsewhere, but not one with other circles", function()
    local function with_change(from, to)
      local cable = wire.new("GLT240128")
      function cable.to_display(bytes) return (bytes:gsub(from, to)) end
      return check(cable, { alone = true })
    end
    local rounder = with_change("\254\123\30\30\21", "\254\123\30\30\22")
    assert.matches("circles and ellipses +%d+ pixels differ.*do not rely", summary.text(rounder))
    assert.is_true(summary.passed(rounder))
    local shifted = with_change("\254\120\255\5\7", "\254\120\255\6\7")
    assert.matches("WRONG: 44 pixels differ, the first at 5,7", summary.text(shifted))
    assert.is_false(summary.passed(shifted))
  end)

  it("leaves files, picture, saved modes and Remember as they were, wherever it is stopped", function()
    for last_step = 0, 18, 6 do
      local cable, steps = wire.new("GLK240128-25"), 0
      local unit, model = cable.emulator, cable.emulator.model
      for _, id in ipairs { 100, 200, 255, 257 } do
        for _, kind in ipairs { "font", "bitmap", "script" } do unit:store(kind, id, "mine") end
      end
      unit:write(model:encode("set_remember", 1) .. model:encode("set_font_metrics", 7, 3, 2, 2, 60) .. "Hi")
      local twin = unit:copy()
      check(cable, {
        on_step = function() steps = steps + 1 end,
        interrupted = function() return steps > last_step end,
      })
      assert.same(contents(twin), contents(unit))
      assert.equal(twin:canvas(), unit:canvas())
      for _, each in ipairs { unit, twin } do
        each:write(model:encode("set_drawing_color", 0))
        each:power_cycle()
        each:write(model:encode("clear_screen") .. "Hi" .. model:encode("draw_pixel", 99, 99))
      end
      assert.equal(twin:canvas(), unit:canvas())
    end
  end)

  it("hands back to the boot script, which it never changes", function()
    for _, firmware in ipairs { "8.3", "8.6" } do
      local cable = wire.new("GLT240128", { firmware = firmware })
      local boot = "\254\88Mine"
      cable.emulator:store("script", 0, boot)
      assert(check(cable))
      assert.equal(boot, cable.emulator:file("script", 0))
      assert.matches("^Mine", cable.emulator:text())
    end
  end)

  it("names the files that it had to leave when the cable was pulled", function()
    local cable = wire.new("GLT240128")
    local findings = check(cable, {
      on_step = function(name) return name == "scrolling" and cable:set_present(false) end,
    })
    assert.matches("NOT as it was.*bitmap 100, font 100", summary.text(findings))
    assert.is_false(summary.passed(findings))
  end)
end)

describe("perilune selftest", function()
  local unit, port
  local function serve(...)
    unit = emulators.new(models.new(...))
    port = assert(pty.serve(unit))
  end
  after_each(function()
    port.close()
    unit:close()
  end)

  it("prints the options that a unit on a port needs", function()
    serve("GLT240128", "8.6", { scroll_clears = true, highest_script_id = 1023 })
    local run = process.run { "selftest", "--device", port.path, "--no-questions" }
    assert.equal(0, run.status, run.stderr)
    assert.matches("needs: --quirk scroll_clears=yes --quirk highest_script_id=1023", run.stdout, 1, true)
  end)

  it("takes answers from its user, and asks again after one that it cannot read", function()
    serve("VK204-25")
    local run = process.run { "selftest", "--device", port.path, input = "y\nwhat\n\nYes\ny\nn" }
    assert.equal(0, run.status, run.stderr)
    assert.matches("needs: --quirk solid_255=no\n", run.stdout, 1, true)
  end)

  it("takes its files back when it is interrupted at a question", function()
    serve("GLT240128", "7.0")
    local before = contents(unit)
    local run = process.start { "selftest", "--device", port.path, input = true }
    run.stdin:write("y\n")
    run:await_output("testing bitmaps.*y/n")
    assert.are_not.same(before, contents(unit))
    assert.equal(1, run:stop("sigint").status)
    assert.matches("not checked: interrupted", run.stdout)
    assert.same(before, contents(unit))
  end)
end)
