-- The files on one display, as it listed them and as they have been changed through here since.
--
-- Functions that use the display wait for it, and return nil and a message when that fails.
local files = require "perilune.display.storage.files"

local directory = {}

---@class perilune.Directory
---@field model perilune.Model
---@field private display perilune.Display
---@field private files table the functions of `perilune.display.storage.files`, or stand-ins
---@field private sizes table<string, integer> by `name_of`
local Directory = {}
Directory.__index = Directory

local MOST_WRITES = 2

local function name_of(kind, id) return kind .. " " .. id end

---@param display perilune.Display
---@param listing perilune.ListedFile[]
---@param operations? table stands in for `perilune.display.storage.files`
---@return perilune.Directory
function directory.new(display, listing, operations)
  local sizes = {}
  for _, file in ipairs(listing) do sizes[name_of(file.kind, file.id)] = file.size end
  local self = { display = display, model = display.model, files = operations or files, sizes = sizes }
  return setmetatable(self, Directory)
end

---@param operations? table stands in for `perilune.display.storage.files` from now on
function Directory:use(operations) self.files = operations or files end

---@param kind string
---@param id integer
---@return integer?
function Directory:size_of(kind, id) return self.sizes[name_of(kind, id)] end

---@return integer
function Directory:count()
  local count = 0
  for _ in pairs(self.sizes) do count = count + 1 end
  return count
end

--- Whether a new listing has the same files, of the same sizes.
---@param listing perilune.ListedFile[]
---@return boolean
function Directory:matches(listing)
  for _, file in ipairs(listing) do
    if self:size_of(file.kind, file.id) ~= file.size then return false end
  end
  return self:count() == #listing
end

--- Counts a file that is about to be uploaded, so that its id is not chosen again.
---@param kind string
---@param id integer
---@param size integer
function Directory:reserve(kind, id, size) self.sizes[name_of(kind, id)] = size end

---@return integer? bytes
---@return string? message
function Directory:free() return self.files.free(self.display) end

--- As `files.get_checked`.
---@param kind string
---@param id integer
---@param is_valid fun(bytes: string): any
---@return string?, string?
function Directory:read(kind, id, is_valid)
  return files.get_checked(function() return self.files.get(self.display, kind, id) end, kind, id, is_valid)
end

--- As `read`, for a file that has only just been listed or written.
---@param kind string
---@param id integer
---@param is_valid fun(bytes: string): any
---@return string?, string?
function Directory:read_back(kind, id, is_valid)
  local function get() return self.files.get_sized(self.display, kind, id, self:size_of(kind, id)) end
  return files.get_checked(get, kind, id, is_valid)
end

local function upload(self, send, kind, id, bytes, on_progress)
  local ok, problem = send(self.display, kind, id, bytes, on_progress)
  if ok then self:reserve(kind, id, #bytes) end
  return ok, problem
end

--- As `files.create`, without its first argument.
---@return true?, string?
function Directory:create(...) return upload(self, self.files.create, ...) end

---@class perilune.UploadEvents
---@field on_progress? perilune.Progress
---@field on_sent fun() the file is there, and is about to be read back
---@field on_damage? fun() it has read back wrong

--- As `create`. The file is read back, and sent once more if it differs.
---@param kind string
---@param id integer
---@param bytes string
---@param events perilune.UploadEvents
---@return true?, string?
function Directory:create_checked(kind, id, bytes, events)
  for attempt = 1, MOST_WRITES do
    local send = attempt == 1 and self.files.create or self.files.put
    local ok, problem = upload(self, send, kind, id, bytes, events.on_progress)
    if not ok then return nil, problem end
    events.on_sent()
    local kept, failure = self:read_back(kind, id, function(copy) return copy == bytes end)
    if kept == bytes then return true end
    if not kept then return nil, failure end
    if events.on_damage then events.on_damage() end
  end
  return nil, ("the display does not keep %s %d as sent"):format(kind, id)
end

---@param kind string
---@param id integer
---@return true?, string?
function Directory:remove(kind, id)
  local ok, problem = self.files.remove(self.display, kind, id)
  if ok then self.sizes[name_of(kind, id)] = nil end
  return ok, problem
end

return directory
