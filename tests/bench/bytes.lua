-- The counts that tests/spec/bytes also checks.
local report = require "bench.report"
local workloads = require "support.workloads"

return function()
  report.section("Bytes, the worst case of each")
  for _, work in ipairs(workloads.all) do
    local bytes, where = work.count()
    report.row { work.name, bytes, "bytes", at_most = work.target, note = where }
  end
  report.section("Bytes before firmware 8.3")
  for _, firmware in ipairs { "8.2", "7.0" } do
    local page, keyboard = workloads.on_older_firmware(firmware)
    report.row { "Changing to a page of text, " .. firmware, page, "bytes", at_most = 320 }
    report.row { "  opening the keyboard", keyboard, "bytes", at_most = 320 }
  end
  report.section("Bytes with rotate, the mean of each")
  for _, degrees in ipairs { 0, 90, 180, 270 } do
    local tap, update = workloads.rotated(degrees)
    report.row { ("A tap at the kiosk, at %d degrees"):format(degrees), tap, "bytes" }
    report.row { "  an update of the boiler", update, "bytes" }
  end
end
