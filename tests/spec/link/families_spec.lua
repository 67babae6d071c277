-- What the link does for the displays that differ from the rest.
local bare_panel = require "support.bare_panel"
local frame = require "perilune.render.frame"
local models = require "perilune.core.model"
local planner = require "perilune.render.planner"
local wire = require "support.wire"

describe("the later VK204-25", function()
  it("changes its rate by its own codes", function()
    local display, _, unit = wire.open("VK204-25-REV3", { options = { model = "VK204-25-REV3" } })
    assert.equal(103, display.model.baud_codes[9600])
    assert(display:set_baud_code(103))
    assert.same({ 9600, 9600, "5.0" }, { unit:status().baud, display.link.baud, display:read_version() })
  end)

  it("is at I2C address 80, and replies there once it is told to", function()
    local panel = bare_panel.new("VK204-25-REV3", { i2c = true })
    assert.equal(80, panel:status().i2c_address)
    panel:read_module_type()
    assert.equal("\0", panel:i2c_read(1))
    panel:set_protocol(0)
    panel:read_module_type()
    assert.equal("\15", panel:i2c_read(1))
  end)

  it("is told to reply by I2C when it is named, and the first one is not", function()
    for name, expected in pairs { ["VK204-25-REV3"] = true, ["VK204-25"] = false } do
      local cable = wire.new(name)
      cable.polled = true
      cable.baud = 6000
      cable.emulator:inject("mute")
      assert(cable:open { model = name })
      assert.equal(expected, cable:take_sent():find("\254\160\0", 1, true) ~= nil)
    end
  end)

  it("has Remember turned off though it passes for the first one, which prints the argument", function()
    for _, name in ipairs { "VK204-25-REV3", "VK204-25" } do
      local cable = wire.new(name)
      cable.emulator:write("\254\147\1")
      local display = assert(cable:open { redraws = true })
      assert.equal("VK204-25", display.model.name)
      display.link:keep_alive(true)
      display:clear_screen()
      display:auto_scroll_off()
      assert(display:flush())
      assert.same({ 0, "\n\n\n" }, { cable.emulator:status().flash_writes, cable.emulator:text() })
    end
  end)
end)

describe("a write-only display", function()
  it("is asked nothing, at its start or later", function()
    for _, name in ipairs { "GENERIC-20x4", "ADAFRUIT-16x2" } do
      local display, cable, unit = wire.open(name, { options = { model = name, redraws = true } })
      display.link:keep_alive(true)
      cable.clock:advance(60000)
      display:clear_screen()
      display:write("Hello")
      assert(display:flush())
      assert.same({ "\254\88Hello", 9600 }, { cable:take_sent(), display.link.baud })
      assert.matches("^Hello\n", unit:text())
    end
  end)

  it("is not cleared after a change of its light, having no answers to lose", function()
    local model = models.new("ADAFRUIT-16x2")
    local plans, picture = planner.new(model), frame.new(model)
    plans:plan(picture)
    picture = frame.new(model)
    picture:backlight(0)
    assert.equal("\254\70", plans:plan(picture))
  end)

  it("of one size takes no frame of another", function()
    local plans = planner.new(models.new("GENERIC-16x2"))
    assert.error_matches(function() plans:plan(frame.new(models.new("GENERIC-20x4"))) end, "another model")
  end)

  it("that runs an Arduino sketch has only the commands that every sketch knows", function()
    local opcodes = {}
    for _, command in ipairs(models.new("GENERIC-40x4"):commands()) do
      table.insert(opcodes, command.opcode:byte())
    end
    table.sort(opcodes)
    assert.same({ 71, 72, 75, 78, 82, 84, 88 }, opcodes)
  end)

  it("that is Adafruit's backpack has its own colour command, and saves its modes each time", function()
    local panel = bare_panel.new("ADAFRUIT-20x4")
    panel:write("\254\208\10\20\30\254\82\254\82\254\209\20\4one\rtwo\n!")
    assert.same({ { 10, 20, 30 }, 4 }, { panel:status().color, panel:status().flash_writes })
    assert.equal("one\ntwo!\n\n", panel:text())
  end)

  it("that is Adafruit's backpack is not sent again what it has saved, even on a loose cable", function()
    local display, cable, unit = wire.open("ADAFRUIT-16x2", { options = { model = "ADAFRUIT-16x2" } })
    for round = 1, 6 do
      display:auto_scroll_off()
      display:set_backlight_color(255, 0, round <= 3 and 0 or 255)
      assert(display:flush())
      cable:set_present(false)
      cable:set_present(true)
      cable.clock:advance(3000)
    end
    assert.same({ { 255, 0, 255 }, 3 }, { unit:status().color, unit:status().flash_writes })

    cable.clock:advance(3600 * 1000)
    cable:set_present(false)
    cable:plug("ADAFRUIT-16x2")
    cable:set_present(true)
    cable.clock:advance(3000)
    display:set_backlight_color(255, 0, 255)
    assert(display:flush())
    assert.same({ 255, 0, 255 }, cable.emulator:status().color, "one that is swapped in later gets it")
  end)
end)

describe("an app on Adafruit's backpack", function()
  local MINUTE, HOUR = 60 * 1000, 3600 * 1000
  local display, cable, unit, warnings

  before_each(function()
    display, cable, unit = wire.open("ADAFRUIT-16x2", { options = { model = "ADAFRUIT-16x2" } })
    warnings = {}
    display.link.on_warning = function(text) table.insert(warnings, text) end
    display.link:keep_alive(true)
  end)

  local function animate(change, steps, interval)
    for step = 1, steps do
      change(step % 256)
      cable.clock:advance(interval)
    end
    return unit:status().flash_writes
  end

  local function set_red(level) display:set_backlight_color(level, 0, 0) end

  for _, interval in ipairs { 300, MINUTE, 20 * MINUTE } do
    it(("stops saving a colour that changes every %d ms"):format(interval), function()
      local writes = animate(set_red, 100, interval)
      assert.is_true(writes <= 45, writes)
      assert.equal(writes, animate(set_red, 500, interval))
      assert.equal(1, #warnings)
      assert.matches("colour keeps changing", warnings[1])
    end)
  end

  it("stops saving a brightness that keeps changing", function()
    local function fade(level) display:set_brightness(level) end
    assert.equal(animate(fade, 100, 300), animate(fade, 100, 300))
  end)

  it("shows the colour on which an animation ends", function()
    animate(set_red, 100, 300)
    display:set_backlight_color(0, 255, 0)
    cable.clock:advance(3000)
    assert.same({ 0, 255, 0 }, unit:status().color)
  end)

  it("always shows at once a colour that changes a few times a day", function()
    for level = 1, 100 do
      animate(function() set_red(level) end, 1, 500)
      assert.same({ level, 0, 0 }, unit:status().color)
      cable.clock:advance(2 * HOUR)
    end
  end)
end)

describe("the LEDs of an LK204-7T-1U", function()
  it("are green while the odd output is off, as its owners' library has it", function()
    local model = models.new("LK204-7T-1U")
    local picture = frame.new(model)
    picture:led(1, "green")
    assert.equal("\254\86\1\254\87\2", planner.new(model):plan(picture):sub(1, 6))
  end)

  it("show the colours of a frame, whichever way round they are wired", function()
    for _, green in ipairs { true, false } do
      local quirks = { odd_outputs_green = green }
      local display, _, unit = wire.open("LK204-7T-1U", { quirks = quirks, options = { quirks = quirks } })
      local picture = frame.new(display.model)
      for led, color in ipairs { "red", "green", "off" } do picture:led(led, color) end
      assert(display.link:submit(planner.new(display.model):plan(picture)))
      assert(display:flush())
      assert.same({ "red", "green", "off" }, unit:status().leds)
    end
  end)
end)

describe("keys", function()
  it("of the LK204-7T-1U have the names of the seven-key panel", function()
    local _, cable, unit = wire.open("LK204-7T-1U")
    unit:key("up", true)
    assert.same({ "key up press" }, cable:take_events())
  end)

  it("of the LK162-12 are a corner of the matrix", function()
    assert.equal("ABCFGHKLMPQR", table.concat(models.new("LK162-12").keys))
  end)
end)
