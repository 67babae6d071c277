-- Linux i2c-dev. The display wants a pause between bytes, which i2c-dev cannot make inside a
-- transaction, so each byte is a transaction. They block, so they run on libuv's thread pool.
local clock = require("perilune.clock").real()
local models = require "perilune.core.model"
local port = require "perilune.core.port"
local uv = require "perilune.util.loop"

local i2c = {}

local WRITE_PAUSE, READ_PAUSE = 0.625, 3 -- milliseconds, from the manual
local READ_WHILE_WRITING = 50 -- so that input is not held up by drawing
-- A display with a full buffer refuses bytes, for as long as its longest delay command.
local REFUSAL_LIMIT = 2500
local FIRST_REFUSAL_LIMIT = 700

---@class perilune.I2cTransport: perilune.Transport
local I2c = {
  polled = true,
  baud = 6000, -- the serial rate that moves bytes as fast
  advice = "check the address, the pull-up resistors and the protocol jumpers; "
    .. "the manual override restores address 80",
}
I2c.__index = I2c

---@param device string
---@param model? perilune.Model
---@return perilune.I2cTransport?, string?
function i2c.new(device, model)
  local bus, written = device:match "^i2c:(%d%d?%d?%d?):(%w+)$"
  bus = bus or device:match "^i2c:(%d%d?%d?%d?)$"
  if not bus then
    return nil, ("%q is not a bus: write i2c:BUS or i2c:BUS:ADDRESS"):format(device)
  end
  local address = (model or models.new(models.DEFAULT)).i2c_address
  if written then address = math.tointeger(tonumber(written)) end
  if not address or address < 2 or address > 254 or address % 2 == 1 then
    return nil, ("%s is not an I2C address: give the even write address as the manuals do, such as "
      .. "80 or 0x50, which is twice what i2cdetect shows"):format(written)
  end
  return setmetatable({ name = device, bus = tonumber(bus), address = address }, I2c)
end

local step

local function rest(session, ms)
  session.cancel = clock:after(ms, function() step(session) end)
end

-- Ends a transaction. Returns whether it worked and the session goes on.
local function finish(session, problem)
  local now = clock:now()
  session.busy = false
  session.finished = now
  if session.closed then
    uv.fs_close(session.descriptor)
    return false
  end
  session.refused = problem and (session.refused or now)
  if problem and now - session.refused > session.refusal_limit then
    session.on_gone()
    return false
  end
  if not problem then session.refusal_limit = REFUSAL_LIMIT end
  rest(session, WRITE_PAUSE)
  return not problem
end

local function write_byte(session)
  uv.fs_write(session.descriptor, session.unsent:sub(1, 1), -1, function(problem)
    if finish(session, problem) then session.unsent = session.unsent:sub(2) end
  end)
end

local function read_byte(session)
  local asked = session.unsent == ""
  uv.fs_read(session.descriptor, 1, -1, function(problem, byte)
    session.last_read = clock:now()
    session.more = byte and byte ~= "\0"
    -- Until a question is all written, a 0 cannot be its answer.
    if finish(session, problem) and (asked or session.more) then session.on_bytes(byte) end
  end)
end

-- How long until the next read, or nil when there is nothing to read for.
local function until_read(session, now)
  local interval = session.more and 0 or session.pace()
  if not interval then return nil end
  if session.unsent ~= "" and not session.more then interval = READ_WHILE_WRITING end
  return session.last_read + interval - now
end

function step(session)
  if session.busy then return end
  session.cancel()
  local now = clock:now()
  local read_in = until_read(session, now)
  local writing = session.unsent ~= "" and not (read_in and read_in <= 0)
  if not writing and not read_in then return end
  local wait = session.finished + (writing and WRITE_PAUSE or READ_PAUSE) - now
  if not writing then wait = math.max(wait, read_in) end
  if wait > 0 then return rest(session, wait) end
  session.busy = true
  if writing then write_byte(session) else read_byte(session) end
end

---@param pace fun(): number? milliseconds between reads, for what the link now expects
function I2c:attach(on_bytes, on_gone, pace)
  local descriptor, problem = port.open_i2c(self.bus, self.address)
  if not descriptor then return nil, problem end
  self.session = {
    descriptor = descriptor,
    unsent = "",
    finished = 0,
    last_read = clock:now(),
    refusal_limit = FIRST_REFUSAL_LIMIT,
    cancel = function() end,
    pace = pace,
    on_bytes = on_bytes,
    on_gone = function()
      on_gone(("nothing acknowledges address %d on I2C bus %d; %s")
        :format(self.address, self.bus, self.advice))
    end,
  }
  return true
end

function I2c:write(bytes)
  self.session.unsent = self.session.unsent .. bytes
  step(self.session)
end

function I2c:set_address(address)
  self.address = address
  return port.select_i2c(self.session.descriptor, address)
end

function I2c:detach()
  local session = self.session
  if not session then return end
  self.session = nil
  session.closed = true
  session.cancel()
  if not session.busy then uv.fs_close(session.descriptor) end
end

return i2c
