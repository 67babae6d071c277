-- Decides which screen is shown: priorities, taking turns, and time-outs. It keeps no timer.
local rotation = {}

rotation.PRIORITIES = { hidden = 0, background = 1, info = 2, foreground = 3, alert = 4, input = 5 }

local PRIORITIES = rotation.PRIORITIES
local TAKES_TURNS = { [PRIORITIES.info] = true, [PRIORITIES.foreground] = true }

---@class perilune.lcdproc.Screen: perilune.lcdproc.Stored
---@field id string
---@field client perilune.lcdproc.Client
---@field widgets perilune.lcdproc.Widget[]
---@field priority integer
---@field duration integer frames for each turn
---@field width? integer in cells; the display's by default
---@field height? integer
---@field heartbeat "open"|"on"|"off"
---@field backlight perilune.lcdproc.Light
---@field cursor? "underline"|"block"
---@field cursor_x integer
---@field cursor_y integer
---@field package time_left? number milliseconds of being shown, after which it is deleted

---@class perilune.lcdproc.Rotation
---@field screens perilune.lcdproc.Screen[] of all clients, oldest first
---@field shown? perilune.lcdproc.Screen
---@field held boolean whether screens have stopped taking turns
---@field covered boolean whether the menu is above every screen
---@field private clock perilune.Clock
---@field private frame_ms number
---@field private turn_began number
---@field private counted_until number the shown screen's `time_left` is right for this moment
local Rotation = {}
Rotation.__index = Rotation

---@param clock perilune.Clock
---@param frame_ms number
---@param held boolean
---@return perilune.lcdproc.Rotation
function rotation.new(clock, frame_ms, held)
  return setmetatable({
    clock = clock, frame_ms = frame_ms, held = held, covered = false, screens = {},
    turn_began = 0, counted_until = 0,
  }, Rotation)
end

local function count_time_shown(self)
  local now = self.clock:now()
  local shown = self.shown
  if shown and shown.time_left then shown.time_left = shown.time_left - (now - self.counted_until) end
  self.counted_until = now
end

local function show(self, screen)
  local previous = self.shown
  if screen == previous then return end
  count_time_shown(self)
  self.shown = screen
  self.turn_began = self.clock:now()
  if previous then previous.client:send("ignore " .. previous.id) end
  if screen then screen.client:send("listen " .. screen.id) end
end

local function index_of(self, screen)
  for index, each in ipairs(self.screens) do
    if each == screen then return index end
  end
end

--- The nearest other screen of the same priority, in the direction 1 or -1.
local function neighbour(self, screen, direction)
  local start, count = index_of(self, screen), #self.screens
  for distance = 1, count - 1 do
    local other = self.screens[(start - 1 + distance * direction) % count + 1]
    if other.priority == screen.priority then return other end
  end
end

--- The screen that should be shown: `preferred`, unless another has a higher priority.
local function most_urgent(self, preferred)
  if self.covered then return nil end
  local best = preferred
  for _, screen in ipairs(self.screens) do
    if not best or screen.priority > best.priority then best = screen end
  end
  if best and best.priority > PRIORITIES.hidden then return best end
end

---@param screen perilune.lcdproc.Screen
function Rotation:add(screen) table.insert(self.screens, screen) end

---@param screen perilune.lcdproc.Screen
function Rotation:remove(screen)
  local successor = neighbour(self, screen, 1)
  table.remove(self.screens, index_of(self, screen))
  if screen == self.shown then show(self, most_urgent(self, successor)) end
end

--- Removes all of a client's screens, without showing any of them on the way.
---@param client perilune.lcdproc.Client
function Rotation:remove_client(client)
  for _, screen in pairs(client.screens) do
    if screen ~= self.shown then self:remove(screen) end
  end
  if self.shown and self.shown.client == client then self:remove(self.shown) end
end

---@param screen perilune.lcdproc.Screen
---@param frames integer how long it may be shown from now on
function Rotation:set_timeout(screen, frames)
  count_time_shown(self)
  screen.time_left = frames * self.frame_ms
end

--- The shown screen, if its time-out has passed.
---@return perilune.lcdproc.Screen?
function Rotation:expired()
  count_time_shown(self)
  local shown = self.shown
  if shown and shown.time_left and shown.time_left <= 0 then return shown end
end

--- Shows the next screen of the same priority, or with -1 the one before.
---@param direction integer
function Rotation:step(direction)
  if self.shown then show(self, neighbour(self, self.shown, direction) or self.shown) end
end

--- The milliseconds left in the shown screen's turn. Infinite if no other is waiting for one.
local function turn_left(self)
  local shown = self.shown
  if not shown or self.held or not TAKES_TURNS[shown.priority] then return math.huge end
  if not neighbour(self, shown, 1) then return math.huge end
  return self.turn_began + shown.duration * self.frame_ms - self.clock:now()
end

--- Shows the screen that is due.
---@return number ms until time alone will change that; infinite if it will not
function Rotation:update()
  show(self, most_urgent(self, self.shown))
  if turn_left(self) <= 0 then self:step(1) end
  return math.min(turn_left(self), self.shown and self.shown.time_left or math.huge)
end

return rotation
