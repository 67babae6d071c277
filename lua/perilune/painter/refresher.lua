-- Paces the slow refresh, which mends what the link cannot notice: a byte lost on the way, noise,
-- and on a display with no scratchpad a loss of power.
local refresher = {}

-- Under ten bytes and two wake-ups a second, with the link's keep-alive. Graphic slices are longer,
-- since each must choose its font again. `saved` is how many slices may be saved up.
local PACES = {
  character = { ms = 2000, bytes = 14, saved = 10 },
  graphic = { ms = 4000, bytes = 36, saved = 5 },
  scratchpad = { ms = 8000, bytes = 32, saved = 1 },
}

-- A tick this soon after a frame is put off, but what is owed is paid after this long.
local QUIET, LONGEST_PUT_OFF = 1000, 20000

---@class perilune.Refresher
---@field private clock perilune.Clock
---@field private cancel function
---@field private last_frame number
local Refresher = {}
Refresher.__index = Refresher

--- Calls `send` with a number of bytes now and then; it returns how many it really sent.
---@param clock perilune.Clock
---@param model perilune.Model
---@param send fun(limit: integer): integer
---@return perilune.Refresher
function refresher.start(clock, model, send)
  local self = setmetatable({ clock = clock, last_frame = clock:now() }, Refresher)
  local pace, credit, put_off = PACES[model:has("read_scratchpad") and "scratchpad" or model.kind], 0, 0
  local function tick()
    self.cancel = clock:after(pace.ms, tick)
    if clock:now() - self.last_frame >= QUIET then
      credit = math.min(credit + pace.bytes, pace.bytes)
    else
      put_off = put_off + 1
      if put_off * pace.ms < LONGEST_PUT_OFF then return end
      credit, put_off = credit + pace.bytes * math.min(put_off, pace.saved), 0
    end
    if credit > 0 then credit = credit - send(credit) end
  end
  self.cancel = clock:after(pace.ms, tick)
  return self
end

--- Says that a frame has just been sent.
function Refresher:postpone() self.last_frame = self.clock:now() end

function Refresher:stop() self.cancel() end

return refresher
