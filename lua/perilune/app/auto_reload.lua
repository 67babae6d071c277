-- Reloads a running app when its files are saved. An app may write its own files, so this takes care
-- that one reload does not cause the next.
local reload = require "perilune.app.reload"
local uv = require "perilune.util.loop"
local watcher = require "perilune.app.watcher"

local auto_reload = {}

--- How many reloads in a row may be for files that changed during the reload before.
local LONGEST_CHAIN = 3

---@class perilune.AutoReload
---@field runner perilune.Runner
---@field watcher perilune.Watcher
---@field attempt perilune.Program the latest loading, which is not running if it failed
---@field failure? perilune.AppFailure why it failed
---@field versions table<string, string> of each file, just after that loading
---@field chain integer

local function version_of(path)
  local found = uv.fs_stat(path)
  if not found then return "missing" end
  return ("%d %d %d.%d"):format(found.ino, found.size, found.ctime.sec, found.ctime.nsec)
end

--- The kind of each file that the running code or the latest attempt has used.
local function files_of(self)
  local files = {}
  for path, kind in pairs(self.runner.program.files) do files[path] = kind end
  for path, kind in pairs(self.attempt.files) do files[path] = kind end
  return files
end

local function watch_files(self)
  self.watcher:replace(files_of(self))
  self.runner.program:on_new_file(function(path) self.watcher:add(path) end)
end

local function reload_code(self)
  self.attempt, self.failure = reload.now(self.runner)
  self.versions = {}
  for path in pairs(files_of(self)) do self.versions[path] = version_of(path) end
end

local function reload_assets(self, path)
  local failure = reload.assets(self.runner)
  -- The message about a broken save stays on the screen until the code is fixed.
  if self.failure then return self.runner:refresh() end
  self.runner:finish_reload(path, failure)
end

local function changed_during_reload(self, path) return self.versions[path] == version_of(path) end

local function needs_code_reload(self, path, kind)
  if kind == "asset" then
    -- A picture or font can fix a broken save only if it was what broke it.
    local is_blamed = self.failure and self.failure.message:find(path:match("[^/]*$"), 1, true)
    return is_blamed and not changed_during_reload(self, path)
  end
  -- Saving the main file with no change is how a developer asks for a restart.
  local is_request = path == self.attempt.path and not changed_during_reload(self, path)
  return is_request or self.attempt:has_changed(path)
end

local function on_change(self, paths)
  local files = files_of(self)
  local code, asset
  local is_chained = true
  for path in pairs(paths) do
    if needs_code_reload(self, path, files[path]) then
      code = path
      is_chained = is_chained and changed_during_reload(self, path)
    elseif files[path] == "asset" then
      asset = path
    end
  end
  if code then self.chain = is_chained and self.chain + 1 or 0 end

  if code and self.chain > LONGEST_CHAIN then
    self.runner:log(("%s changes each time the app starts, so it was not loaded again"):format(code))
  elseif code then
    reload_code(self)
  elseif asset then
    reload_assets(self, asset)
  end
  watch_files(self)
end

---@param runner perilune.Runner one that has started
---@return function stop
function auto_reload.start(runner)
  local self = { runner = runner, attempt = runner.program, versions = {}, chain = 0 }
  self.watcher = watcher.new(runner:protect(function(paths) on_change(self, paths) end),
    function(folder, problem)
      runner:log(("saves in %s will not be noticed: %s"):format(folder, problem))
    end)
  watch_files(self)
  -- A file may have been saved while the display was being waited for.
  if self.attempt:is_stale() then
    reload_code(self)
    watch_files(self)
  end
  return function() self.watcher:close() end
end

return auto_reload
