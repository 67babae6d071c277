local file = require "perilune.util.file"
local pages = require "support.docs.pages"
local uv = require "perilune.util.loop"

describe("a reader of the manual", function()
  local all, reached, broken = pages.all(), {}, {}
  for _, page in ipairs(all) do
    for _, link in ipairs(page.links) do
      local path, anchor = link:match("^([^#]*)#?(.*)$")
      local target = uv.fs_realpath(path == "" and page.path or file.folder(page.path) .. "/" .. path)
      if not target or anchor ~= "" and not pages.read(target).anchors[anchor] then
        table.insert(broken, ("%s: %s"):format(page.path, link))
      elseif path ~= "" then
        reached[target] = true
      end
    end
  end

  local function unreached(folder, pattern)
    local paths = {}
    for _, path in ipairs(pages.list(folder, pattern)) do
      if not (reached[uv.fs_realpath(path)] or path:find("%.actual%.")) then table.insert(paths, path) end
    end
    return table.concat(paths, "\n")
  end

  it("can follow every link", function() assert.equal("", table.concat(broken, "\n")) end)

  it("is shown every picture", function() assert.equal("", unreached(pages.PICTURES, ".")) end)

  it("is led to every page", function() assert.equal("", unreached("docs", "%.md$")) end)

  it("is told of every example app", function()
    for _, folder in ipairs(pages.list("apps", ".")) do
      assert.matches(("(../%s/main.lua)"):format(folder), file.read("docs/examples.md"), 1, true)
    end
  end)

  it("never sees one example's picture under another", function()
    local owners = {}
    for _, page in ipairs(all) do
      for _, example in ipairs(page.examples) do
        if example.name then
          assert.is_nil(owners[example.name], example.where .. " takes a name that is in use")
          owners[example.name] = example.where
        end
      end
    end
  end)
end)
