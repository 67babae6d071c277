local testing = require "perilune.testing"

describe("the thermometer", function()
  it("asks for a sensor, then reads each one that appears", function()
    local panel = testing.launch("apps/thermometer"):advance(1000)
    assert.matches("Connect a DS18B20", panel:text())
    for step = 1, 40 do
      panel.emulator:add_thermometer("\x28\x02\xA0\0\0\0\0", 19 + step / 16 + step % 8 / 8)
      panel:advance(2000)
    end
    assert.matches("Sensor A002.*21.5°C", panel:text())
    panel:assert_picture("apps/thermometer/spec/reading.png")
    panel.emulator:add_thermometer("\x28\x03\xA0\0\0\0\0", -10.5)
    assert.matches("2/2.*%-10.5°C", panel:advance(4000):press("right"):text())
  end)

  it("says so on a model with no 1-Wire bridge", function()
    assert.matches("no 1%-Wire", testing.launch("apps/thermometer", { model = "GLT240128" }):text())
  end)
end)
