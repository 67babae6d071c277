local apps = require "support.apps"
local file = require "perilune.util.file"
local fnv = require "perilune.util.fnv"
local process = require "support.process"
local reload = require "perilune.app.reload"
local scratch = require "support.scratch"
local tagged_json = require "perilune.util.tagged_json"
local testing = require "perilune.testing"
local uv = require "perilune.util.loop"

local SOURCE = [[return ui.app { state = { count = 1, name = "none", passing = 0 },
  persist = { "count", "name" },
  screens = { only = function(state) return ui.screen { state.name .. " " .. state.count } end } }]]

-- As the first release wrote it. Every later one must open it.
local VERSION_1 = [[{
  "format": "perilune-state",
  "state": {
    "count": 20,
    "name": "Zoë",
    "retired": {"$number":"2.0"}
  },
  "version": 1
}
]]

describe("persistent fields", function()
  local path
  local function launch(content)
    path = content and scratch.folder { ["state.json"] = content } .. "/state.json" or path
    return apps.launch(SOURCE, { state_file = path })
  end

  it("survive a restart, even one without a clean stop, and other fields do not", function()
    path = scratch.folder() .. "/new/folder/state.json"
    local panel = launch()
    panel.state.count, panel.state.passing = 5, 5
    panel:advance(1000)
    assert.same({ count = 5, name = "none", passing = 0 }, launch().state)
    panel.state.count = 6
    panel:close()
    assert.equal(6, launch().state.count)
  end)

  it("open from version 1, keeping fields that the app no longer asks for", function()
    local panel = launch(VERSION_1)
    assert.equal("Zoë 20", panel:text())
    panel:close()
    assert.equal(VERSION_1, file.read(path))
    assert.equal("Zoë 20", launch("\u{FEFF}" .. VERSION_1:gsub("\n", "\r\n")):text())
  end)

  for name, content in pairs {
    ["cut short"] = VERSION_1:sub(1, 40), empty = "", ["someone else's"] = "[1, 2]",
    ["not quite JSON"] = VERSION_1:gsub("20", "NaN"),
    ["of the wrong type"] = VERSION_1:gsub("20", '"many"'):gsub("Zoë", "none"),
  } do
    it("take their initial values from a file that is " .. name .. ", which is kept and reported", function()
      local panel = launch(content)
      assert.equal("none 1", panel:text())
      assert.matches("it is kept as " .. path .. ".damaged-1", panel.log[1], 1, true)
      panel:close()
      assert.equal(content, file.read(path .. ".damaged-1"))
    end)
  end

  it("leave a newer format alone", function()
    local newer = VERSION_1:gsub('"version": 1', '"version": 2')
    assert.matches("is in format 2", apps.failure(launch, newer))
    assert.equal(newer, file.read(path))
  end)

  it("report a value that cannot be saved, and keep the old file", function()
    local panel = launch(VERSION_1)
    panel.state.count = setmetatable({ print }, { __concat = function() return "" end })
    panel:advance(1000):advance(1000)
    assert.same({ "the state was not saved: state.count.1 is a function, which cannot be saved" }, panel.log)
    assert.equal(VERSION_1, file.read(path))
    panel.state.name = "Ada"
    panel:advance(1000)
    assert.equal("Ada 20", launch():text())
  end)

  it("open whole from a file that version 1 wrote", function()
    local bytes = assert(file.read("tests/data/state-1/state.json"))
    path = scratch.folder { ["state.json"] = bytes } .. "/state.json"
    local panel = apps.launch([[local state = { count = 0, name = "", ratio = 0, third = 0, large = 0,
        limit = 0, raw = "", sound = true, chosen = false, list = {}, sparse = {}, empty = { 1 } }
      local fields = {}
      for name in pairs(state) do table.insert(fields, name) end
      return ui.app { state = state, persist = fields,
        screens = { only = function() return ui.screen {} end } }]], { state_file = path })
    assert.same({
      count = 20, name = "Zoë", ratio = 20, third = 1 / 3, large = math.maxinteger, limit = math.huge,
      raw = "\255\0", sound = false, chosen = "tea", list = { 1, "two", { three = true } },
      sparse = { [2] = "b", [10] = "j" }, empty = {},
    }, panel.state)
    assert.equal("float", math.type(panel.state.ratio))
    panel:close()
    assert.equal(bytes, file.read(path))
  end)

  it("are not written again while they stay the same", function()
    local panel = launch(VERSION_1)
    local rename = spy.on(uv, "fs_rename")
    finally(function() rename:revert() end)
    for count, writes in ipairs { 0, 1 } do
      panel.state.count = 19 + count
      for passing = 1, 3 do
        panel.state.passing = passing
        panel:advance(1000)
      end
      assert.equal(writes, #rename.calls)
    end
  end)

  it("reach the disk before they replace the old file, and then so does the new name", function()
    local panel, steps = launch(VERSION_1), {}
    local fsync, rename = uv.fs_fsync, uv.fs_rename
    finally(function() uv.fs_fsync, uv.fs_rename = fsync, rename end)
    function uv.fs_fsync(descriptor)
      table.insert(steps, "sync " .. uv.fs_fstat(descriptor).type)
      return fsync(descriptor)
    end
    function uv.fs_rename(...)
      table.insert(steps, "rename")
      return rename(...)
    end
    panel.state.count = 21
    panel:advance(1000)
    assert.same({ "sync file", "rename", "sync directory" }, steps)
  end)

  it("are saved once the folder can be written, with no further change", function()
    local blocker = scratch.folder { ["state"] = "" } .. "/state"
    path = blocker .. "/state.json"
    local panel = launch()
    panel.state.count = 5
    panel:advance(60000)
    assert.equal(1, #panel.log)
    assert.matches("^the state was not saved: cannot make the folder", panel.log[1])
    assert(os.remove(blocker))
    assert.equal("the state is saved again", panel:advance(5000).log[2])
    assert.equal("none 5", launch():text())
  end)

  it("do not replace a file that appears after the start without keeping it", function()
    path = scratch.folder() .. "/state.json"
    local panel = launch()
    assert(file.write(path, VERSION_1))
    assert.matches("could not be read when the app started", panel:advance(1000).log[1])
    assert.equal(VERSION_1, file.read(path .. ".damaged-1"))
  end)

  it("do not replace a damaged file until it has been copied", function()
    path = scratch.folder { ["state.json"] = "damaged" } .. "/state.json"
    local write = uv.fs_write
    finally(function() uv.fs_write = write end)
    function uv.fs_write(descriptor, bytes)
      if bytes == "damaged" then return nil, "ENOSPC: no space left on device" end
      return write(descriptor, bytes)
    end
    local panel = launch():advance(20000)
    assert.equal("damaged", file.read(path))
    uv.fs_write = write
    panel:advance(5000)
    assert.equal("damaged", file.read(path .. ".damaged-1"))
    assert.matches('"count": 1', file.read(path))
  end)

  it("survive a reload that fixes a field which could not be saved", function()
    local source = apps.HEADER .. [[return ui.app { state = { mode = %s }, persist = { "mode" },
      screens = { only = function() return ui.screen {} end } }]]
    local folder = scratch.folder { ["main.lua"] = source:format("{ run = print }") }
    local panel = testing.launch(folder, { state_file = folder .. "/state.json" }):advance(1000)
    assert(file.write(folder .. "/main.lua", source:format('"eco"')))
    reload.now(panel.runner)
    panel:advance(1000)
    assert.matches('"mode": "eco"', file.read(folder .. "/state.json"))
  end)

  it("keep a link to a damaged file, and save through it", function()
    local folder = scratch.folder { ["real.json"] = "damaged" }
    path = folder .. "/state.json"
    assert(uv.fs_symlink("real.json", path))
    launch():close()
    assert.equal("real.json", uv.fs_readlink(path))
    assert.equal("damaged", file.read(path .. ".damaged-1"))
    assert.matches('"count": 1', file.read(folder .. "/real.json"))
  end)

  for kind, command in pairs { fifo = "mkfifo '%s'", char = "mknod '%s' c 1 3 2>/dev/null" } do
    it("leave alone a path that is a node of type " .. kind, function()
      path = scratch.folder() .. "/node"
      if not os.execute(command:format(path)) then return pending("only root can make a device node") end
      local panel = launch()
      panel:close()
      assert.same({ path .. " is not a regular file, so the state will not be saved" }, panel.log)
      assert.equal(kind, uv.fs_lstat(path).type)
      assert.is_nil(uv.fs_lstat(path .. ".damaged-1"))
    end)
  end

  it("refuse a path that is a folder", function()
    path = scratch.folder()
    assert.matches("is a folder; name a file", apps.failure(launch))
  end)
end)

describe("a saved false in a field of another type", function()
  -- Version 1 did not note the types. Here `sound` was once a boolean, and `alarm` is false on purpose.
  local OLD_FILE = '{"format":"perilune-state","version":1,"state":{"sound":false,"alarm":false}}'
  local path

  local function launch(fields, view)
    return apps.launch(([[return ui.app { state = { sound = 5, alarm = "07:00", ticks = 0 },
      persist = { "sound", "alarm" }, start = "home", %s
      screens = { home = function() return ui.screen { "home" } end,
        other = function(state) return ui.screen { %s } end } }]]):format(fields or "", view or ""),
      { state_file = path, allow_errors = true })
  end

  local function assert_only_sound_is_reset(panel)
    assert.same({ 5, false }, { panel.state.sound, panel.state.alarm })
    assert.matches("'sound' was saved as false.*it is kept as", table.concat(panel.log))
    assert.matches('"sound": ?false', file.read(path .. ".damaged-1"))
    panel:close()
    assert.equal(5, launch().state.sound)
  end

  before_each(function() path = scratch.folder { ["state.json"] = OLD_FILE } .. "/state.json" end)

  it("is kept from version 1 while the app works with it", function()
    for _ = 1, 2 do
      local panel <close> = launch("", 'state.alarm or "no alarm"'):go("other")
      assert.same({ "no alarm", false, {} }, { panel:text(), panel.state.sound, panel.log })
    end
  end)

  it("is reset when a view fails on it, even after a restart, and the failure never shows", function()
    launch():close()
    local panel = launch("", '"Volume " .. ({ [5] = "five" })[state.sound]'):go("other")
    assert.same({ "Volume five", {} }, { panel:text(), panel.errors })
    assert_only_sound_is_reset(panel)
  end)

  it("is reset, each in turn, when a view fails on several", function()
    assert.equal("5 07:00", launch("", 'state.sound .. " " .. state.alarm'):go("other"):text())
  end)

  it("is reset when on_start fails on it, and the app then starts as if for the first time", function()
    local panel = launch([[on_start = function(state, app)
      state.ticks = state.ticks + 100
      app:every(1000, function() state.ticks = state.ticks + 1 end)
      state.gain = state.sound * 2
    end,]]):advance(1500)
    assert.same({ 10, 101, {} }, { panel.state.gain, panel.state.ticks, panel.errors })
    assert_only_sound_is_reset(panel)
  end)

  it("is reset when a handler fails on it, so that the next call works", function()
    local panel = launch([[on_start = function(state, app)
      app:every(1000, function() state.ticks = state.ticks + state.sound end)
    end,]]):advance(2500)
    assert.same({ 5, 1 }, { panel.state.ticks, #panel.errors })
    assert_only_sound_is_reset(panel)
  end)

  it("is kept when the app fails for another reason", function()
    local panel = launch([[on_start = function(state, app)
      state.busy = false
      app:after(1, function() return state.busy + 1 end)
      app:after(2, function() error("no paper") end)
    end,]], "state.ticks > 0 or error(tostring {})"):advance(10):go("other")
    assert.is_true(#panel.errors >= 3)
    assert.same({ false, false }, { panel.state.sound, panel.state.alarm })
  end)

  it("is reset by a reload that makes its field a number", function()
    local source = apps.HEADER .. [[return ui.app { state = { sound = %s }, persist = { "sound" },
      screens = { only = function(state) return ui.screen { %s } end } }]]
    local folder = scratch.folder { ["main.lua"] = source:format("true", "") }
    local panel = testing.launch(folder, { state_file = path })
    assert(file.write(folder .. "/main.lua", source:format("5", '"Volume " .. state.sound')))
    reload.now(panel.runner)
    assert.equal("Volume 5", panel:text())
  end)

  it("is kept or reset at once if the file notes the type that the field had", function()
    local source = [[return ui.app { state = { alarm = %s }, persist = { "alarm" },
      screens = { only = function() return ui.screen {} end } }]]
    for _, initial in ipairs { '"07:00"', "true" } do
      local options = { state_file = scratch.folder() .. "/state.json" }
      local panel = apps.launch(source:format(initial), options)
      panel.state.alarm = false
      panel:close()
      assert.is_false(apps.launch(source:format(initial), options).state.alarm)
      assert.equal(700, apps.launch(source:format("700"), options).state.alarm)
    end
  end)
end)

describe("the default state file", function()
  local COUNTER = apps.HEADER .. [[return ui.app { model = "VK204-25", state = { count = 0 },
    persist = { "count" }, on_start = function(state) state.count = state.count + 1 end,
    screens = { only = function(state) return ui.screen { "Count " .. state.count } end } }]]
  local home

  before_each(function()
    home = uv.fs_realpath(scratch.folder { ["r1/main.lua"] = COUNTER, ["r2/main.lua"] = COUNTER })
    assert(uv.fs_symlink("r1", home .. "/current"))
  end)

  local function count(app, cwd)
    cwd = cwd or home
    local env = { STATE_DIRECTORY = home .. "/var", PWD = cwd }
    local result = process.run { "run", app, cwd = cwd, env = env }
    return tonumber(result.stdout:match("Count (%d+)"))
  end

  local function release()
    assert(os.remove(home .. "/current") and uv.fs_symlink("r2", home .. "/current"))
  end

  it("follows a link to a new release, however the path is spelt", function()
    assert.same({ 1, 2 }, { count("current"), count("r1") })
    release()
    assert.same({ 3, 4 }, { count(home .. "/r2/../current//main.lua"), count(".", home .. "/current") })
    assert.equal(1, count("r2"))
  end)

  local function save_as_version_1(main, name, content, age)
    local path = ("%s/var/%s-%s.json"):format(home, name, fnv.hex32(home .. "/" .. main))
    assert(file.make_folder(home .. "/var") and file.write(path, content or VERSION_1))
    assert(uv.fs_utime(path, os.time(), os.time() - (age or 0)))
    return path
  end

  it("is found under the name that version 1 gave it", function()
    save_as_version_1("r1/main.lua", "r1")
    assert.equal(21, count("current"))
    release()
    assert.equal(22, count("current"))
  end)

  it("is copied from the last release that version 1 ran, even a deleted one", function()
    save_as_version_1("r1/main.lua", "r1", (VERSION_1:gsub("20", "10")), 100)
    local newest = save_as_version_1("gone/main.lua", "gone")
    release()
    assert.same({ 21, 22 }, { count("current"), count("current") })
    assert.equal(VERSION_1, file.read(newest))
  end)

  it("is copied for an app in a folder of the release", function()
    for _, name in ipairs { "r1", "r2" } do
      assert(file.make_folder(("%s/%s/ui"):format(home, name)))
      assert(file.write(("%s/%s/ui/main.lua"):format(home, name), COUNTER))
    end
    save_as_version_1("r1/ui/main.lua", "ui")
    release()
    assert.equal(21, count("current/ui"))
  end)

  it("is not copied from another app, or from a release that another link follows", function()
    save_as_version_1("other/main.lua", "other", (VERSION_1:gsub("count", "speed")))
    assert(uv.fs_symlink("r2", home .. "/second"))
    assert.same({ 1, 1 }, { count("current"), count("second") })
    local own = ("%s/var/r1-%s.json"):format(home, fnv.hex32(home .. "/r1/main.lua"))
    assert.not_matches("speed", file.read(own))
  end)
end)

describe("saved values", function()
  it("come back exactly", function()
    for _, value in ipairs {
      20, 20.0, -0.1, 1 / 3, 1e300, math.maxinteger, math.mininteger, math.huge, true, "", "\255\0é", {},
    } do
      local back = tagged_json.decode(tagged_json.encode({ value }, ""))[1]
      assert.same({ math.type(value), value }, { math.type(back), back })
    end
    local tables = { { 1, 2, nil, 4 }, { [true] = 1, [2.5] = { "x" } }, { ["$number"] = "1" }, { ["1"] = 1 } }
    assert.same(tables, tagged_json.decode(tagged_json.encode(tables, "")))
  end)

  it("are refused when they contain themselves", function()
    local loop = {}
    loop.again = loop
    assert.matches("does it contain itself", select(2, tagged_json.encode(loop, "loop")))
  end)
end)
