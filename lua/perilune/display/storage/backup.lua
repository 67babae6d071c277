-- The file that `perilune fs backup` writes. It holds files rather than an image of the flash, so
-- it is quick to make and fits any display with room:
--
--   perilune backup 1
--   GLT240128 firmware 8.6
--   font 1 904 5a3c91e2        a line for each file: kind, id, size, FNV-1a of its bytes
--                              an empty line, and then the files' bytes, end to end
local fnv = require "perilune.util.fnv"
local models = require "perilune.core.model"

local backup = {}

local VERSION = 1

---@alias perilune.BackedUpFile { kind: perilune.FileKind, id: integer, bytes: string }

---@param model perilune.Model
---@param files perilune.BackedUpFile[]
---@return string
function backup.encode(model, files)
  local lines, contents = { "perilune backup " .. VERSION, tostring(model) }, {}
  for index, file in ipairs(files) do
    table.insert(lines, ("%s %d %d %s"):format(file.kind, file.id, #file.bytes, fnv.hex32(file.bytes)))
    contents[index] = file.bytes
  end
  return table.concat(lines, "\n") .. "\n\n" .. table.concat(contents)
end

--- The model and firmware that a valid backup came from.
---@param bytes string
---@return string
function backup.source(bytes) return bytes:match "\n([^\n]*)" end

---@param bytes string
---@return perilune.BackedUpFile[]? files
---@return string? message what is wrong, to follow the file's name
function backup.decode(bytes)
  local version = tonumber(bytes:match "^perilune backup (%d+)\n")
  if not version then
    return nil, "is not a backup from `perilune fs backup`; for an image of the flash, add --image"
  elseif version > VERSION then
    return nil, ("is a version %s backup, from a newer Perilune; this one reads version %d")
      :format(version, VERSION)
  end
  local index_end = bytes:find("\n\n", 1, true)
  local index = index_end and bytes:sub(1, index_end):match "^[^\n]*\n[^\n]*\n(.*)$"
  if not index then return nil, "is damaged: its list of files is cut short" end

  local files, at = {}, index_end + 2
  for line in index:gmatch "([^\n]*)\n" do
    local kind, id, size, sum = line:match "^([%l_]+) (%d%d?%d?%d?) (%d%d?%d?%d?%d?%d?) (%x+)$"
    if not models.file_kinds[kind] then
      return nil, "is damaged: its list of files is unreadable"
    end
    local contents = bytes:sub(at, at + tonumber(size) - 1)
    if fnv.hex32(contents) ~= sum then return nil, ("is damaged, in %s %s"):format(kind, id) end
    table.insert(files, { kind = kind, id = tonumber(id), bytes = contents })
    at = at + #contents
  end
  if at ~= #bytes + 1 then return nil, "is damaged: it holds more than it lists" end
  return files
end

return backup
