local apps = require "support.apps"
local file = require "perilune.util.file"
local scratch = require "support.scratch"
local tagged_json = require "perilune.util.tagged_json"

local SOURCE = [[return ui.app { state = { count = 1, name = "none", passing = 0 },
  persist = { "count", "name" },
  screens = { only = function(state) return ui.screen { state.name .. " " .. state.count } end } }]]

-- As the first release wrote it. Every later one must open it.
local VERSION_1 = [[{
  "format": "perilune-state",
  "state": {
    "count": 20,
    "name": "Zoë",
    "retired": {"$number":"2.0"}
  },
  "version": 1
}
]]

describe("persistent fields", function()
  local path
  local function launch(content)
    path = content and scratch.folder { ["state.json"] = content } .. "/state.json" or path
    return apps.launch(SOURCE, { state_file = path })
  end

  it("survive a restart, even one without a clean stop, and other fields do not", function()
    path = scratch.folder() .. "/new/folder/state.json"
    local panel = launch()
    panel.state.count, panel.state.passing = 5, 5
    panel:advance(1000)
    assert.same({ count = 5, name = "none", passing = 0 }, launch().state)
    panel.state.count = 6
    panel:close()
    assert.equal(6, launch().state.count)
  end)

  it("open from version 1, keeping fields that the app no longer asks for", function()
    local panel = launch(VERSION_1)
    assert.equal("Zoë 20", panel:text())
    panel:close()
    assert.equal(VERSION_1, file.read(path))
    assert.equal("Zoë 20", launch("\u{FEFF}" .. VERSION_1:gsub("\n", "\r\n")):text())
  end)

  for name, content in pairs {
    ["cut short"] = VERSION_1:sub(1, 40), empty = "", ["someone else's"] = "[1, 2]",
    ["not quite JSON"] = VERSION_1:gsub("20", "NaN"),
    ["of the wrong type"] = VERSION_1:gsub("20", '"many"'):gsub("Zoë", "none"),
  } do
    it("start afresh from a file that is " .. name .. ", which is kept and reported", function()
      local panel = launch(content)
      assert.equal("none 1", panel:text())
      assert.matches("it is kept as " .. path .. ".damaged-1", panel.log[1], 1, true)
      panel:close()
      assert.equal(content, file.read(path .. ".damaged-1"))
    end)
  end

  it("leave a newer format alone", function()
    local newer = VERSION_1:gsub('"version": 1', '"version": 2')
    assert.matches("is in format 2", apps.failure(launch, newer))
    assert.equal(newer, file.read(path))
  end)

  it("report a value that cannot be saved, and keep the old file", function()
    local panel = launch(VERSION_1)
    panel.state.count = setmetatable({ print }, { __concat = function() return "" end })
    panel:advance(1000):advance(1000)
    assert.same({ "the state was not saved: state.count.1 is a function, which cannot be saved" }, panel.log)
    assert.equal(VERSION_1, file.read(path))
  end)
end)

describe("saved values", function()
  it("come back exactly", function()
    for _, value in ipairs {
      20, 20.0, -0.1, 1 / 3, 1e300, math.maxinteger, math.mininteger, math.huge, true, "", "\255\0é", {},
    } do
      local back = tagged_json.decode(tagged_json.encode({ value }, ""))[1]
      assert.same({ math.type(value), value }, { math.type(back), back })
    end
    local tables = { { 1, 2, nil, 4 }, { [true] = 1, [2.5] = { "x" } }, { ["$number"] = "1" }, { ["1"] = 1 } }
    assert.same(tables, tagged_json.decode(tagged_json.encode(tables, "")))
  end)

  it("are refused when they contain themselves", function()
    local loop = {}
    loop.again = loop
    assert.matches("does it contain itself", select(2, tagged_json.encode(loop, "loop")))
  end)
end)
