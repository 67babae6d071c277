-- The fixtures hold what the first release left on a display after one order at its kiosk.
local backup = require "perilune.display.storage.backup"
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local painted = require "support.painted"
local store = require "perilune.display.storage.store"

local function saying(text)
  return function(f) f:text(0, 0, graphics.builtin_font("7x13"), text) end
end

for _, firmware in ipairs { "8.6", "7.0" } do
  describe("a display that the first release used, with firmware " .. firmware, function()
    local run, released
    before_each(function()
      local unit = painted.unit("GLT240128", { firmware = firmware, paced = true })
      local fixture = assert(file.read("tests/data/released-kiosk-" .. firmware .. ".backup"))
      released = assert(backup.decode(fixture))
      for _, item in ipairs(released) do assert(unit:store(item.kind, item.id, item.bytes)) end
      run = painted.run(unit)
    end)

    it("has its fonts used as they are, with nothing written", function()
      run:show(saying("Café 3,40 € {à emporter}"))
      assert.is_true(run.frames[1].bytes < 60)
      run.clock:advance(660000)
      assert.equal(0, run:writes())
      assert.is_true(run:is_right())
    end)

    it("gets a character that those fonts lack, and still lists every file", function()
      local factory = painted.unit("GLT240128", { firmware = firmware })
      run:show(saying("Paid ✓✓✓✓✓✓✓✓✓✓✓✓✓✓"))
      run:finish_storing()
      run:show(saying("✓✓✓✓✓✓✓✓✓✓✓✓✓✓ Paid"))
      assert.is_true(run.frames[#run.frames].bytes < 70)
      local stored = assert(store.open(run.display))
      for _, item in ipairs(run.unit:files()) do
        local is_known = factory:file(item.kind, item.id) or stored:section_of(item.kind, item.id)
        assert(is_known, "a file is left over")
      end
      for _, item in ipairs(released) do
        if firmware == "8.6" and item.kind == "font" then
          assert.equal(item.bytes, run.unit:file(item.kind, item.id))
        end
      end
    end)
  end)
end
