-- Whole files, read and written with messages that name them.
local uv = require "perilune.util.loop"

local file = {}

file.LARGEST = 64 * 1024 * 1024

local MOST_LINKS = 40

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

--- Follows links, even to a file that does not exist yet.
local function link_target(path)
  for _ = 1, MOST_LINKS do
    local target = uv.fs_readlink(path)
    if not target then return path end
    path = target:find("^/") and target or file.folder(path) .. "/" .. target
  end
  return nil, "too many levels of symbolic links"
end

--- A rename is on the disk only once its folder is. Some filesystems cannot sync one, which is no error.
local function sync_folder(folder)
  local descriptor = uv.fs_open(folder, "r", 0)
  if not descriptor then return end
  uv.fs_fsync(descriptor)
  uv.fs_close(descriptor)
end

local function replace(path, bytes, mode, durable)
  local target, problem = link_target(path)
  if not target then return nil, problem end
  local draft = ("%s.%d.tmp"):format(target, math.floor(uv.os_getpid()))
  local ok, message = write_to(draft, bytes, mode, durable)
  if ok then ok, message = uv.fs_rename(draft, target) end
  if not ok then uv.fs_unlink(draft) end
  if ok and durable then sync_folder(file.folder(target)) end
  return ok, message
end

--- Replaces a file in one step, so that a crash leaves the old one or the new one. A link stays a
--- link, and a device or a pipe is written to as it is.
---@param path string
---@param bytes string
---@param durable? boolean also survive a power cut, at the cost of waiting for the disk
---@return true? ok
---@return string? message
function file.write(path, bytes, durable)
  local old = uv.fs_stat(path)
  local mode = tonumber("666", 8)
  if old then mode = old.mode & tonumber("777", 8) end
  local ok, message
  if old and old.type ~= "file" then
    ok, message = write_to(path, bytes, mode)
  else
    ok, message = replace(path, bytes, mode, durable)
  end
  if ok then return true end
  return nil, ("cannot write %s: %s"):format(path, reason(message))
end

--- The folder that holds `path`.
---@param path string
---@return string
function file.folder(path)
  local folder = path:match("^(.*)/[^/]*$")
  if folder == "" then return "/" end
  return folder or "."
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
