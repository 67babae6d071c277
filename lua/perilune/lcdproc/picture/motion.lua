-- Where things that move are in one frame, and how soon any of them moves again. Positions follow
-- the server's frame counter, so no widget has a timer, and a still picture needs none at all.
local motion = {}

---@class perilune.lcdproc.Motion
---@field frame integer
---@field frames_to_change number until the picture is different; infinite if it is still
local Motion = {}
Motion.__index = Motion

---@param frame integer
---@return perilune.lcdproc.Motion
function motion.new(frame) return setmetatable({ frame = frame, frames_to_change = math.huge }, Motion) end

---@param frames integer
function Motion:changes_in(frames) self.frames_to_change = math.min(self.frames_to_change, frames) end

--- How many steps have been taken, and how many cells each one moves. A speed above 0 is the frames
--- for one cell, and one below 0 the cells for one frame.
---@param speed integer not 0
---@return integer steps
---@return integer stride
function Motion:steps(speed)
  local frames = math.max(1, speed)
  self:changes_in(frames - self.frame % frames)
  return self.frame // frames, math.max(1, -speed)
end

--- The steps in one pass over `count` positions. A stride longer than that is shortened.
local function pass(count, stride)
  stride = math.min(stride, count)
  return count // stride, stride
end

--- A position from 0 to `count` - 1 that goes up and then starts again.
---@param count integer
---@param speed integer
---@return integer
function Motion:loop(count, speed)
  if speed == 0 or count <= 1 then return 0 end
  local steps, wanted_stride = self:steps(speed)
  local length, stride = pass(count, wanted_stride)
  return steps % length * stride
end

--- A position from 0 to `count` - 1 that goes up and down.
---@param count integer
---@param speed integer
---@return integer
function Motion:bounce(count, speed)
  if speed == 0 or count <= 1 then return 0 end
  local steps, wanted_stride = self:steps(speed)
  local length, stride = pass(count, wanted_stride)
  local distance = steps % length * stride
  if steps // length % 2 == 0 then return distance end
  return count - 1 - distance
end

--- How many cells of a title are hidden at the left. It moves a cell each frame, and rests at each
--- end for as many frames as there are cells in view.
---@param length integer
---@param room integer
---@return integer
function Motion:title(length, room)
  local hidden = length - room
  if hidden <= 0 then return 0 end
  local phase = self.frame % length
  self:changes_in(phase < hidden and 1 or length - phase + 1)
  local distance = math.min(phase, hidden)
  if self.frame // length % 2 == 0 then return distance end
  return hidden - distance
end

return motion
