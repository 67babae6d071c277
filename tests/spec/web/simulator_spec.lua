local emulator = require "perilune.emulator"
local file = require "perilune.util.file"
local http = require "support.http"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local served = require "support.served"

local function tap(page) page.post("touch/press/120/90", "touch/release/120/90") end

describe("--web", function()
  after_each(served.stop_all)

  it("keeps an app running with no terminal, for a page to work", function()
    local child = served.app(served.COUNTER)
    local page = served.page(child).shows("Count 0")
    tap(page)
    page.shows("Count 1").sees(function() return page.status.outputs[6] and page.status.beeps == 1 end)
    assert.same({ { depth = 0, name = "count", value = "1", type = "number" } }, page.app.state)
    assert.matches("touch release at 120, 90\n.*buzz%(880, 100%)", page.lines)
    assert.matches("^\137PNG", http.request(child.url .. "screen.png").body)
    assert.equal("", child.stderr)
  end)

  it("refuses every route without the token, other files, and input that makes no sense", function()
    local child = served.app(served.COUNTER)
    served.page(child).shows("Count 0")
    for _, path in ipairs { "", "main.js", "events", "screen.png", "power/off" } do
      assert.equal(403, http.request(child.url:match("^http://[^/]*/") .. path).status)
    end
    for _, path in ipairs { "../routes.lua", "%2e%2e/routes.lua", "power/off" } do
      assert.equal(404, http.request(child.url .. path).status)
    end
    for path in ("/ touch/press/240/0 touch/press/-1/0 touch/poke/1/1 key/A/down key power"):gmatch("%S+") do
      assert.equal(400, http.request(child.url .. path, { method = "POST" }).status)
    end
  end)

  it("lets go of a key when its page closes", function()
    local child = served.app(served.COUNTER, "--model", "VK204-25")
    local leaving, staying = served.page(child).shows("Count 0"), served.page(child)
    leaving.post("key/Y/down")
    leaving.close()
    staying.sees(function() return staying.lines:find("key release Y") end)
  end)

  it("cancels the touch of a page that closes, and presses nothing", function()
    local child = served.app(served.COUNTER)
    local leaving, staying = served.page(child).shows("Count 0"), served.page(child)
    leaving.post("touch/press/120/90")
    leaving.close()
    staying.sees(function() return staying.lines:find("touch release") end)
    staying.post("touch/press/120/90", "touch/release/120/90", "touch/press/0/0", "touch/release/0/0")
    staying.sees(function() return staying.lines:find("touch release at 0") end)
    assert.matches("Count 1", staying.shows("Count").screen.text)
    assert.equal("1", staying.app.state[1].value)
  end)

  it("leaves a button held in one page alone when another closes", function()
    local child = served.app(served.COUNTER)
    local holding, leaving = served.page(child).shows("Count 0"), served.page(child)
    holding.post("touch/press/120/90")
    leaving.post("touch/release/120/90")
    leaving.close()
    served.page(child).shows("Count 0")
    holding.post("touch/drag/0/0", "touch/release/0/0")
    holding.sees(function() return holding.lines:find("touch release") end)
    assert.matches("touch release at 0", holding.lines)
    assert.matches("Count 0", holding.screen.text)
  end)

  it("shows what other software draws on sim", function()
    local link = scratch.folder() .. "/lcd"
    local page = served.page(served.start { "sim", "--model", "VK204-25", "--pty", link })
    assert(file.write(link, "\254XHello"))
    page.shows("Hello")
    assert.equal('clear_screen()\nwrite("Hello")\n', page.lines)
    assert.equal(7, page.meter.bytes)
    assert.is_false(page.app)
  end)

  it("colours the screen by its brightness and contrast", function()
    local link = scratch.folder() .. "/lcd"
    local page = served.page(served.start { "sim", "--pty", link }).sees(function() return true end)
    local model = require("perilune").model("GLT240128")
    local paper, ink = page.screen.paper, page.screen.ink
    assert(file.write(link, model:encode("set_contrast", 20)))
    page.sees(function() return page.screen.ink > ink and page.screen.paper == paper end)
    assert(file.write(link, model:encode("set_brightness", 20)))
    page.sees(function() return page.screen.paper < paper end)
  end)

  it("plays a compiled app, which starts afresh after a power cut", function()
    local source = served.COUNTER:gsub("state.count %+ 1", "1")
    local folder = scratch.folder { ["main.lua"] = source }
    assert.equal(0, process.run { "compile", folder, "-o", folder .. "/out" }.status)
    local page = served.page(served.start { "sim", "--load", folder .. "/out" }).shows("Count 0")
    tap(page)
    page.shows("Count 1").post("power/off", "power/on")
    page.shows("Count 0")
  end)

  it("holds bytes back at the true baud rate", function()
    local link = scratch.folder() .. "/lcd"
    local page = served.page(served.start { "sim", "--model", "VK204-25", "--pty", link, "--baud", "1200" })
    page.post("paced/on")
    assert(file.write(link, ("\254XSlow"):rep(600) .. "\254XDone")) -- half a minute's worth
    page.shows("Slow").post("paced/off")
    page.shows("Done")
  end)

  it("may come before the app, and refuses a port that is busy or impossible", function()
    local port = served.start { "sim" }.url:match(":(%d+)")
    local busy = process.run { "run", "--web", port, "apps/thermostat" }
    assert.equal(1, busy.status)
    assert.matches("cannot listen on port " .. port, busy.stderr)
    local impossible = process.run { "sim", "--web", "70000" }
    assert.equal(2, impossible.status)
    assert.matches("from 0 to 65535", impossible.stderr)
    served.page(served.start { "run", "--web", "apps/thermostat" }).shows("20")
  end)

  it("is the only thing that loads the HTTP library", function()
    local source = 'print(io.open("/proc/self/maps"):read("a"))\n' .. served.COUNTER
    local maps = process.run { "run", scratch.folder { ["main.lua"] = source } }.stdout
    assert.matches("perilune%.so", maps)
    assert.not_matches("microhttpd", maps)
  end)

  describe("with --device", function()
    local link, panel, port

    local function plug(model)
      panel = emulator.new(model)
      port = assert(pty.serve(panel, link))
    end

    local function unplug()
      port.close()
      panel:close()
    end

    local function mirrors(page)
      local dots = panel:canvas():pbm():match("^P4%s%d+ %d+%s(.*)")
      return page.screen.dots == ("%02x"):rep(#dots):format(dots:byte(1, -1))
    end

    before_each(function() link = scratch.folder() .. "/lcd" end)

    after_each(function()
      served.stop_all()
      unplug()
    end)

    it("mirrors and works the app, also when an earlier run stored its fonts", function()
      plug("GLT240128")
      local source = served.COUNTER:gsub('"Count "', '"Enough text for a font: Count "')
      local function has_stored() return panel:file("bitmap", 1022) and not panel:file("bitmap", 1023) end
      local first = served.app(source, "--device", link)
      served.page(first).shows("Count 0").sees(mirrors)
      first:await(has_stored)
      first:stop()

      local child = served.app(source, "--device", link)
      local page = served.page(child).shows("Count 0").sees(mirrors)
      assert.not_matches("upload", page.lines)
      assert.matches("set_font", page.lines)
      tap(page)
      page.shows("Count 1").sees(mirrors)
      assert.matches("Count 1", panel:text())
      assert.equal(400, http.request(child.url .. "power/off", { method = "POST" }).status)
    end)

    it("mirrors a bitmap that the app uploads and draws for itself", function()
      plug("GLT240128")
      local source = served.COUNTER:gsub("app:beep%b()", [[
        app.display:upload_bitmap(9, require("perilune.graphics").from_art("#.#..#.#"):bitmap())
        app.display:draw_bitmap(9, 200, 0)]])
      local page = served.page(served.app(source, "--device", link)).shows("Count 0")
      tap(page)
      page.sees(function() return page.screen.dots:sub(51, 52) == "a5" and mirrors(page) end)
    end)

    it("goes dark while the display is away, and follows the one that takes its place", function()
      plug("GLK19264A-7T-1U")
      local page = served.page(served.app(served.COUNTER, "--device", link)).shows("Count 0")
      page.post("key/enter/down", "key/enter/up", "key/up/down")
      page.shows("Count 1").sees(function() return page.lines:find("key repeat up") end)
      unplug()
      page.sees(function() return not page.status.powered end)
      plug("VK204-25")
      page.sees(function() return page.module.name == "VK204-25" end).shows("Count 1").sees(mirrors)
    end)
  end)
end)
