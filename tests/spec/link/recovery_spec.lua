local files = require "perilune.display.storage.files"
local task = require "perilune.util.task"
local wire = require "support.wire"

local ROUNDS = tonumber(os.getenv("LINK_ROUNDS")) or 40
local random = math.random

local function any(list) return list[random(#list)] end

local faults = {
  function(emulator) emulator:inject("power_loss", random(0, 6000)) end,
  function(emulator)
    emulator:inject("unplug")
    emulator.clock:after(random(3000), function() emulator:inject("replug") end)
  end,
  function(emulator) emulator:inject("slow", random() * 10, random(0, 20)) end,
  function(emulator) emulator:inject("deaf", any { "clear", "save", "open" }, random(700)) end,
  function(emulator) emulator:inject("busy", any { "clear", "save" }, random(3000)) end,
  function(emulator) emulator:inject("noise", "to_host", random(60), random(1000)) end,
  function(emulator) emulator:inject("drop_byte", "to_host", random(20)) end,
  function(emulator) emulator:inject("swallow_reply", random(3)) end,
  function(emulator) emulator:inject("fail_transfer", random(2), random(300)) end,
  function(emulator) return emulator.model.keys[1] and emulator:inject("key_flood", random(200)) end,
}

local function keep_busy(display)
  display:clear_screen()
  for _ = 1, random(40) do display:write(("x"):rep(random(20))) end
  display:read_version()
  if display.model.storage > 0 then files.put(display, "bitmap", 9, ("\85"):rep(random(300))) end
  display:write(("y"):rep(random(300)))
  display:flush()
end

describe("after any fault in the midst of work, a link", function()
  for _, case in ipairs {
    { "GLT240128", "8.6" }, { "GLK19264A-7T-1U", "8.4" }, { "GLK240128-25", "8.2" },
    { "GLT240128", "7.0" }, { "VK204-25", "5.0" }, { "MOS-AL162", "5.0" },
  } do
    it(("is back in step with a %s %s, and never overfills it"):format(case[1], case[2]), function()
      for seed = 1, ROUNDS do
        math.randomseed(seed)
        local how = { firmware = case[2], paced = true, options = { model = case[1] } }
        local display, cable, emulator = wire.open(case[1], how)
        local fault, finished = random(#faults), false
        local which = ("seed %d, fault %d"):format(seed, fault)
        display.link:keep_alive(true)
        cable.clock:after(random(0, 600), function() faults[fault](emulator) end)
        task.spawn(function()
          keep_busy(display)
          finished = true
        end)
        assert(cable.clock:run_until(function() return finished end, 120000), which)
        cable.clock:advance(15000)
        emulator:inject("none")
        cable.clock:advance(1000)
        assert.equal(case[2], display:read_version(), which)
        assert.equal(case[2], display.model.firmware, which)
        assert.equal(0, emulator:status().lost, which)
      end
    end)
  end
end)
