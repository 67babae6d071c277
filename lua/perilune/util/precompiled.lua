-- Loads modules from one file of bytecode that is made at build time, since finding and parsing their
-- sources is most of start-up. A module that has been edited since, an installation that has been moved
-- and another version of Lua all fall back to the source.
local uv = require "perilune.util.loop"

local precompiled = {}

-- The file has the size of its index, the index, and then the bytecode. The index has the folder of the
-- modules, and then for each: its name, its source's path and size, and where its bytecode is.
local INDEX_SIZE, FOLDER, NAME, DETAILS = "<I4", "<s2", "<s2", "<s2I4I4I4"

local function read_index(fd, modules_folder)
  local start = INDEX_SIZE:packsize()
  local size = INDEX_SIZE:unpack(uv.fs_read(fd, start, 0))
  assert(size < uv.fs_fstat(fd).size)
  local bytes = uv.fs_read(fd, size, start)
  return FOLDER:unpack(bytes) == modules_folder and bytes
end

--- The index is searched as it is, since a table of every module costs more than a run's look-ups.
local function find_entry(index, name)
  local _, name_end = index:find(NAME:pack(name), 1, true)
  if not name_end then return nil end
  local path, source_size, offset, length = DETAILS:unpack(index, name_end + 1)
  local first_chunk = INDEX_SIZE:packsize() + #index
  return { path = path, source_size = source_size, offset = first_chunk + offset, length = length }
end

local function is_later(time, other)
  if time.sec ~= other.sec then return time.sec > other.sec end
  return time.nsec > other.nsec
end

local function use_bytecode(path, modules_folder)
  local fd = uv.fs_open(path, "r", 0)
  if not fd then return end
  local ok, index = pcall(read_index, fd, modules_folder)
  if not (ok and index) then return uv.fs_close(fd) end
  local made = uv.fs_fstat(fd).mtime

  table.insert(package.searchers, 2, function(name)
    local entry = find_entry(index, name)
    local source = entry and uv.fs_stat(entry.path)
    if not source or source.size ~= entry.source_size or is_later(source.mtime, made) then return nil end
    local bytecode = uv.fs_read(fd, entry.length, entry.offset)
    return bytecode and load(bytecode, name, "b"), entry.path
  end)
end

--- Lua would find the C modules there by itself, but only after trying a dozen other paths for each.
local function use_libraries(folder)
  table.insert(package.searchers, 2, function(name)
    local module = name:match("^perilune%.core%.(.*)")
    if not module then return nil end
    for _, file in ipairs { "perilune", "perilune/core/" .. module } do
      local library = ("%s/%s.so"):format(folder, file)
      local open = package.loadlib(library, "luaopen_perilune_core_" .. module)
      if open then return open, library end
    end
  end)
end

--- Has `require` try the bytecode and the C libraries first.
---@param sources string the folder of the Lua modules
---@param libraries string the folder of perilune.so
function precompiled.use(sources, libraries)
  use_bytecode(libraries .. "/perilune/modules.luac", sources)
  use_libraries(libraries)
end

--- The contents of the file of bytecode.
---@param modules_folder string where the sources will be
---@param modules { name: string, path: string, source: string }[] `path` is also where it will be
---@return string
function precompiled.encode(modules_folder, modules)
  local entries = { FOLDER:pack(modules_folder) }
  local chunks = {}
  local offset = 0
  for index, module in ipairs(modules) do
    chunks[index] = string.dump(assert(load(module.source, "@" .. module.path, "t")))
    table.insert(entries, NAME:pack(module.name))
    table.insert(entries, DETAILS:pack(module.path, #module.source, offset, #chunks[index]))
    offset = offset + #chunks[index]
  end
  local index = table.concat(entries)
  return INDEX_SIZE:pack(#index) .. index .. table.concat(chunks)
end

return precompiled
