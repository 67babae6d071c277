local workloads = require "support.workloads"

describe("bytes on the wire:", function()
  for _, work in ipairs(workloads.all) do
    local limit = work.limit or work.target
    it(("%s takes at most %d"):format(work.name, limit), function()
      local bytes, where = work.count()
      assert(bytes > 0 and bytes <= limit, ("it took %d (%s)"):format(bytes, where or "in all"))
    end)
  end
end)
