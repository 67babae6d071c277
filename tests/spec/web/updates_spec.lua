local cjson = require "cjson"
local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local feed = require "perilune.simulator.web.feed"
local history = require "perilune.simulator.web.history"
local outline = require "perilune.simulator.web.state_rows"
local traffic = require "perilune.simulator.web.traffic"

describe("the feed", function()
  local function read(reader) return cjson.decode(reader():match("data: (.*)\n\n$")) end

  it("sends a page only what changed, and a slow page only the present", function()
    local count, log = 0, history.new(3)
    local function look() return { fixed = { a = 1, b = 2 }, count = count } end
    local source = feed.new(look, { log = log })
    local quick, slow = source:subscribe(), source:subscribe()
    assert.same({ fixed = { a = 1, b = 2 }, count = 0 }, read(quick))
    read(slow)
    assert.is_nil(quick())
    for step = 1, 100 do
      count = step
      log:add(step)
      source:invalidate()
      assert.same({ count = step, log = { step } }, read(quick))
    end
    assert.same({ count = 100, log = { 98, 99, 100 } }, read(slow))
    assert.is_nil(slow())
  end)
end)

describe("the state's outline", function()
  local function spelt(state)
    local lines = {}
    for index, row in ipairs(outline(state)) do
      lines[index] = ("  "):rep(row.depth) .. row.name .. " " .. row.value
    end
    return table.concat(lines, "\n")
  end

  it("lists fields by name, with plain lists on one row", function()
    assert.equal('order \n  [1] \n    size 1.5\nsamples { 1, 2 }\ntitle "é\\n\\255"',
      spelt { title = "é\n\255", samples = { 1, 2 }, order = { { size = 1.5 } } })
  end)

  it("copes with cycles, functions and metamethods that raise", function()
    local odd = setmetatable({}, { __pairs = error, __len = error, __tostring = error })
    local state = { run = print, odd = odd }
    state.again = state
    assert.equal("again {…}\nodd {}\nrun function", spelt(state))
  end)

  it("cuts a huge state short, and says so", function()
    local level = { ("€"):rep(100000) }
    for _ = 1, 5 do
      local wider = {}
      for index = 1, 500 do wider[index] = level end
      level = wider
    end
    local text = spelt { tree = level }
    assert.is_true(#text < 100000)
    assert.matches("\n  … $", text)
    assert.matches('^long "[€]+…"$', spelt { long = ("€"):rep(100000) })
  end)
end)

describe("traffic from other software", function()
  local time, panel, wire

  before_each(function()
    time = clock.virtual()
    panel = emulator.new("GLT240128", { clock = time })
    wire = traffic.new(time, function() return 10000 end, function() end)
    wire:overhear(panel)
  end)

  local function lines()
    local texts = {}
    for index, line in ipairs(wire.lines:since(0)) do texts[index] = line.text end
    return texts
  end

  it("is decoded in whatever pieces it comes, without an upload's data", function()
    local model = panel.model
    local bytes = model:encode("draw_line", 1, 2, 3, 4) .. model:encode("upload_script", 7, "\254X")
      .. "\254\1X\1" .. model:encode("go_home")
    for byte in bytes:gmatch(".") do panel:write(byte) end
    assert.same({ "draw_line(1, 2, 3, 4)", "upload_script(7, [2 bytes])", "go_home()" }, lines())
    assert.equal("\254X", panel:file("script", 7))
    assert.equal(#bytes, wire:meter().bytes)
  end)

  it("is decoded again after an upload that was given up", function()
    panel:write(panel.model:encode("upload_script", 7, ("x"):rep(100)))
    time:advance(3000)
    panel:write("Hi")
    assert.equal('write("Hi")', lines()[2])
  end)

  it("is metered in updates, at ten bits a byte", function()
    panel:write("12345")
    panel:write("678")
    time:advance(500)
    panel:write("90")
    local updates = { { bytes = 8, ms = 8 }, { bytes = 2, ms = 2 } }
    assert.same({ baud = 10000, bytes = 10, ms = 10, updates = updates }, wire:meter())
  end)
end)
