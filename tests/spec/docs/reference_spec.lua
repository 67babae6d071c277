local file = require "perilune.util.file"
local generate = require "support.docs.generate"
local models = require "perilune.core.model"

describe("the generated reference", function()
  for _, name in ipairs { "api", "commands", "models", "cli" } do
    local path = ("docs/%s.md"):format(name)
    it("is current in " .. path, function()
      assert(generate(name .. "_page") == file.read(path), path .. " is out of date; run make docs")
    end)
  end

  it("says what each public function does", function()
    local count = 0
    for heading, body in generate("api_page"):gmatch("\n### (`[^\n]*)\n\n([^\n]*)") do
      count = count + 1
      assert(not body:find("^%*%*"), heading .. " has no description")
    end
    assert(count > 150, "the headings have changed")
  end)

  it("lists every command, with the firmware that brought it", function()
    local page = file.read("docs/commands.md")
    for _, name in ipairs(models.command_names) do
      assert.truthy(page:find("| `" .. name .. "(", 1, true), name)
    end
    assert.equal("from 8.6 | from 8.6 | from 8.6 | - | - | - | - |",
      page:match("`get_string_extents%(text%)` | 41 | [^|]* | ([^\n]*)"))
  end)
end)
