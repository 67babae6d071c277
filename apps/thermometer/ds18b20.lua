-- The DS18B20 thermometer, through a display's 1-Wire bridge.
local ds18b20 = {}

local FAMILY, CONVERSION_MS = 0x28, 750
local RESET, CHECK_CRC = 1, 2
local SKIP_ROM, MATCH_ROM, CONVERT, READ_SCRATCHPAD = "\xCC", "\x55", "\x44", "\xBE"

--- Each thermometer's name and degrees Celsius; or nil and a message. It takes most of a second.
function ds18b20.read_all(app)
  local display = app.display
  local addresses, problem = display:one_wire_search()
  if not addresses then return nil, problem end
  if #addresses == 0 then return {} end
  display:one_wire_transaction(RESET, 16, 0, SKIP_ROM .. CONVERT)
  app:sleep(CONVERSION_MS)

  local readings = {}
  for _, address in ipairs(addresses) do
    if address:byte() == FAMILY then
      local request = MATCH_ROM .. address .. READ_SCRATCHPAD
      local reply, failure = display:one_wire_transaction(RESET | CHECK_CRC, 8 * #request, 72, request)
      if not reply then return nil, failure end
      table.insert(readings, {
        name = ("%04X"):format(("<I2"):unpack(address, 2)),
        celsius = ("<i2"):unpack(reply) / 16,
      })
    end
  end
  return readings
end

return ds18b20
