-- Tells when any of some files has been saved. It watches their folders, since many editors save by
-- writing another file and renaming it.
local file = require "perilune.file"
local uv = require "perilune.loop"

local watcher = {}

-- One save is several events; this lets them finish.
local SETTLE_MS, MOST_LINKS = 15, 8

---@class perilune.Watcher
---@field private folders table<string, { event: userdata, names: table<string, true> }>
local Watcher = {}
Watcher.__index = Watcher

---@param on_change function
---@param on_problem fun(folder: string, problem: string) a folder cannot be watched
---@return perilune.Watcher
function watcher.new(on_change, on_problem)
  return setmetatable({
    on_change = on_change, on_problem = on_problem, folders = {}, timer = uv.new_timer(),
  }, Watcher)
end

--- Watches for `path` in its folder or, while that is missing, for the folder to appear.
function Watcher:watch_entry(path)
  local folder, name = file.folder(path), path:match("[^/]*$")
  local real = uv.fs_realpath(folder)
  if not real then return folder ~= path and self:watch_entry(folder) end
  local watch = self.folders[real]
  if not watch then
    watch = { event = uv.new_fs_event(), names = {} }
    self.folders[real] = watch
    local ok, problem = watch.event:start(real, {}, function(_, changed)
      if watch.names[changed] or not changed then self.timer:start(SETTLE_MS, 0, self.on_change) end
    end)
    if not ok then self.on_problem(real, problem) end
  end
  watch.names[name] = true
end

--- Adds a file, which need not exist yet, and whatever it links to.
---@param path string
function Watcher:add(path)
  for _ = 1, MOST_LINKS do
    self:watch_entry(path)
    local target = uv.fs_readlink(path)
    if not target then return end
    path = target:find("^/") and target or file.folder(path) .. "/" .. target
  end
end

--- Watches exactly these files from now on, with no moment in which a save could be missed.
---@param paths table<string, true>
function Watcher:replace(paths)
  for _, watch in pairs(self.folders) do watch.names = {} end
  for path in pairs(paths) do self:add(path) end
  for folder, watch in pairs(self.folders) do
    if not next(watch.names) then
      watch.event:close()
      self.folders[folder] = nil
    end
  end
end

function Watcher:close()
  self:replace {}
  self.timer:close()
end

return watcher
