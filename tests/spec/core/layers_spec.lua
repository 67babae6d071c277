local file = require "perilune.util.file"

local architecture = assert(file.read("docs/architecture.md"))

local function sources(folder)
  local find = "find %s -name '*.[ch]' -o -name '*.def' -o -name '*.lua'"
  local listing <close> = assert(io.popen(find:format(folder)))
  local texts = {}
  for path in listing:lines() do texts[path] = assert(file.read(path)) end
  return texts
end

describe("a file of the runtime", function()
  local may_use, runtime = {}, sources("runtime")
  for layer, others in architecture:gmatch("\n| `runtime/(%l+)/` |.-|(.-)|") do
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

describe("a Lua module", function()
  local modules, rows, last_row = sources("lua"), {}, 0
  for places in architecture:match("\n| In `lua/perilune/` |(.-)\n\n"):gmatch("\n| (.-) |") do
    last_row = last_row + 1
    for place in places:gmatch("`(.-)`") do rows[place] = last_row end
  end

  local function row_of(path)
    local folder = path:match("^lua/perilune/(.-/)")
    if folder then return (assert(rows[folder], path .. " is in no layer")) end
    return rows[path:match("[^/]*$")] or last_row
  end

  local function path_of(name)
    local stem = "lua/" .. name:gsub("%.", "/")
    return modules[stem .. ".lua"] and stem .. ".lua" or stem .. "/init.lua"
  end

  it("requires nothing from above its row on the architecture page", function()
    assert.is_true(row_of(path_of("perilune.commands.run")) < row_of(path_of("perilune.display")))
    for path, text in pairs(modules) do
      for name in text:gsub("\n%s*%-%-[^\n]*", ""):gmatch('require[ (]"(perilune[%w_.]-)%f[^%w_]"') do
        local in_c = name:find("^perilune%.core%.")
        assert(in_c or row_of(path_of(name)) >= row_of(path), ("%s may not require %s"):format(path, name))
      end
    end
  end)

  it("gives its classes names that no other has, which an editor would merge", function()
    local homes = {}
    for path, text in pairs(modules) do
      for name in (path:find("/annotations/") and "" or text):gmatch("%-%-%-@class ([%w_.]+)") do
        assert(not homes[name], ("%s is in both %s and %s"):format(name, path, homes[name]))
        homes[name] = path
      end
    end
    assert.equal("lua/perilune/display/link.lua", homes["perilune.Link"])
  end)
end)
