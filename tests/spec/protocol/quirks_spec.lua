local file = require "perilune.util.file"
local models = require "perilune.core.model"

describe("the manual", function()
  it("lists every quirk with its default", function()
    local page, words = assert(file.read("docs/protocol.md")), { [true] = "yes", [false] = "no" }
    for _, quirk in ipairs(models.quirks) do
      local default = words[quirk.default] or quirk.default
      local row = ("| `%s` | %s | %s |"):format(quirk.name, default, quirk.meaning)
      assert(page:find(row, 1, true), "docs/protocol.md lacks the row\n" .. row)
    end
  end)
end)
