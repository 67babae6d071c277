local file = require "perilune.file"

local function sources(folder)
  local listing <close> = assert(io.popen(("find %s -name '*.[ch]' -o -name '*.def'"):format(folder)))
  local texts = {}
  for path in listing:lines() do texts[path] = assert(file.read(path)) end
  return texts
end

describe("a file of the runtime", function()
  local may_use, runtime = {}, sources("runtime")
  for layer, others in assert(file.read("docs/architecture.md")):gmatch("\n| `runtime/(%l+)/` |.-|(.-)|") do
    may_use[layer] = { [layer] = true, base = true }
    for other in others:gmatch("%l+") do may_use[layer][other] = true end
  end

  it("includes only the layers that the architecture page allows it", function()
    assert.is_string(runtime["runtime/base/buffer.c"])
    for path, text in pairs(runtime) do
      local allowed = assert(may_use[path:match("^runtime/(%l+)/")], path .. " is in no layer")
      for header in text:gmatch('#include "(.-%.h)"') do
        assert(allowed[header:match("^(%l+)/")], ("%s may not include %s"):format(path, header))
      end
    end
  end)

  it("knows nothing of Lua", function()
    for path, text in pairs(runtime) do
      assert(not text:find("#include <lua") and not text:find("#include <lauxlib"), path .. " includes Lua")
    end
  end)
end)
