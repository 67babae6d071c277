-- Shares the wire among frames, the slow refresh and file transfers. One has it at a time, in the
-- order of asking, and a transfer asks only when the user is idle.
local task = require "perilune.util.task"

local turns = {}

-- The user is idle this long after the last input. A finger that rests on the screen sends nothing,
-- so it counts for longer.
local IDLE_MS, RESTING_FINGER_MS = 750, 10000

-- Input during a transfer is reported only after it. This is long enough for that to pass a USB adapter.
local HELD_INPUT_MS = 25

---@class perilune.Turns
---@field private display perilune.Display
---@field private taken boolean
---@field private queue function[]
---@field private idle_at number
---@field private last_input number
---@field private had_input boolean? since `take_when_idle` last gave a turn
---@field private listening function[]
---@field private wake function? ends the wait for the user to be idle
---@field private closed boolean?
local Turns = {}
Turns.__index = Turns

---@param display perilune.Display
---@return perilune.Turns
function turns.new(display)
  local clock = display.clock
  local self = setmetatable({ display = display, taken = false, queue = {}, last_input = clock:now() }, Turns)
  self.idle_at = clock:now() + IDLE_MS
  local function on_key()
    self.last_input = clock:now()
    self.had_input = true
    self.idle_at = clock:now() + IDLE_MS
  end
  local function on_touch(event)
    local is_down = event.action == "press" or event.action == "drag"
    self.last_input = clock:now()
    self.had_input = true
    self.idle_at = clock:now() + (is_down and RESTING_FINGER_MS or IDLE_MS)
    if not is_down and self.wake then self.wake() end
  end
  self.listening = { display:on("key", on_key), display:on("touch", on_touch) }
  return self
end

--- Calls `fn` when it is its turn, which may be at once. The turn lasts until `release`.
---@param fn function
function Turns:request(fn)
  if self.taken then return table.insert(self.queue, fn) end
  self.taken = true
  fn()
end

--- Waits for a turn.
function Turns:take()
  task.wait(self.display.clock, function(resume) self:request(resume) end)
end

function Turns:release()
  local following = table.remove(self.queue, 1)
  if following then return following() end
  self.taken = false
end

--- As `release`, and keeps the next transfer back until any input that this one held up has arrived.
function Turns:release_after_transfer()
  self.idle_at = math.max(self.idle_at, self.display.clock:now() + HELD_INPUT_MS)
  self:release()
end

---@return number ms
function Turns:time_since_input() return self.display.clock:now() - self.last_input end

--- Whether input has come since `take_when_idle` last gave a turn.
---@return boolean
function Turns:has_had_input() return self.had_input == true end

local function is_user_idle(self) return self.display.clock:now() >= self.idle_at end

local function sleep_until_idle(self)
  local clock, cancel = self.display.clock, nil
  task.wait(clock, function(resume)
    self.wake = resume
    cancel = clock:after(math.ceil(self.idle_at - clock:now()), resume)
  end)
  self.wake = nil
  cancel()
end

--- Waits for a turn in which the user is idle and nothing is left on the wire.
---@return boolean taken false once closed
function Turns:take_when_idle()
  while not self.closed do
    if is_user_idle(self) then
      self:take()
      self.display.link:await("", {})
      self.had_input = false
      if is_user_idle(self) and not self.closed then return true end
      self:release()
    else
      sleep_until_idle(self)
    end
  end
  return false
end

function Turns:close()
  self.closed = true
  for _, cancel in ipairs(self.listening) do cancel() end
  if self.wake then self.wake() end
end

return turns
