-- Paces the slow refresh of a display whose loss of power cannot be noticed.
local refresher = {}

-- Under ten bytes a second. Graphic slices are longer, since each must choose its font again.
local PACES = { character = { ms = 2000, bytes = 14 }, graphic = { ms = 4000, bytes = 36 } }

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
  local pace, credit, put_off = PACES[model.kind], 0, 0
  local function tick()
    self.cancel = clock:after(pace.ms, tick)
    if clock:now() - self.last_frame >= QUIET then
      credit = math.min(credit + pace.bytes, pace.bytes)
    else
      put_off = put_off + 1
      if put_off * pace.ms < LONGEST_PUT_OFF then return end
      credit, put_off = credit + pace.bytes * put_off, 0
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
