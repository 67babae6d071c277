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

  local function path_of(name)
    local stem = "lua/" .. name:gsub("%.", "/")
    return modules[stem .. ".lua"] and stem .. ".lua" or stem .. "/init.lua"
  end

  --- The folder that holds a module. A file at the top counts as a folder of its own.
  local function place_of(path)
    return path:match("^lua/perilune/(.*/)") or path:match("[^/]*$")
  end

  local function row_of(path)
    local top = path:match("^lua/perilune/([^/]*/?)")
    return (assert(rows[top], path .. " is in no layer"))
  end

  local function imports_of(path)
    local imports = {}
    local code = modules[path]:gsub("\n%s*%-%-[^\n]*", "")
    for name in code:gmatch('require[ (]"(perilune[%w_.]-)%f[^%w_]"') do
      if not name:find("^perilune%.core%.") then table.insert(imports, path_of(name)) end
    end
    return imports
  end

  it("requires nothing from above its row on the architecture page", function()
    assert.is_true(row_of(path_of("perilune.cli.report")) < row_of(path_of("perilune.display")))
    for path in pairs(modules) do
      for _, import in ipairs(imports_of(path)) do
        assert(row_of(import) >= row_of(path), ("%s may not require %s"):format(path, import))
      end
    end
  end)

  it("is in a folder that nothing it requires leads back to", function()
    local needs = {}
    for path in pairs(modules) do
      local place = place_of(path)
      needs[place] = needs[place] or {}
      for _, import in ipairs(imports_of(path)) do
        if place_of(import) ~= place then needs[place][place_of(import)] = path end
      end
    end
    assert.is_string(needs["ui/widgets/"]["ui/"])

    local open, finished = {}, {}
    local function visit(place, trail)
      assert(not open[place], "folders require each other: " .. trail)
      if finished[place] then return end
      open[place] = true
      for other, path in pairs(needs[place]) do
        visit(other, ("%s\n  %s requires %s"):format(trail, path, other))
      end
      open[place] = nil
      finished[place] = true
    end
    for place in pairs(needs) do visit(place, "") end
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
