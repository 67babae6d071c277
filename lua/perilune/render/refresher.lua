-- Paces the slow refresh, which repairs what the link cannot notice: a byte lost on the way, noise,
-- and on a display with no scratchpad a loss of power.
local refresher = {}

--- What the refresher asks of the painter.
---@class perilune.Refreshed
---@field in_turn fun(fn: function) calls it now, or when the wire is free
---@field send fun(limit: integer): integer, boolean? the bytes sent, and whether they ended a round
---@field bytes_left fun(): integer the bytes that this round has yet to send
---@field forget_modes fun() has the modes sent again with the next text
---@field after_tick fun()

-- These keep an idle display under ten bytes and two wake-ups a second, with the link's keep-alive.
-- Graphic slices are longer, since each must choose its font again. `most_slices` is how many skipped
-- slices may be made up at once, and `round_ticks` is how many ticks a round may take.
local PACES = {
  character = { ms = 2000, bytes = 14, most_slices = 10 },
  graphic = { ms = 3900, bytes = 34, round_ticks = 15 },
  scratchpad = { ms = 8000, bytes = 32, most_slices = 1 },
}

-- Skip the refresh for 1 s after a frame, but never for more than 20 s.
local QUIET_MS, LONGEST_SKIP_MS = 1000, 20000

-- Enough for a round over a whole screen of noise. A frame may have to wait behind this many bytes.
local MOST_AT_ONCE = 400

---@class perilune.Refresher
---@field private clock perilune.Clock
---@field private cancel function
---@field private last_frame number
---@field private skipped integer
---@field private stopped boolean?
local Refresher = {}
Refresher.__index = Refresher

--- How many slices to send at this tick.
local function slices_due(self, pace)
  local ticks = self.skipped + 1
  self.skipped = 0
  if self.clock:now() - self.last_frame >= QUIET_MS then return 1 end
  if ticks * pace.ms >= LONGEST_SKIP_MS then return ticks end
  self.skipped = ticks
  return 0
end

--- Sends at the pace, and stays out of the way of frames.
local function at_fixed_rate(pace, painter)
  local credit = 0
  return function(slices)
    if slices == 0 then return end
    credit = math.min(credit, 0) + pace.bytes * math.min(slices, pace.most_slices)
    if credit > 0 then credit = credit - painter.send(credit) end
  end
end

--- Ends each round in time, by sending more slices where the picture has too much detail for the pace.
--- Slices keep one size, so that every round takes the picture in the same order.
local function within_deadline(pace, painter)
  local credit, ticks_left = 0, pace.round_ticks
  return function()
    painter.forget_modes() -- the power may have gone since the last tick
    local is_last = ticks_left == 1
    if is_last then
      credit = MOST_AT_ONCE
    else
      local share = (painter.bytes_left() - credit) // ticks_left
      credit = math.min(credit + math.max(pace.bytes, share), MOST_AT_ONCE)
      ticks_left = ticks_left - 1
    end
    while credit > 0 do
      local sent, ended = painter.send(pace.bytes)
      credit = credit - sent
      if ended then ticks_left = pace.round_ticks end
      if ended or sent == 0 then credit = math.min(credit, 0) end
    end
    if is_last then credit = 0 end
  end
end

---@param clock perilune.Clock
---@param model perilune.Model
---@param painter perilune.Refreshed
---@return perilune.Refresher
function refresher.start(clock, model, painter)
  local self = setmetatable({ clock = clock, last_frame = clock:now(), skipped = 0 }, Refresher)
  local pace = PACES[model:has("read_scratchpad") and "scratchpad" or model.kind]
  local send_slices = (pace.round_ticks and within_deadline or at_fixed_rate)(pace, painter)
  local waiting = false
  local function tick()
    self.cancel = clock:after(pace.ms, tick)
    if waiting then return end
    waiting = true
    painter.in_turn(function()
      waiting = false
      if self.stopped then return end
      send_slices(slices_due(self, pace))
      painter.after_tick()
    end)
  end
  self.cancel = clock:after(pace.ms, tick)
  return self
end

--- Says that a frame has just been sent.
function Refresher:postpone() self.last_frame = self.clock:now() end

function Refresher:stop()
  self.stopped = true
  self.cancel()
end

return refresher
