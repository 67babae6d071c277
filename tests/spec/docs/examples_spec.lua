local examples = require "support.docs.examples"
local pages = require "support.docs.pages"

local only = os.getenv("PERILUNE_PAGE") or ""

describe("the manual's example at", function()
  for _, page in ipairs(only ~= "" and { pages.read(only) } or pages.all()) do
    for _, example in ipairs(page.examples) do
      for _, run in ipairs(example.runs) do
        it(("%s runs%s"):format(example.where, run.model and " on " .. run.model or ""), function()
          local problem = examples.problem(example, run)
          if problem then error(problem, 0) end
        end)
      end
    end
  end
end)
