-- Loads modules from one file of bytecode that is made at build time, since finding and parsing their
-- sources is most of start-up. A module that has been edited since, an installation that has been moved
-- and another version of Lua all fall back to the source.
local precompiled = {}

-- The file has the size of its index, the index, and then the bytecode. The index has the folder of the
-- modules, and then for each: its name, its source's path and size, and where its bytecode is.
-- bindings/bytecode.c reads it.
local INDEX_SIZE, FOLDER, NAME, DETAILS = "<I4", "<s2", "<s2", "<s2I4I4I4"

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
  use_libraries(libraries)
  local searcher = require("perilune.core.bytecode").searcher(libraries .. "/perilune/modules.luac", sources)
  if searcher then table.insert(package.searchers, 2, searcher) end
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
