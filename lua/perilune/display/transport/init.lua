-- Chooses the transport that a device's name asks for.
local transport = {}

--- Whatever carries bytes to a display. An emulator is one as it stands.
---@class perilune.Transport
---@field attach fun(self, on_bytes: function, on_gone: function, pace: function): true?, string?
---@field write fun(self, bytes: string)
---@field detach fun(self)
---@field set_baud? fun(self, rate: integer) absent where the host does not set the rate
---@field set_address? fun(self, address: integer)
---@field name? string
---@field advice? string what to check when nothing answers
---@field polled? boolean the display speaks only when read, and a 0 may mean nothing
---@field baud? integer of a polled one: the serial rate that is as fast
---@field port? userdata of an open serial port, whose `set_baud` may fail
---@field model? perilune.Model an emulator's
---@field clock? perilune.Clock

---@param device string a path, "auto", "tcp://HOST:PORT" or "i2c:BUS[:ADDRESS]"
---@param baud integer
---@param model? perilune.Model
---@return perilune.Transport?, string?
function transport.new(device, baud, model)
  if device:find "^tcp:" then return require("perilune.display.transport.tcp").new(device) end
  if device:find "^i2c:" then return require("perilune.display.transport.i2c").new(device, model) end
  if device:find "^%a+://" or device:find "\0" or device == "" then
    return nil, ("%q is not a device: give a path, auto, tcp://HOST:PORT or i2c:BUS[:ADDRESS]")
      :format(device)
  end
  return require("perilune.display.transport.serial").new(device, baud)
end

return transport
