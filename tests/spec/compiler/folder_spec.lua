local deployed = require "support.deployed"
local file = require "perilune.util.file"
local folder = require "perilune.standalone.folder"
local placement = require "perilune.standalone.placement"
local scratch = require "support.scratch"
local standalone = require "support.standalone"
local uv = require "perilune.util.loop"

local FIXTURE = "tests/data/compiled-1"

local function copy_of_fixture()
  local path = scratch.folder()
  assert(folder.write(path, assert(folder.read(FIXTURE)), {}))
  return path
end

local function edit(path, from, to) assert(file.write(path, (assert(file.read(path)):gsub(from, to, 1)))) end

describe("a compiled folder", function()
  it("of version 1 still opens, deploys, runs and is removed", function()
    local compiled = assert(folder.read(FIXTURE))
    local panel = standalone.emulator(compiled.model)
    local before = deployed.contents(panel)
    assert(deployed.install(panel, compiled))
    deployed.flip(panel)
    assert.matches("Pump is on", panel:text())
    assert(deployed.remove(panel))
    assert.same(before, deployed.contents(panel))
  end)

  it("keeps the quirks that it was compiled with", function()
    local path = scratch.folder()
    assert(folder.write(path, deployed.switch("Pump", 1, { quirks = { highest_script_id = 99 } }), {}))
    assert.equal(99, assert(folder.read(path)).model.quirks.highest_script_id)
  end)

  it("from a newer Perilune is neither read nor overwritten", function()
    local path = copy_of_fixture()
    edit(path .. "/manifest.json", '"version": 1', '"version": 2')
    assert.matches("newer Perilune", select(2, folder.read(path)))
    assert.matches("newer Perilune", select(2, folder.write(path, assert(folder.read(FIXTURE)), {})))
  end)

  it("is refused if a file has changed or gone", function()
    local path = copy_of_fixture()
    edit(path .. "/script-003.bin", "^.", "x")
    assert.matches("script%-003.bin has changed", select(2, folder.read(path)))
    assert(uv.fs_unlink(path .. "/script-000.bin"))
    assert.matches("script%-000.bin.*compile the app again", select(2, folder.read(path)))
  end)

  it("loses its old files when it is written again, and no others", function()
    local path = copy_of_fixture()
    assert(file.write(path .. "/notes.txt", "mine"))
    assert(folder.write(path, deployed.switch("Pump", 1), {}))
    assert.is_nil((uv.fs_stat(path .. "/script-006.bin")))
    assert.equal("mine", file.read(path .. "/notes.txt"))
  end)

  it("is not written over someone else's files", function()
    for _, name in ipairs { "manifest.json", "report.txt" } do
      local path = scratch.folder { [name] = "{}" }
      local _, message = folder.write(path, assert(folder.read(FIXTURE)), { ["report.txt"] = "new" })
      assert.matches("choose another folder", message)
      assert.equal("{}", file.read(path .. "/" .. name))
    end
  end)

  it("with any damage to its manifest is refused in words, or else is whole", function()
    local path, roll, refused = copy_of_fixture(), standalone.dice(4), 0
    local original = assert(file.read(path .. "/manifest.json"))
    local values =
      { "null", "true", "-1", "1e99", "0.5", "7", "0", '""', '"../x"', '"font"', "[]", "[[1]]", '{"a":1}' }
    local mutations = {
      function(text, at) return text:sub(1, at) end,
      function(text, at) return text:sub(1, at - 1) .. string.char(roll(256) - 1) .. text:sub(at + 1) end,
      function(text, at) return text:sub(1, at) .. text:sub(at + roll(80)) end,
      function(text, at)
        return text:sub(1, at) .. text:sub(at + 1):gsub("%b{}", values[roll(#values)], 1)
      end,
      function(text, at)
        return text:sub(1, at) .. text:sub(at + 1):gsub(': [^%[{,\n]+', ": " .. values[roll(#values)], 1)
      end,
    }
    for _ = 1, tonumber(os.getenv("PERILUNE_MUTATIONS")) or 1000 do
      assert(file.write(path .. "/manifest.json", mutations[roll(#mutations)](original, roll(#original))))
      local compiled, message = folder.read(path)
      if compiled then
        assert(placement.place(compiled, compiled.model, {}, function() return true end))
      else
        refused = refused + 1
        assert(message:find(path, 1, true), message)
      end
    end
    assert.is_true(refused > 500)
  end)
end)
