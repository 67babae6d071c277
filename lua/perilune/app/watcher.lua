-- Tells when any of some files has been saved. It watches their folders, since many editors save by
-- writing another file and renaming it.
local file = require "perilune.util.file"
local uv = require "perilune.util.loop"

local watcher = {}

-- One save causes several events, so a change is reported after a pause. The pause is longer for a file
-- that is empty or missing, since that is probably still being saved.
local SETTLE_MS, UNFINISHED_MS = 15, 300
local MOST_LINKS = 8

---@class perilune.Watch
---@field event userdata
---@field names table<string, table<string, true>> for each entry, the files that depend on it

---@class perilune.Watcher
---@field private folders table<string, perilune.Watch>
---@field private changed table<string, true>
local Watcher = {}
Watcher.__index = Watcher

---@param on_change fun(paths: table<string, true>)
---@param on_problem fun(folder: string, problem: string) a folder cannot be watched
---@return perilune.Watcher
function watcher.new(on_change, on_problem)
  return setmetatable({
    on_change = on_change, on_problem = on_problem, folders = {}, changed = {},
    timer = uv.new_timer(),
  }, Watcher)
end

local function note_change(self, paths)
  local delay = SETTLE_MS
  for path in pairs(paths) do
    local found = uv.fs_stat(path)
    if not found or found.size == 0 then delay = UNFINISHED_MS end
    self.changed[path] = true
  end
  self.timer:start(delay, 0, function()
    local changed = self.changed
    self.changed = {}
    self.on_change(changed)
  end)
end

local function last_name(path) return path:match("[^/]*$") end

local function inode_of(path)
  local found = uv.fs_stat(path)
  return found and found.ino
end

local function watch_folder(self, folder)
  local inode = inode_of(folder)
  local watch = { event = uv.new_fs_event(), names = {} }
  self.folders[folder] = watch
  local ok, problem = watch.event:start(folder, {}, function(_, name)
    if watch.names[name] then
      note_change(self, watch.names[name])
    elseif not name or name == last_name(folder) then
      -- This event is about the folder itself, or about a file in it that has the same name.
      if name and inode_of(folder) == inode then return end
      for _, paths in pairs(watch.names) do note_change(self, paths) end
    end
  end)
  if not ok then self.on_problem(folder, problem) end
  return watch
end

--- Watches for `entry` in its folder or, while that is missing, for the folder to appear.
local function watch_entry(self, entry, path)
  local folder, name = file.folder(entry), last_name(entry)
  local real = uv.fs_realpath(folder)
  if not real then
    if folder ~= entry then watch_entry(self, folder, path) end
    return
  end
  local names = (self.folders[real] or watch_folder(self, real)).names
  names[name] = names[name] or {}
  names[name][path] = true
end

--- Adds a file, which need not exist yet, with whatever it links to and any link on the way to it.
---@param path string
function Watcher:add(path)
  local folder = file.folder(path)
  while folder ~= file.folder(folder) do
    if uv.fs_readlink(folder) then watch_entry(self, folder, path) end
    folder = file.folder(folder)
  end
  local entry = path
  for _ = 1, MOST_LINKS do
    watch_entry(self, entry, path)
    local target = uv.fs_readlink(entry)
    if not target then return end
    entry = target:find("^/") and target or file.folder(entry) .. "/" .. target
  end
end

--- Watches exactly these files from now on. Every watch is made again, since its folder may have been
--- replaced. The old watches end last, so that no save is missed.
---@param paths table<string, true>
function Watcher:replace(paths)
  local old = self.folders
  self.folders = {}
  for path in pairs(paths) do self:add(path) end
  for _, watch in pairs(old) do watch.event:close() end
end

function Watcher:close()
  self:replace {}
  self.timer:close()
end

return watcher
