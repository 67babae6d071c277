-- The counts that tests/spec/controls/bytes_spec.lua also checks.
local report = require "bench.report"
local workloads = require "support.control_workloads"

return function()
  report.section("Bytes of the controls, the worst case of each")
  for _, work in ipairs(workloads) do
    report.row { work.name, work.count(), "bytes", at_most = work.target }
  end
end
