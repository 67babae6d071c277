local file = require "perilune.util.file"
local precompiled = require "perilune.util.precompiled"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

describe("precompiled modules", function()
  local folder, path, searchers

  -- The bytecode is made from other text of the same length, to tell which of the two was loaded.
  local function build(final_folder)
    local module = { name = "greeting", path = path, source = 'return "bytes!"' }
    assert(file.write(folder .. "/perilune/modules.luac", precompiled.encode(final_folder, { module })))
  end

  local function loaded()
    precompiled.use(folder, folder)
    for index = 2, #package.searchers - #searchers + 1 do
      local chunk = package.searchers[index]("greeting")
      if chunk then return chunk() end
    end
    return "the source"
  end

  before_each(function()
    folder = scratch.folder { ["greeting.lua"] = 'return "source"' }
    assert(uv.fs_mkdir(folder .. "/perilune", tonumber("755", 8)))
    path = folder .. "/greeting.lua"
    searchers = { table.unpack(package.searchers) }
  end)

  after_each(function()
    while #package.searchers > #searchers do table.remove(package.searchers, 2) end
  end)

  it("are used while their source is unchanged", function()
    build(folder)
    assert.equal("bytes!", loaded())
  end)

  it("give way to a source that was saved later, even at the same size", function()
    build(folder)
    assert(uv.fs_utime(path, os.time() + 5, os.time() + 5))
    assert.equal("the source", loaded())
  end)

  it("are ignored once the installation has moved", function()
    build("/elsewhere")
    assert.equal("the source", loaded())
  end)

  it("are ignored when their file is cut short, wherever that is", function()
    build(folder)
    local whole = assert(file.read(folder .. "/perilune/modules.luac"))
    for _, size in ipairs { 0, 3, 10, #whole // 2, #whole - 1 } do
      assert(file.write(folder .. "/perilune/modules.luac", whole:sub(1, size)))
      assert.equal("the source", loaded())
    end
  end)

  it("are what the executable runs", function()
    local script = scratch.folder { ["main.lua"] = [[
      for index = 2, #package.searchers - 3 do
        if package.searchers[index]("perilune.ui") then print("precompiled") end
      end]] }
    assert.equal("precompiled\n", process.run { "exec", script .. "/main.lua" }.stdout)
  end)
end)

describe("a widget", function()
  it("is loaded on first use, and is listed all the same", function()
    local folder = scratch.folder { ["check.lua"] = [[
      local ui = require "perilune.ui"
      local function is_loaded() return package.loaded["perilune.ui.widgets.gauge"] ~= nil end
      local at_first = is_loaded()
      local listed = {}
      for name, value in pairs(ui) do listed[name] = value end
      print(at_first, is_loaded(), listed.gauge == ui.gauge)]] }
    local result = process.start { "exec", folder .. "/check.lua" }:wait()
    assert.equal("false\ttrue\ttrue\n", result.stdout, result.stderr)
  end)
end)
