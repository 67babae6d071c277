-- The counts that tests/spec/bytes also checks.
local report = require "bench.report"
local workloads = require "support.workloads"

return function()
  report.section("Bytes, the worst case of each")
  for _, work in ipairs(workloads.all) do
    local bytes, where = work.count()
    report.row { work.name, bytes, "bytes", at_most = work.target, note = where }
  end
end
