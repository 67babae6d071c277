-- Learns what a display holds after each start or restart, without making the first screen late.
--
-- The caller of these functions has the wire, and waits.
local serial_line = require "perilune.util.serial_line"

local first_look = {}

-- The first screen should be right within this time. The rest of a second is for the start-up.
local FIRST_SCREEN_MS = 950

-- Any frame may wait this long for the manifest, since reading it makes the following frames quicker.
local BRIEF_WAIT_MS = 250

---@class perilune.FirstLook
---@field is_reading boolean at this moment
---@field has_listed boolean whether the directory has been asked for
---@field private display perilune.Display
---@field private cache perilune.AssetCache
---@field private listing_ms number? how long the directory took
local FirstLook = {}
FirstLook.__index = FirstLook

---@param display perilune.Display
---@param cache perilune.AssetCache
---@return perilune.FirstLook
function first_look.new(display, cache)
  return setmetatable({ display = display, cache = cache, is_reading = false, has_listed = false }, FirstLook)
end

local function read(self, urgency)
  if self.display.model.storage == 0 then return nil end
  self.is_reading = true
  local store = self.cache:look(urgency)
  self.is_reading = false
  return store
end

--- Reads the directory.
---@param urgency perilune.Urgency that of the manifest
---@return perilune.Store? store if the manifest was read too
function FirstLook:list(urgency)
  local began = self.display.clock:now()
  self.has_listed = true
  local store = read(self, urgency)
  self.listing_ms = self.display.clock:now() - began
  return store
end

--- Whether nothing is left to read. It may have failed.
---@return boolean
function FirstLook:is_over() return self.has_listed and not self.cache.unread end

--- How long a frame may wait for the manifest, which may list all of its assets or none.
local function time_for_manifest(self, drawing_ms)
  local spare_ms = FIRST_SCREEN_MS - self.listing_ms - drawing_ms
  -- A frame that is late anyway has more to gain than to lose.
  if spare_ms < 0 then return drawing_ms / 2 end
  return math.min(spare_ms, math.max(drawing_ms, BRIEF_WAIT_MS))
end

--- Reads a manifest that is still unread, if this frame has time for that.
---@param picture perilune.Frame
---@param planner perilune.Planner
function FirstLook:read_manifest_for(picture, planner)
  if not self.cache.unread then return end
  local baud = self.display.link.baud
  planner:forget_assets()
  local drawing_ms = serial_line.time(#planner:copy():plan(picture), baud)
  local reading_ms = serial_line.time(self.cache.unread, baud)
  if reading_ms <= time_for_manifest(self, drawing_ms) then read(self, "now") end
end

return first_look
