local examples = require "support.docs.examples"
local pages = require "support.docs.pages"
local scratch = require "support.scratch"

local function example(code, comment)
  local text = ("# A page\n%s\n```lua\n%s\n```\n"):format(comment or "", code)
  return pages.parse("page.md", text).examples[1]
end

local function problem(code, comment)
  local found = example(code, comment)
  return examples.problem(found, found.runs[1])
end

describe("a writer of the manual", function()
  it("is told the page's line when a widget is wrong", function()
    assert.matches(":4: ui.label: .*alin", problem 'ui.label { "Hi", alin = "left" }')
  end)

  it("gives a widget its state, and steps to take", function()
    local code = 'ui.button { "Level " .. state.level }'
    assert.is_nil(problem(code, '<!-- example: state="{ level = 3 }" do="tap Level 3" -->'))
    assert.matches("not on the screen",
      problem(code, '<!-- example: state="{ level = 4 }" do="tap Level 3" -->'))
  end)

  it("learns that a script or a spec fails", function()
    assert.matches("draw_line: ", problem 'require("perilune").open("/dev/ttyUSB0"):draw_line(1)')
    assert.matches("1 failure", problem 'it("adds", function() assert.equal(3, 1 + 1) end)')
  end)

  it("has a spec test the app above it", function()
    local page = pages.parse("page.md", [[
```lua
local ui = require "perilune.ui"
return ui.app { screens = { home = function() return ui.screen { ui.label "Tea" } end } }
```
```lua
it("offers tea", function() assert.equal("Tea", require("perilune.testing").launch("."):text()) end)
```]])
    assert.is_nil(examples.problem(page.examples[2], {}))
  end)

  it("gets a picture for each model", function()
    local runs = example('ui.label "Hi"', "<!-- example: hi model=GLT240128,VK204-25 -->").runs
    assert.equal("docs/pictures/hi-VK204-25.png", runs[2].picture)
    assert.equal("docs/pictures/hi.png", example('ui.label "Hi"', "<!-- example: hi -->").runs[1].picture)
  end)

  it("learns that a picture is out of date", function()
    local stale = scratch.folder { ["old.png"] = "" } .. "/old.png"
    assert.matches("differs from .* make docs",
      examples.problem(example 'ui.label "Hi"', { picture = stale }))
  end)

  it("is stopped by a misspelt setting", function()
    assert.error_matches(function() example("", "<!-- example: hi modle=A -->") end, "no setting 'modle'")
  end)
end)
