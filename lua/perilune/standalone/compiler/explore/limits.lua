-- The limits on the search for an app's states.
local limits = {}

---@class perilune.SearchLimits
---@field private highest_script_id integer
---@field private deadline number by `os.clock`, so that a busy machine accepts the same apps
---@field private most_kilobytes number
---@field private exceeded fun(states: perilune.State[], what: string) raises
local Limits = {}
Limits.__index = Limits

local MOST_MEGABYTES, MOST_FRAMES = 150, 10000

--- Starts counting time and memory.
---@param model perilune.Model
---@param seconds number of processor time
---@param exceeded fun(states: perilune.State[], what: string) must raise
---@return perilune.SearchLimits
function limits.new(model, seconds, exceeded)
  return setmetatable({
    highest_script_id = model.quirks.highest_script_id, deadline = os.clock() + seconds,
    most_kilobytes = collectgarbage("count") + MOST_MEGABYTES * 1024, exceeded = exceeded,
  }, Limits)
end

local function excess(self, states, frames_at_rest, all_frames)
  if frames_at_rest > self.highest_script_id then
    return ("it shows more than %d different screens, and each takes one of the display's scripts")
      :format(self.highest_script_id)
  elseif all_frames > MOST_FRAMES then
    return ("it shows more than %d different screens while it waits"):format(MOST_FRAMES)
  elseif collectgarbage("count") > self.most_kilobytes then
    return ("the first %d filled %d MB"):format(#states, MOST_MEGABYTES)
  elseif os.clock() > self.deadline then
    return ("there was no end in sight after %d (if there is one, raise --time-limit)"):format(#states)
  end
end

--- Raises if the search has gone too far.
---@param states perilune.State[] those found so far
---@param frames_at_rest integer how many different frames they have
---@param all_frames integer with those that are shown during delays
function Limits:check(states, frames_at_rest, all_frames)
  local what = excess(self, states, frames_at_rest, all_frames)
  if what then self.exceeded(states, what) end
end

return limits
