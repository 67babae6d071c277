-- perilune exec bindings/precompile.lua OUTPUT FOLDER FILE...
-- Writes the bytecode of each FILE under lua/ to OUTPUT. FOLDER is where the executable will find those
-- files, written exactly as bindings/main.c puts it together.
local file = require "perilune.util.file"
local precompiled = require "perilune.util.precompiled"

local output, folder = ...

local argparse = assert(package.searchpath("argparse", package.path))
local modules = { { name = "argparse", path = argparse, source = assert(file.read(argparse)) } }
for _, path in ipairs { select(3, ...) } do
  local relative = path:match("^lua/(.*)")
  local name = relative:gsub("%.lua$", ""):gsub("/init$", ""):gsub("/", ".")
  table.insert(modules, { name = name, path = folder .. "/" .. relative, source = assert(file.read(path)) })
end
assert(file.write(output, precompiled.encode(folder, modules)))
