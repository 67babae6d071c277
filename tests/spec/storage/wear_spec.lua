-- `make bench T=wear` runs the same program for a week on every kind of model.
local wear = require "support.wear"

describe("a program that keeps changing its text, pictures and lights", function()
  for _, unit in ipairs {
    { "GLT240128", "8.6" }, { "GLK12232-25", "7.0" }, { "LK204-25" }, { "MOS-AL202" }, { "ADAFRUIT-16x2" },
  } do
    it("writes nothing after its first hour on a " .. table.concat(unit, " "), function()
      local _, last_hour = wear.run(unit[1], unit[2], 2)
      assert(last_hour <= 1, "it wrote in hour " .. last_hour)
    end)
  end
end)
