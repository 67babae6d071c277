local file = require "perilune.util.file"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

describe("writing a file", function()
  local folder, path
  before_each(function()
    folder = scratch.folder { ["data"] = "old" }
    path = folder .. "/data"
  end)

  local function names_in_folder()
    local names = {}
    for name in uv.fs_scandir_next, assert(uv.fs_scandir(folder)) do table.insert(names, name) end
    return names
  end

  it("replaces it in one step, so a reader never sees half of it", function()
    local reader <close> = assert(io.open(path))
    assert(file.write(path, "new"))
    assert.same({ "old", "new" }, { reader:read("a"), file.read(path) })
    assert.same({ "data" }, names_in_folder())
  end)

  it("leaves the old one whole, and nothing beside it, when the disk fills up", function()
    local write = stub(uv, "fs_write").returns(nil, "ENOSPC: no space left on device")
    local _, message = file.write(path, "new")
    write:revert()
    assert.equal(("cannot write %s: no space left on device"):format(path), message)
    assert.equal("old", file.read(path))
    assert.same({ "data" }, names_in_folder())
  end)

  it("keeps its permissions", function()
    assert(uv.fs_chmod(path, tonumber("600", 8)))
    assert(file.write(path, "new"))
    assert.equal("600", ("%o"):format(uv.fs_stat(path).mode & 511))
  end)

  it("goes through a link, even one to a file that is not there yet, but not round a loop", function()
    assert(uv.fs_symlink("later", folder .. "/link") and uv.fs_symlink("loop", folder .. "/loop"))
    assert(file.write(folder .. "/link", "new"))
    assert.same({ "later", "new" }, { uv.fs_readlink(folder .. "/link"), file.read(folder .. "/later") })
    assert.matches("too many levels of symbolic links", select(2, file.write(folder .. "/loop", "new")))
  end)
end)
