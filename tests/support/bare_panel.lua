-- An emulator on a virtual clock with a cleared screen, and a method for each of its commands.
--
--   local panel = bare_panel.new("GLT240128")
--   panel:draw_pixel(1, 2)
--   panel:read_version() --> "\x86", the bytes it sent back
local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local models = require "perilune.core.model"

local bare_panel = {}

--- `how` may hold `firmware` and `quirks`, and the emulator's `paced`, `baud` and `i2c`.
function bare_panel.new(name, how)
  how = how or {}
  local model = models.new(name, how.firmware, how.quirks)
  local panel = emulator.new(model, {
    clock = clock.virtual(), paced = how.paced, baud = how.baud, i2c = how.i2c,
  })
  for _, command in ipairs(model:commands()) do
    panel[command.name] = function(_, ...) return panel:send(model:encode(command.name, ...)) end
  end

  function panel:send(bytes)
    self:write(bytes)
    return self:read()
  end

  function panel:wait(ms)
    self.clock:advance(ms)
    self:status()
    return self:read()
  end

  function panel:art(x, y, w, h)
    return (self:canvas():crop(x, y, w, h):art():gsub("\n$", ""):gsub("\n", " "))
  end

  function panel:ink() return select(2, self:canvas():art():gsub("#", "")) end

  function panel:tap(x, y)
    self:touch("press", x, y)
    self:touch("release", x, y)
    return self:read()
  end

  function panel:stroke(key)
    self:key(key, true)
    self:key(key, false)
    return self:read()
  end

  panel:clear_screen()
  if how.paced then panel:wait(50) end
  return panel
end

return bare_panel
