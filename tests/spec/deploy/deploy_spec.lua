local deployed = require "support.deployed"
local file = require "perilune.util.file"
local perilune = require "perilune"
local standalone = require "support.standalone"

local SEVEN = "GLK19264A-7T-1U"
local MINE = "\254\88mine"

describe("deploying", function()
  local pump, fan, panel
  setup(function() pump, fan = deployed.switch("Pump", 1), deployed.switch("Fan", 2) end)
  before_each(function() panel = standalone.emulator(pump.model) end)

  it("starts the app at once, and again at each power-up", function()
    assert(deployed.install(panel, pump))
    assert.matches("Pump is off", panel:text())
    assert.equal(deployed.story(standalone.boot(pump)), deployed.story(panel))
  end)

  it("only turns Remember off when nothing has changed, and reads just the scripts it will run", function()
    assert(deployed.install(panel, pump))
    local writes, read = panel:status().flash_writes, nil
    local outcome = deployed.install(panel, pump, { on_progress = function(_, _, total) read = total end })
    assert.equal(0, outcome.uploaded)
    assert.equal(#panel:file("script", 0) + #pump.plan.stop.bytes, read)
    assert.equal(writes + 2, panel:status().flash_writes)
  end)

  it("uploads only what changed, removes what is stale, and turns the old app's outputs off", function()
    assert(deployed.install(panel, pump))
    deployed.flip(panel)
    local count = #panel:files()
    local outcome = assert(deployed.install(panel, fan))
    assert.is_true(outcome.kept >= 2 and outcome.uploaded <= 4)
    assert.equal(count, #panel:files())
    assert.is_false(panel:status().outputs[1])
    assert.equal(deployed.story(standalone.boot(fan)), deployed.story(panel))
  end)

  it("sends no delete for a file that is absent", function()
    local deletes = 0
    panel:overhear(function(bytes)
      local command = bytes:find("^\254") and panel.model:decode(bytes)[1]
      if not (command and command.name == "delete_file") then return end
      deletes = deletes + 1
      local kind = ({ [0] = "font", "bitmap", "script" })[command[1]] or command[1]
      assert(panel:file(kind, command[2]), ("%s %d is absent"):format(kind, command[2]))
    end)
    assert(deployed.install(panel, pump))
    assert(deployed.install(panel, fan))
    panel:store("script", 253)
    assert(deployed.remove(panel))
    assert.is_true(deletes > #fan.files)
  end)

  it("works around other people's files, and leaves just those when it is removed", function()
    for _, id in ipairs { 1, 2, 253, 255 } do panel:store("script", id, MINE) end
    for _, id in ipairs { 3, 255 } do panel:store("font", id, MINE) end
    panel:store("script", 1023, MINE)
    local before = deployed.contents(panel)
    assert(deployed.install(panel, pump))
    assert.equal(deployed.story(standalone.boot(pump)), deployed.story(panel))
    assert(deployed.remove(panel))
    assert.is_false(panel:status().outputs[1])
    assert.same(before, deployed.contents(panel))
    assert.equal(0, assert(deployed.remove(panel)).removed)
  end)

  it("spares a file that someone has put in place of one of its own", function()
    assert(deployed.install(panel, pump))
    local theirs = ("x"):rep(#panel:file("script", 253))
    panel:store("script", 253, theirs)
    assert(deployed.install(panel, pump, { verify = true }))
    assert.equal(deployed.story(standalone.boot(pump)), deployed.story(panel))
    assert(deployed.remove(panel))
    assert.equal(theirs, panel:file("script", 253))
  end)

  it("reads a file before it replaces or removes it", function()
    assert(deployed.install(panel, pump))
    local theirs = ("x"):rep(#panel:file("script", 253))
    panel:store("script", 253, theirs)
    local other = panel:copy(require("perilune.clock").virtual())
    assert(deployed.install(panel, fan))
    assert.equal(deployed.story(standalone.boot(fan)), deployed.story(panel))
    assert(deployed.remove(other))
    assert.same({ theirs, theirs }, { panel:file("script", 253), (other:file("script", 253)) })
  end)

  it("sends a file again if it reads back wrong, and gives up on a display that always damages it", function()
    local function spoil(count)
      local spoilt
      local function on_progress(stage)
        spoilt = spoilt or stage == "uploading" and not panel:inject("spoil_upload", count)
      end
      return deployed.install(panel, count == 1 and pump or fan, { on_progress = on_progress })
    end
    assert(spoil(1))
    assert.equal(deployed.story(standalone.boot(pump)), deployed.story(panel))
    assert.matches("reads back wrong", select(2, spoil(99)))
    assert.is_nil(panel:file("script", 0))
  end)

  describe("changes nothing", function()
    local function refused(compiled)
      local before = deployed.contents(panel)
      local outcome, message = deployed.install(panel, compiled)
      assert.is_nil(outcome)
      assert.same(before, deployed.contents(panel))
      return message
    end

    it("on a display with a script 0 of its own", function()
      panel:store("script", 0, MINE)
      assert.matches("script 0 of its own.*perilune fs rm script 0", refused(pump))
    end)

    it("if script 0 has been swapped for another of the same size", function()
      assert(deployed.install(panel, pump))
      panel:store("script", 0, ("x"):rep(#panel:file("script", 0)))
      assert.matches("script 0 of its own", refused(pump))
    end)

    it("on another model or firmware", function()
      panel = standalone.emulator(perilune.model("GLT240128", "8.4"))
      assert.matches("%-%-model GLT240128 %-%-firmware 8.4", refused(pump))
    end)

    it("with another quirk than it was compiled for", function()
      assert.matches("%-%-quirk scripted_key_origin=no",
        refused(deployed.switch("Pump", 1, { quirks = { scripted_key_origin = false } })))
      assert.matches("%-%-quirk outputs_reversed=yes",
        refused(deployed.switch("Pump", 1, { quirks = { outputs_reversed = true } })))
    end)

    it("without room", function()
      assert(panel:store("bitmap", 9, ("x"):rep(238 * 1024)))
      assert.matches("needs %d+ more bytes", refused(pump))
    end)

    it("without enough script ids", function()
      for id = 1, 253 do panel:store("script", id, MINE) end
      assert.matches("too few free script ids", refused(pump))
    end)
  end)

  it("takes the room of fonts that live runs left, if it must", function()
    local display = assert(perilune.open(panel))
    local store = assert(require("perilune.display.storage.store").open(display))
    assert(panel:store("bitmap", 9, ("x"):rep(display:get_filesystem_space() - 13 * 1024)))
    local asset = assert(store:add("assets", { { kind = "bitmap", bytes = ("y"):rep(12 * 1024) } }))[1]
    display:close()
    assert(deployed.install(panel, pump))
    assert.is_nil(panel:file("bitmap", asset.id))
    assert.matches("Pump is off", panel:text())
  end)

  it("succeeds with an app that starts with a long delay, and while it is in that delay", function()
    local slow = standalone.compile([[
      return ui.app { on_start = function(state, app) app:sleep(9000) state.up = true end,
        screens = { home = function(state)
          return ui.screen { ui.label { state.up and "Up" or "Wait" } } end } }]])
    assert(deployed.install(panel, slow))
    panel.clock:advance(9000)
    assert.equal("Up", panel:text():match("^%s*(.-)%s*$"))
    panel:power_cycle()
    panel.clock:advance(6000)
    assert(deployed.install(panel, pump))
    assert.matches("^%s*Pump is off%s*$", panel:text())
  end)

  for _, firmware in ipairs { "8.3", "8.4", "8.6" } do
    it("moves an animation to a free id on firmware " .. firmware, function()
      local spinner = standalone.compile(
        'return ui.app { screens = { home = function() return ui.screen { ui.animation { "a.gif" } } end } }',
        { firmware = firmware, files = { ["a.gif"] = assert(file.read("apps/gallery/spinner.gif")) } })
      panel = standalone.emulator(spinner.model)
      for _, id in ipairs { 0, 15, 1007 } do panel:store("animation", id, MINE) end
      assert(deployed.install(panel, spinner))
      local first = panel:canvas()
      panel.clock:advance(350)
      assert.matches("#", first:art())
      assert.is_false(first == panel:canvas())
    end)
  end

  for firmware, stuck in pairs { ["8.3"] = true, ["8.6"] = false } do
    it("lets no key of the old app run a script of the new on firmware " .. firmware, function()
      local how = { model = SEVEN, firmware = firmware }
      local old = deployed.switch("Old", 1, how, "up = function() state.on = true end")
      panel = standalone.emulator(old.model)
      assert(deployed.install(panel, old))
      local outcome = assert(deployed.install(panel, deployed.switch("New", 2, how)))
      assert.equal(stuck, outcome.needs_power_cycle)
      panel:read()
      standalone.press(panel, "up")
      assert.matches("New is off", panel:text())
      assert.equal(stuck and "" or "B", panel:read())
    end)
  end
end)

describe("an app that was deployed with version 1 of the format", function()
  local panel, factory_files

  before_each(function()
    factory_files = deployed.contents(standalone.emulator("GLT240128"))
    panel = deployed.by_first_release()
    deployed.flip(panel)
    assert.matches("Lamp is on", panel:text())
  end)

  it("is stopped and removed", function()
    assert(deployed.remove(panel))
    assert.is_false(panel:status().outputs[1])
    assert.same(factory_files, deployed.contents(panel))
  end)

  it("is replaced", function()
    local fan = deployed.switch("Fan", 2)
    assert(deployed.install(panel, fan))
    assert.equal(deployed.story(standalone.boot(fan)), deployed.story(panel))
    assert(deployed.remove(panel))
    assert.same(factory_files, deployed.contents(panel))
  end)
end)

describe("a deploy that is cut short", function()
  local STRIDE = tonumber(os.getenv("PERILUNE_CUT_STRIDE")) or 13

  local function sweep(how, fault, work)
    local old, new = deployed.switch("Pump", 1, how), deployed.switch("Fan", 2, how)
    local start = standalone.emulator(old.model)
    start:store("script", 254, MINE)
    local outcomes = { [deployed.story(start)] = "none" }
    assert(deployed.install(start, old))
    outcomes[deployed.story(start)] = "old"
    outcomes[deployed.story(standalone.boot(new))] = "new"
    local function copy() return start:copy(require("perilune.clock").virtual()) end

    local whole = copy()
    assert(work(whole, new))
    local length, seen = whole:status().received - start:status().received, {}
    local ending, names = deployed.story(whole), {}
    for _, item in ipairs(whole:files()) do names[item.kind] = (names[item.kind] or 0) + 1 end
    for cut = 1, length do
      if cut % STRIDE == 0 or cut > length - 40 and cut % 4 == 0 then
        local panel = copy()
        fault(panel, cut)
        work(panel, new)
        panel:inject("none")
        panel:inject("replug")
        local outcome = assert(outcomes[deployed.story(panel)], "a mix after a cut at byte " .. cut)
        seen[outcome] = true
        assert(work(panel, new))
        assert(ending == deployed.story(panel), "not finished after a cut at byte " .. cut)
        local left = {}
        for _, item in ipairs(panel:files()) do left[item.kind] = (left[item.kind] or 0) + 1 end
        assert.same(names, left, "files were left after a cut at byte " .. cut)
        assert.equal(MINE, panel:file("script", 254))
      end
    end
    return seen
  end

  local function lose_power(panel, cut) panel:inject("power_cut", cut) end

  local function lose_cable(panel, cut)
    local write = panel.write
    function panel:write(bytes)
      write(self, bytes:sub(1, cut))
      cut = cut - #bytes
      if cut > 0 then return end
      self.write = nil
      self:inject("unplug", "data")
    end
  end

  it("by a power cut boots one app whole or none, and the next finishes the job", function()
    assert.same({ old = true, none = true, new = true }, sweep({}, lose_power, deployed.install))
  end)

  it("by a pulled cable does the same", function()
    local seen = sweep({ model = SEVEN, firmware = "8.3" }, lose_cable, deployed.install)
    assert.same({ old = true, none = true, new = true }, seen)
  end)

  it("while removing does the same", function()
    assert.same({ old = true, none = true }, sweep({}, lose_power, deployed.remove))
  end)
end)
