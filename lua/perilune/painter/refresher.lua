-- Paces the slow refresh of a display whose loss of power cannot be noticed.
local refresher = {}

local TICK = 2000
local BYTES_A_TICK = { character = 14, graphic = 17 }

-- A tick this soon after a frame is put off, but what is owed is paid after this many.
local QUIET, MOST_PUT_OFF = 1000, 10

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
  local share, credit, put_off = BYTES_A_TICK[model.kind], 0, 0
  local function tick()
    self.cancel = clock:after(TICK, tick)
    if clock:now() - self.last_frame >= QUIET then
      credit = math.min(credit + share, share)
    elseif put_off + 1 < MOST_PUT_OFF then
      put_off = put_off + 1
      return
    else
      credit, put_off = credit + share * MOST_PUT_OFF, 0
    end
    if credit > 0 then credit = credit - send(credit) end
  end
  self.cancel = clock:after(TICK, tick)
  return self
end

--- Says that a frame has just been sent.
function Refresher:postpone() self.last_frame = self.clock:now() end

function Refresher:stop() self.cancel() end

return refresher
