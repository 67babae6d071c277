local models = require "perilune.core.model"
local planned = require "support.planned"
local planner = require "perilune.render.planner"
local scenes = require "support.scenes"

-- Set PERILUNE_SEEDS for a longer run.
local SEEDS = tonumber(os.getenv("PERILUNE_SEEDS")) or 20
local FRAMES = 20

local function random_quirks()
  local quirks = {}
  for _, quirk in ipairs(models.quirks) do
    if type(quirk.default) == "boolean" then quirks[quirk.name] = math.random(2) == 1 end
  end
  return quirks
end

-- Calls `check(panel, next_scene, context)` once for each seed, on a unit with its own quirks.
local function for_each_seed(name, options, check)
  for seed = 1, SEEDS do
    math.randomseed(seed, #name)
    options.quirks = random_quirks()
    local panel = planned.new(name, options)
    check(panel, scenes.new(panel.model), "seed " .. seed)
    panel.emulator:close()
  end
end

local function play_run(panel, next_scene, context)
  for index = 1, FRAMES do panel:show(next_scene(), context .. ", frame " .. index) end
end

describe("planned bytes give exactly the frame's pixels, whatever the unit's quirks,", function()
  for _, unit in ipairs {
    { "GLT240128", "8.6" },
    { "GLK240128-25", "8.3" },
    { "GLK240128-25", "8.1" },
    { "GLK19264A-7T-1U", "8.4" },
    { "GLT240128", "7.0" },
    { "GLK12232-25", "8.6" },
    { "GLK24064-25", "7.0" },
    { "VK204-25", "5.0" },
    { "LK404-25", "5.0" },
    { "LK402-25", "5.0" },
    { "ADAFRUIT-16x2" },
    { "GENERIC-20x4" },
    { "MOS-AL162", "5.0" },
    { "MOU-AV204", "5.0" },
    { "MOI-AO242", "5.0" },
  } do
    it("on a " .. table.concat(unit, " with firmware "), function()
      for_each_seed(unit[1], { firmware = unit[2] }, play_run)
    end)
  end

  it("with no assets at all", function() for_each_seed("GLT240128", { bare = true }, play_run) end)

  for name, density in pairs { ["a photograph"] = 0.1, ["scattered dots"] = 0.015 } do
    it(("when frames over %s go in pieces, and some are given up for newer ones"):format(name), function()
      for_each_seed("GLT240128", {}, function(panel, next_scene, context)
        local backdrop = scenes.noise(240, 128, density)
        for _ = 1, FRAMES // 4 do
          local paint, shift, patience = next_scene(), math.random(2), math.random(12)
          local picture = panel:frame(function(f)
            f:image(shift, 0, backdrop)
            paint(f)
          end)
          panel:provide(picture)
          for piece = 1, patience do
            local bytes, finished = panel.planner:plan_piece(picture)
            panel:play(bytes)
            if finished then panel:expect(picture, context) end
            assert.is_true(finished or piece <= 8)
          end
        end
      end)
    end)
  end

  it("as one script, from each of several earlier frames", function()
    for_each_seed("GLT240128", {}, function(panel, next_scene, context)
      local function store(...) return panel:store(...) end
      local earlier = {}
      for index = 1, 3 do earlier[index] = panel:frame(next_scene()) end
      local picture = panel:frame(next_scene())
      local script = planner.script(panel.model, earlier, picture, store)
      local commands = panel:tally(script)
      assert.is_nil(commands.draw_bitmap_direct or commands.scroll_screen)
      for _, before in ipairs(earlier) do
        panel:play(planner.script(panel.model, nil, before, store))
        panel:expect(before, context)
        panel:play(script)
        panel:expect(picture, context)
      end
    end)
  end)

  it("after one round of refresh, none of which disturbs a screen that is right", function()
    for_each_seed("GLT240128", { firmware = "8.1" }, function(panel, next_scene, context)
      local _, picture = panel:show(next_scene())
      for _, lost_power in ipairs { false, true } do
        if lost_power then
          panel.emulator:power_cycle()
          panel.clock:advance(5000)
          panel:play("junk" .. panel.model:encode("draw_line", 0, 0, 239, 127))
        end
        repeat
          local bytes, ended = panel.planner:refresh(picture, 60)
          panel:play(bytes)
          if not lost_power then panel:expect(picture, context) end
        until ended
        panel:expect(picture, context)
      end
    end)
  end)
end)
