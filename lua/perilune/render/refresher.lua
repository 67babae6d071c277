-- Paces the slow refresh, which mends what the link cannot notice: a byte lost on the way, noise,
-- and on a display with no scratchpad a loss of power.
local refresher = {}

--- What the refresher asks of the painter.
---@class perilune.Refreshed
---@field when_free fun(fn: function) calls it now, or after the frame that is being sent
---@field send fun(limit: integer): integer, boolean? the bytes sent, and whether they ended a round
---@field left fun(): integer the bytes that this round has yet to send
---@field doubt_modes fun() has the modes sent again with the next text
---@field audit_if_due fun() checks the stored assets, which holds drawing up

-- Under ten bytes and two wake-ups a second, with the link's keep-alive. Graphic slices are longer,
-- since each must choose its font again. `saved` is how many slices may be saved up, and `round`
-- how many ticks a round may take.
local PACES = {
  character = { ms = 2000, bytes = 14, saved = 10 },
  graphic = { ms = 3900, bytes = 34, round = 14 },
  scratchpad = { ms = 8000, bytes = 32, saved = 1 },
}

-- A tick this soon after a frame is put off, but what is owed is paid after this long.
local QUIET, LONGEST_PUT_OFF = 1000, 20000

-- Enough for a round over a whole screen of noise. A frame may have to wait behind that many.
local MOST_AT_ONCE = 400

---@class perilune.Refresher
---@field private clock perilune.Clock
---@field private cancel function
---@field private last_frame number
---@field private put_off integer
---@field private stopped boolean?
local Refresher = {}
Refresher.__index = Refresher

--- How many ticks are to be made up now: none while they are put off.
local function ticks_owed(self, pace)
  self.put_off = self.put_off + 1
  local quiet, owed = self.clock:now() - self.last_frame >= QUIET, self.put_off
  if not quiet and owed * pace.ms < LONGEST_PUT_OFF then return 0 end
  self.put_off = 0
  return quiet and 1 or owed
end

--- Keeps to the pace, and out of the way of frames.
local function leisurely(pace, painter)
  local credit = 0
  return function(owed)
    if owed == 0 then return end
    credit = math.min(credit, 0) + pace.bytes * math.min(owed, pace.saved)
    if credit > 0 then credit = credit - painter.send(credit) end
  end
end

--- Ends each round in time, by sending more slices where the picture has too much detail for the pace.
--- Slices keep one size, so that every round takes the picture in the same order.
local function punctual(pace, painter)
  local credit, ticks = 0, pace.round
  return function()
    painter.doubt_modes() -- the power may have gone since the last tick
    local last, share = ticks == 1, (painter.left() - credit) // ticks
    credit = last and MOST_AT_ONCE or math.min(credit + math.max(pace.bytes, share), MOST_AT_ONCE)
    ticks = math.max(1, ticks - 1)
    while credit > 0 do
      local sent, ended = painter.send(pace.bytes)
      credit = credit - sent
      if ended then ticks = pace.round end
      if ended or sent == 0 then credit = math.min(credit, 0) end
    end
    if last then credit = 0 end
  end
end

---@param clock perilune.Clock
---@param model perilune.Model
---@param painter perilune.Refreshed
---@return perilune.Refresher
function refresher.start(clock, model, painter)
  local self = setmetatable({ clock = clock, last_frame = clock:now(), put_off = 0 }, Refresher)
  local pace = PACES[model:has("read_scratchpad") and "scratchpad" or model.kind]
  local send_slices, waiting = (pace.round and punctual or leisurely)(pace, painter), false
  local function tick()
    self.cancel = clock:after(pace.ms, tick)
    if waiting then return end
    waiting = true
    painter.when_free(function()
      waiting = false
      if self.stopped then return end
      local owed = ticks_owed(self, pace)
      send_slices(owed)
      if owed > 0 then painter.audit_if_due() end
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
