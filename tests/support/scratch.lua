-- Throw-away folders, kept under build/ so that `make clean` takes them.
local file = require "perilune.util.file"
local uv = require "luv"

local scratch = {}

--- A new folder holding `files`, a table of contents by relative path.
function scratch.folder(files)
  local home = os.getenv("PERILUNE_BUILD") .. "/scratch"
  assert(file.make_folder(home))
  local folder = assert(uv.fs_mkdtemp(home .. "/XXXXXX"))
  for name, bytes in pairs(files or {}) do
    local path = folder .. "/" .. name
    assert(file.make_folder(file.folder(path)))
    assert(file.write(path, bytes))
  end
  return folder
end

return scratch
