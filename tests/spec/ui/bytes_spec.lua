local workloads = require "support.list_workloads"

describe("the bytes that lists send", function()
  for _, work in ipairs(workloads) do
    it(("stay within %d: %s"):format(work.target, work.name), function()
      local bytes = work.count()
      assert(bytes > 0 and bytes <= work.target, bytes .. " bytes")
    end)
  end
end)
