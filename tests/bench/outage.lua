-- The price of the slow refresh where it is the only way back from a power cut.
local outage = require "support.outage"
local report = require "bench.report"

return function()
  report.section("A brief power cut, GLT240128 firmware 8.2")
  for _, screen in ipairs(outage.SCREENS) do
    local site <close> = outage.resting(screen[1], screen[2], "GLT240128", "8.2")
    report.row { "Idle, " .. screen[3], outage.idle_bytes_a_second(site), "bytes/s", at_most = 10 }
    report.row { "  right again", outage.worst_recovery(site), "s", at_most = 60 }
  end
end
