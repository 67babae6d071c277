describe("bytes on the wire:", function()
  for _, work in ipairs(require "support.control_workloads") do
    it(("%s takes at most %d"):format(work.name, work.target), function()
      local bytes = work.count()
      assert(bytes > 0 and bytes <= work.target, ("it took %d"):format(bytes))
    end)
  end
end)
