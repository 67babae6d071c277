local browsers = require "web.browser"
local file = require "perilune.util.file"
local scratch = require "support.scratch"
local served = require "support.served"
local uv = require "luv"

local KEYS = browsers.KEYS

describe("the page", function()
  local browser

  setup(function() browser = browsers.start() end)
  teardown(function() browser:close() end)
  before_each(function() browser:resize(1280, 800) end)

  after_each(function()
    browser:visit("about:blank")
    served.stop_all()
    assert.same({}, browser:errors())
  end)

  local function shows(text) browser:sees("#dots", text, "ariaLabel") end

  local function open(child, text)
    browser:visit(child.url)
    shows(text)
    return child
  end

  local function photograph(name)
    assert(file.write(("%s/web/%s.png"):format(os.getenv("PERILUNE_BUILD"), name), browser:screenshot()))
  end

  local function paper() return browser:run("return getComputedStyle(bezel).backgroundColor") end

  it("takes an order by mouse, and shows the commands, the meter and the state", function()
    open(served.start { "run", "apps/kiosk" }, "Order a drink")
    browser:point("mouse", "#dots", { 0.5, 0.88 }, "down", "up")
    shows("Latte")
    browser:point("mouse", "#dots", { 0.75, 0.35 }, "down", "up")
    shows("Sugar 0")
    browser:point("mouse", "#dots", { 0.6, 0.3 }, "down", { 0.8, 0.3 }, { 1.02, 0.3 }, "up")
    shows("Sugar 4")
    browser:sees("#commands", "touch release at 239, 38")
    assert.matches("sugar%s+4", browser:text("#state"))
    assert.matches("draw_filled_rectangle%(1, %d+", browser:text("#commands"))
    local bytes = tonumber((browser:text("#last-bytes")))
    assert.equal(("%.1f ms on the wire"):format(bytes / 1.92), browser:text("#last-time"))
    photograph("touch")
  end)

  it("paints the very dots that the display holds", function()
    local child = open(served.app(served.COUNTER), "Count 0")
    local painted = browser:run [[
      const pitch = dots.width / 240;
      const { data } = dots.getContext("2d").getImageData(0, 0, dots.width, dots.height);
      let digits = "";
      for (let dot = 0, digit = 0; dot < 240 * 128; dot++) {
        const opacity = data[(Math.floor(dot / 240) * dots.width + (dot % 240)) * pitch * 4 + 3];
        digit = (digit << 1 | opacity === 255) & 15;
        if (dot % 4 === 3) digits += digit.toString(16);
      }
      return digits;]]
    assert.equal(served.page(child).shows("Count 0").screen.dots, painted)
  end)

  it("works the seven keys by mouse and keyboard, and lights the LEDs", function()
    open(served.start { "run", "apps/settings", "--model", "GLK19264A-7T-1U-WB" }, "Settings")
    assert.equal("LED 1: green", browser:property("#leds i", "title"))
    assert.equal("rgb(31, 63, 208)", paper())
    browser:click('[aria-label="enter"]')
    shows("Network")
    browser:type(KEYS.down)
    browser:sees("#commands", "key release down")
    photograph("seven-key")
    browser:type(KEYS.enter)
    shows("Fan")
    for _, key in ipairs { "top_left", "up", "left", "right", "bottom_left" } do
      browser:click(("[data-key=%s]"):format(key))
      browser:sees("#commands", "key release " .. key)
    end
  end)

  it("names the matrix keys as the app does, and lets a keyboard user press one", function()
    open(served.start { "run", "apps/thermostat", "--model", "VK204-25" }, "20°C")
    browser:click('[aria-label="B: up"]')
    shows("21°C")
    browser:type(KEYS.up)
    shows("22°C")
    photograph("character")
    browser:type("l")
    shows("21°C")
    browser:run("document.querySelector('[data-key=L]').focus()")
    browser:type(KEYS.enter)
    shows("20°C")
  end)

  it("takes the shape of each size of display, and of its keypad", function()
    local key_counts = { ["LK404-25"] = 25, ["LK162-12"] = 12, ["LK204-7T-1U"] = 7, ["GLT12232-SM"] = 0 }
    for model, count in pairs(key_counts) do
      open(served.app(served.COUNTER, "--model", model), "Count 0")
      assert.equal(count, browser:run("return document.querySelectorAll('.key').length"))
      assert.is_true(browser:run("return document.documentElement.scrollWidth <= innerWidth"))
      photograph(model)
    end
  end)

  it("fits a phone and follows a finger", function()
    browser:resize(360, 740, true)
    for _, model in ipairs { "VK204-25", "GLK19264A-7T-1U", "GLT240128" } do
      open(served.app(served.COUNTER, "--model", model), "Count 0")
      assert.is_true(browser:run [[
        const { left, right } = document.getElementById("module").getBoundingClientRect();
        return left >= 8 && right <= 352 && document.documentElement.scrollWidth === 360;]])
      photograph("phone-" .. model)
    end
    browser:point("touch", "#dots", { 0.5, 0.7 }, "down", "up")
    shows("Count 1")
  end)

  it("shows outputs and beeps, and sounds them only once asked to", function()
    open(served.app((served.COUNTER:gsub("880, 100", "880, 60000"))), "Count 0")
    browser:run [[
      window.tones = [];
      OscillatorNode.prototype.start = function () { tones.push(this.frequency.value); };
      OscillatorNode.prototype.stop = () => {};]]
    browser:point("mouse", "#dots", { 0.5, 0.7 }, "down", "up")
    browser:sees("#pitch", "880 Hz", "textContent")
    browser:sees("#outputs :last-child", "GPO 6: on", "title")
    assert.same({}, browser:run("return tones"))
    browser:click("#sound")
    assert.equal(880, browser:run("return tones[0]"))
    browser:click("#power")
    browser:sees("#pitch", "Buzzer", "textContent")
  end)

  it("goes dark without power, and comes back at the true baud rate", function()
    open(served.app(served.COUNTER, "--model", "GLK19264A-7T-1U"), "Count 0")
    local lit = paper()
    browser:click("#power")
    shows("No text")
    assert.not_equal(lit, paper())
    photograph("power-off")
    browser:click("#paced")
    browser:click("#power")
    shows("Count 0")
    browser:type(KEYS.enter)
    shows("Count 1")
    assert.same({ lit, true }, { paper(), browser:property("#paced", "checked") })
  end)

  it("saves a PNG", function()
    open(served.start { "sim", "--model", "MOS-AL162" }, "Perilune")
    browser:click("#save")
    local path = browser.downloads .. "/MOS-AL162.png"
    browser:await(function() return (uv.fs_stat(path) or { size = 0 }).size > 0 end, "the download")
    assert.matches("^\137PNG", file.read(path))
  end)

  it("reports a broken save until the next good one", function()
    local child = open(served.app(served.COUNTER), "Count 0")
    assert(file.write(child.path, "\nreturn {{"))
    browser:sees("#problem", "main.lua:2:")
    assert.matches("last good version", browser:text("#problem"))
    photograph("broken-save")
    assert(file.write(child.path, (served.COUNTER:gsub("Count", "Total"))))
    shows("Total 0")
    browser:sees("#log", "reloaded")
    assert.is_true(browser:property("#problem", "hidden"))
  end)

  it("shows whatever an app says as text", function()
    local markup = "<b id=x>&amp;</b>"
    open(served.app((([[
      local ui, MARKUP = require "perilune.ui", "@"
      return ui.app {
        model = "VK204-25", keymap = { A = MARKUP }, state = { [MARKUP] = MARKUP .. "\255" }, start = MARKUP,
        screens = { [MARKUP] = function() return ui.screen { ui.label { MARKUP } } end },
        on_start = function() print(MARKUP .. "\n\ndata: {}") error(MARKUP) end,
      }]]):gsub("@", markup))), markup)
    for _, place in ipairs { "#state", "#screen", "#log", "#problem", "#matrix" } do
      browser:sees(place, markup, "textContent")
    end
    browser:sees("#commands", "<b id=x>")
    assert.is_nil(browser:text("#x"))
  end)

  it("waits for a real display, then mirrors it and works its app", function()
    local link = scratch.folder() .. "/lcd"
    browser:visit(served.app(served.COUNTER, "--device", link, "--wait").url)
    browser:sees("#link", "Waiting for the display")
    local real = served.start { "sim", "--model", "GLK240128-25", "--pty", link }
    shows("Count 0")
    assert.is_true(browser:property("#power-switch", "hidden"))
    browser:type(KEYS.enter)
    shows("Count 1")
    served.page(real).shows("Count 1")
    photograph("mirror")
  end)

  it("says when Perilune has stopped, and when another has taken its port", function()
    local child = open(served.app(served.COUNTER), "Count 0")
    child:stop()
    browser:sees("#link", "has stopped")
    served.start { "sim", "--web", child.url:match(":(%d+)") }
    browser:sees("#link", "Open the new URL")
  end)

  it("reconnects by itself after a tunnel drops", function()
    local child = served.app(served.COUNTER)
    local tunnel = require("web.tunnel").open(child.url)
    finally(tunnel.close)
    open(tunnel, "Count 0")
    tunnel.cut(true)
    browser:sees("#link", "Trying again")
    served.page(child).post("touch/press/120/90", "touch/release/120/90")
    tunnel.cut(false)
    shows("Count 1")
    assert.equal("Live", browser:text("#link"))
    assert.equal(1, select(2, browser:text("#commands"):gsub("set_touch_mode", "")))
  end)
end)
