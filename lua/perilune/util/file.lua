-- Whole files, read and written with messages that name them.
local uv = require "perilune.util.loop"

local file = {}

file.LARGEST = 64 * 1024 * 1024

local function reason(message) return (message:gsub("^%u+: ", ""):gsub(": .*", "")) end

--- Reads an open file to its end; `path` names it in messages.
---@param handle file*
---@param path string
---@return string? bytes
---@return string? message
function file.read_open(handle, path)
  local chunks, size = {}, 0
  while size <= file.LARGEST do
    local chunk, problem = handle:read(65536)
    if problem then return nil, ("cannot read %s: %s"):format(path, problem) end
    if not chunk then return table.concat(chunks) end
    table.insert(chunks, chunk)
    size = size + #chunk
  end
  return nil, ("%s is over the limit of %d MB for a file"):format(path, file.LARGEST >> 20)
end

---@param path string
---@return string? bytes
---@return string? message
function file.read(path)
  local handle <close>, message = io.open(path, "rb")
  if not handle then return nil, "cannot read " .. message end
  return file.read_open(handle, path)
end

local function write_to(path, bytes, mode, durable)
  local descriptor, message = uv.fs_open(path, "w", mode)
  if not descriptor then return nil, message end
  local ok, at = true, 0
  while ok and at < #bytes do
    ok, message = uv.fs_write(descriptor, bytes:sub(at + 1))
    at = at + (ok or 0)
  end
  if ok and durable then ok, message = uv.fs_fsync(descriptor) end
  uv.fs_close(descriptor)
  return ok, message
end

--- Replaces a file in one step, so that a crash leaves the old one or the new one.
---@param path string
---@param bytes string
---@param durable? boolean also survive a power cut, at the cost of waiting for the disk
---@return true? ok
---@return string? message
function file.write(path, bytes, durable)
  local target = uv.fs_realpath(path) or path
  local old = uv.fs_stat(target)
  local mode = old and old.mode & tonumber("777", 8) or tonumber("666", 8)
  local ok, message
  if old and old.type ~= "file" then
    ok, message = write_to(target, bytes, mode)
  else
    local draft = ("%s.%d.tmp"):format(target, math.floor(uv.os_getpid()))
    ok, message = write_to(draft, bytes, mode, durable)
    if ok then ok, message = uv.fs_rename(draft, target) end
    if not ok then uv.fs_unlink(draft) end
  end
  if ok then return true end
  return nil, ("cannot write %s: %s"):format(path, reason(message))
end

--- The folder that holds `path`.
---@param path string
---@return string
function file.folder(path)
  local folder = path:match("^(.*)/[^/]*$")
  return folder == "" and "/" or folder or "."
end

--- Makes a folder and those above it.
---@param path string
---@return true? ok
---@return string? message
function file.make_folder(path)
  local found = uv.fs_stat(path)
  if found and found.type == "directory" then return true end
  local parent = file.folder((path:gsub("/+$", "")))
  if parent ~= path then file.make_folder(parent) end
  local ok, message = uv.fs_mkdir(path, tonumber("777", 8))
  if ok then return true end
  return nil, ("cannot make the folder %s: %s"):format(path, reason(message))
end

return file
