-- Runs jobs on the display's files in the background, one job at a time. Each transfer of a job waits
-- for its own turn, so frames are drawn in between.
local files = require "perilune.display.storage.files"
local task = require "perilune.util.task"

local background = {}

local DOWNLOADS = { "get", "get_sized" }
local OTHER_OPERATIONS = { "list", "free", "create", "put", "remove" }

---@class perilune.Background
---@field busy boolean whether a job is under way
---@field operation string? the function of `files` that has the wire now
---@field size integer? the bytes that it uploads
---@field began number? when it did
---@field private clock perilune.Clock
---@field private turns perilune.Turns
---@field private has_turn boolean?
---@field private job table? identifies the job that may still use the wire
local Background = {}
Background.__index = Background

---@param clock perilune.Clock
---@param turns perilune.Turns
---@return perilune.Background
function background.new(clock, turns)
  return setmetatable({ clock = clock, turns = turns, busy = false }, Background)
end

local function end_turn(self)
  if not self.has_turn then return end
  self.has_turn = false
  self.turns:release_after_transfer()
end

local function run_operation(self, job, name, ...)
  end_turn(self)
  self.has_turn = self.job == job and self.turns:take_when_idle()
  if not self.has_turn or self.job ~= job then return nil, "stopped" end
  local bytes = select(4, ...)
  self.operation = name
  self.size = type(bytes) == "string" and #bytes or nil
  self.began = self.clock:now()
  local result, problem = files[name](...)
  local was_upload = self.size ~= nil
  self.operation, self.size, self.began = nil, nil, nil
  -- An upload keeps its turn until the job has listed the file, so a frame that waited can be drawn with it.
  if not was_upload then end_turn(self) end
  return result, problem
end

--- A download gives way to input where it can, and begins again once the user is idle.
local function download(self, job, name, display, ...)
  if not files.can_give_way(display.model) then return run_operation(self, job, name, display, ...) end
  while true do
    local bytes, problem = run_operation(self, job, "get_giving_way", display, ...)
    if bytes or self.job ~= job or not self.turns:has_had_input() then return bytes, problem end
  end
end

--- Starts a job. It must not be `busy`.
---@param work fun(files: table) is given a stand-in for `perilune.display.storage.files`
---@param done fun()
function Background:start(work, done)
  local job, in_turn = {}, {}
  for _, name in ipairs(DOWNLOADS) do
    in_turn[name] = function(...) return download(self, job, name, ...) end
  end
  for _, name in ipairs(OTHER_OPERATIONS) do
    in_turn[name] = function(...) return run_operation(self, job, name, ...) end
  end
  self.job = job
  self.busy = true
  task.spawn(function()
    local ok, problem = xpcall(work, debug.traceback, in_turn)
    end_turn(self)
    if not ok then error(problem, 0) end
    self.busy = false
    done()
  end)
end

---@return boolean
function Background:is_downloading() return self.operation ~= nil and self.operation:find("^get") ~= nil end

--- Lets the transfer that is running finish, and makes the job's later ones fail. An upload is never
--- cut short, since that has left a real display unable to take any more.
function Background:stop() self.job = nil end

return background
