local clock = require("perilune.clock").real()
local deployed = require "support.deployed"
local emulators = require "perilune.emulator"
local file = require "perilune.util.file"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local standalone = require "support.standalone"
local uv = require "perilune.util.loop"

local function desk(model)
  local panel = emulators.new(model)
  local port = assert(pty.serve(panel))
  finally(function()
    port.close()
    panel:close()
  end)
  return panel, port
end

local function succeed(how)
  local child = process.run(how)
  assert(child.status == 0, child.stderr)
  return child
end

local function folder_contents(path)
  local contents, scan = {}, assert(uv.fs_scandir(path))
  for name in uv.fs_scandir_next, scan do contents[name] = assert(file.read(path .. "/" .. name)) end
  return contents
end

describe("perilune compile", function()
  it("writes the same bytes each time, wherever the app is and however it is named", function()
    local source = [[
      local tell = require "tell"
      local DRINKS = { tea = 1, coffee = 2, cocoa = 3, water = 4, ['say "hi" \\'] = 5 }
      return ui.app { state = { n = 0 }, screens = { home = function(state, app)
        local buttons = { columns = 3 }
        for name, n in pairs(DRINKS) do
          table.insert(buttons, ui.button { name, on_press = function() state.n = n app:sleep(10) end })
        end
        return ui.screen { ui.label { state.n .. next(DRINKS) }, ui.grid(buttons),
          ui.button { "Tell", on_press = function() tell(app, DRINKS) end } }
      end } }]]
    local results = {}
    for index, name in ipairs { "main.lua", "../bar/" } do
      local home = scratch.folder {
        ["bar/main.lua"] = 'local ui = require "perilune.ui"\n' .. source,
        ["bar/tell.lua"] = 'return function(app, all) app:notify(require("cjson").encode(all)) print() end',
      } .. "/bar"
      assert.matches("^bar, .*scripts +%d+ of 256",
        succeed { "compile", name, "-o", "out", cwd = home }.stdout)
      results[index] = folder_contents(home .. "/out")
    end
    assert.same(results[1], results[2])
    assert.matches("tea: script %d+, to state", results[1]["listing.txt"])
    assert.matches("set_scripted_button%(", results[1]["listing.txt"])
    local picture = succeed { program = "dot", "-Tsvg", input = results[1]["states.dot"] }.stdout
    assert.matches(">say &quot;hi&quot; \\ (10 ms", picture, 1, true)
    local size = #results[1]["script-000.bin"]
    assert.matches(("script +0 +%d +%.1f"):format(size, size / 1.92), results[1]["report.txt"])
  end)

  it("splits the relays, and checks them with long random walks", function()
    local report = succeed { "compile", "apps/relays" }.stdout
    assert.matches("parts +6 .*13 transitions and 400 random inputs", report)
  end)

  it("fails with one plain line, and writes nothing", function()
    local out = scratch.folder() .. "/out"
    local child = process.run { "compile", "apps/boiler", "-o", out }
    assert.equal(1, child.status)
    assert.matches("^perilune: the VK204%-25 [^\n]*no scripts[^\n]*\n$", child.stderr)
    assert.is_nil((uv.fs_stat(out)))
  end)
end)

describe("perilune deploy", function()
  it("puts the thermostat on a display, which runs it with the host gone", function()
    local panel, port = desk("GLK19264A-7T-1U")
    assert.matches("uploading: 100%%", succeed { "deploy", "apps/thermostat", "--device", port.path }.stderr)
    panel:power_cycle()
    standalone.press(panel, "up", "enter", "enter")
    assert.matches("21", panel:text())
    assert.is_true(panel:status().outputs[1])

    local live = process.start { "run", "apps/boiler", "--device", port.path }
    live:await(function() return panel:text():find("Flow 300") and not panel:status().outputs[1] end,
      "the app")
    standalone.press(panel, "top_left")
    live:await(function() return panel:text():find("Flow 313") end, "the key")
    assert.equal(0, live:stop().status)
    assert(clock:run_until(function() return panel:text():find("About") end, process.PATIENCE))
  end)

  it("takes the door from a compiled folder, which sim plays too, and takes it off again", function()
    local panel, port = desk("GLT240128")
    local out, before = scratch.folder(), deployed.contents(panel)
    succeed { "compile", "apps/door", "-o", out }
    succeed { "deploy", out, "--device", port.path }
    assert.matches("nothing was written", succeed { "deploy", out, "--device", port.path }.stdout)
    assert.matches("script +0 +%d+  the deployed app\n", succeed { "fs", "ls", "--device", port.path }.stdout)
    panel:power_cycle()
    succeed { "sim", "--load", out, "-o", out .. "/first.pbm" }
    assert.equal(panel:canvas():pbm(), file.read(out .. "/first.pbm"))

    for _, place in ipairs { { 72, 55 }, { 72, 105 }, { 24, 55 }, { 120, 105 } } do
      standalone.tap(panel, table.unpack(place))
    end
    assert.is_true(panel:status().outputs[1])
    assert.matches("removed", succeed { "deploy", "--remove", "--device", port.path }.stdout)
    assert.same(before, deployed.contents(panel))
  end)

  it("needs a display, and either an app or --remove", function()
    assert.equal(2, process.run { "deploy", "apps/door" }.status)
    assert.equal(2, process.run { "deploy", "--device", "nowhere" }.status)
    assert.equal(2, process.run { "deploy", "apps/door", "--remove", "--device", "nowhere" }.status)
  end)
end)
