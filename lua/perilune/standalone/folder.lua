-- A compiled app as a folder: its files, and a manifest that lists them. docs/standalone.md gives
-- the layout.
local checksum = require("perilune.display.storage.manifest").checksum
local file = require "perilune.util.file"
local models = require "perilune.core.model"
local placement = require "perilune.standalone.placement"
local tagged_json = require "perilune.util.tagged_json"
local uv = require "perilune.util.loop"

local folder = {}

local FORMAT, VERSION, MANIFEST = "perilune compiled app", 1, "manifest.json"
local HIGHEST_ID = models.HIGHEST_FILE_ID
local HIGHEST_IDS = { script = HIGHEST_ID, font = HIGHEST_ID, bitmap = HIGHEST_ID, animation = 15 }
local LONGEST_NAME = 255

local function file_name(entry) return ("%s-%03d.bin"):format(entry.kind, entry.id) end

local function hash(bytes) return ("%016x"):format(checksum(bytes)) end

local function is_list_of(list, is_valid)
  if type(list) ~= "table" then return false end
  for key, item in pairs(list) do
    if math.type(key) ~= "integer" or key < 1 or key > #list or not is_valid(item) then return false end
  end
  return true
end

local function is_entry(entry)
  if type(entry) ~= "table" or not HIGHEST_IDS[entry.kind] then return false end
  if math.type(entry.id) ~= "integer" or type(entry.checksum) ~= "string" then return false end
  return entry.id >= 0 and entry.id <= HIGHEST_IDS[entry.kind]
end

local function read_model(contents)
  if type(contents.model) ~= "string" or type(contents.firmware) ~= "string" then return nil end
  local ok, model = pcall(models.new, contents.model, contents.firmware, contents.quirks)
  return ok and model:has("run_script") and model
end

--- The part of a manifest that is damaged, if one is.
local function damaged_part(contents)
  contents.model = read_model(contents)
  if not contents.model then return "its model, firmware or quirks" end
  local keys, listed = {}, {}
  for _, name in ipairs(contents.model.keys) do keys[name] = true end
  if type(contents.name) ~= "string" or #contents.name > LONGEST_NAME then return "its name" end
  if not is_list_of(contents.keys, function(name) return keys[name] end) then return "its keys" end
  if not is_list_of(contents.files, is_entry) then return "its list of files" end
  for _, entry in ipairs(contents.files) do
    if listed[file_name(entry)] then return "its list of files" end
    listed[file_name(entry)] = true
  end
  for _, id in ipairs { 0, math.type(contents.stop) == "integer" and contents.stop or -1 } do
    if not listed[file_name { kind = "script", id = id }] then return "the scripts that start and stop it" end
  end
end

--- Reads any text, and never raises.
---@param text string
---@return table? contents
---@return ("foreign"|"newer"|string)? problem or else the part that is damaged
function folder.parse_manifest(text)
  local contents = tagged_json.decode(text)
  if type(contents) ~= "table" or contents.format ~= FORMAT then return nil, "foreign" end
  if math.type(contents.version) ~= "integer" or contents.version < 1 then return nil, "its version" end
  if contents.version > VERSION then return nil, "newer" end
  local problem = damaged_part(contents)
  if problem then return nil, problem end
  return contents
end

local function read_manifest(path)
  local manifest = path .. "/" .. MANIFEST
  if not uv.fs_stat(manifest) then
    return nil, ("%s is not a compiled app; make one with perilune compile APP -o DIR"):format(path), "absent"
  end
  local text, message = file.read(manifest)
  if not text then return nil, message, "foreign" end
  local contents, problem = folder.parse_manifest(text)
  if contents then return contents end
  if problem == "newer" then
    return nil, ("a newer Perilune compiled %s; upgrade to use it"):format(path), problem
  elseif problem == "foreign" then
    return nil, ("%s is not a compiled app's manifest"):format(manifest), problem
  end
  return nil, ("%s is damaged in %s; compile the app again"):format(manifest, problem), problem
end

--- Whether a path is meant as a compiled app, rather than as one to compile.
---@param path string
---@return boolean
function folder.is_compiled(path)
  if not uv.fs_stat(path .. "/" .. MANIFEST) then return false end
  return not uv.fs_stat(path .. "/main.lua")
end

---@param path string
---@return perilune.Compiled?
---@return string? message
function folder.read(path)
  local contents, message = read_manifest(path)
  if not contents then return nil, message end
  for _, entry in ipairs(contents.files) do
    local name = path .. "/" .. file_name(entry)
    entry.bytes, message = file.read(name)
    if not entry.bytes then return nil, message .. "; compile the app again" end
    if hash(entry.bytes) ~= entry.checksum or entry.bytes == "" then
      return nil, name .. " has changed since it was compiled; compile the app again"
    end
  end
  local missing = placement.unlisted(contents)
  if missing then return nil, ("%s lacks %s; compile the app again"):format(path, missing) end
  return contents
end

local function manifest_of(compiled)
  local model = compiled.model
  local entries = {}
  local quirks = {}
  for index, item in ipairs(compiled.files) do
    entries[index] = { kind = item.kind, id = item.id, checksum = hash(item.bytes) }
  end
  local usual = models.new(model.name, model.firmware).quirks
  for name, value in pairs(model.quirks) do
    if value ~= usual[name] then quirks[name] = value end
  end
  return assert(tagged_json.encode({
    format = FORMAT, version = VERSION, name = compiled.name, model = model.name, firmware = model.firmware,
    quirks = quirks, stop = compiled.stop, keys = compiled.keys, files = entries,
  }, "the manifest"))
end

--- Removes an earlier compilation's files, or makes sure that nothing else is in the way.
local function clear_old_files(path, contents)
  local old, message, problem = read_manifest(path)
  if problem == "newer" or problem == "foreign" then return nil, message .. ", or choose another folder" end
  for _, entry in ipairs(old and old.files or {}) do uv.fs_unlink(path .. "/" .. file_name(entry)) end
  for name in pairs(problem == "absent" and contents or {}) do
    if uv.fs_stat(path .. "/" .. name) then
      return nil, ("%s/%s is not from perilune compile; choose another folder"):format(path, name)
    end
  end
  return file.make_folder(path)
end

--- Writes a compiled app, in place of any that is there.
---@param path string
---@param compiled perilune.Compiled
---@param extras table<string, string> further files, by name
---@return true?
---@return string? message
function folder.write(path, compiled, extras)
  local contents = {}
  for name, text in pairs(extras) do contents[name] = text end
  for _, item in ipairs(compiled.files) do contents[file_name(item)] = item.bytes end
  local ok, message = clear_old_files(path, contents)
  -- The manifest goes first: it marks the folder as ours, and its checksums show an unfinished write.
  if ok then ok, message = file.write(path .. "/" .. MANIFEST, manifest_of(compiled)) end
  for name, bytes in pairs(contents) do
    if ok then ok, message = file.write(path .. "/" .. name, bytes) end
  end
  return ok, message
end

return folder
