local frame = require "perilune.render.frame"
local graphics = require "perilune.graphics"
local parts = require "perilune.display.storage.parts"
local planned = require "support.planned"
local scenes = require "support.scenes"

local LIMITS = { 128, 250, 640 }

describe("the parts of an asset", function()
  it("hold every letter of a font, and each fits the limit", function()
    local picture = frame.new(planned.new("GLT240128").model)
    for row, name in ipairs { "5x8", "7x13", "10x20" } do
      picture:text(0, row * 20, graphics.builtin_font(name), "aЖλ")
    end
    for _, asset in ipairs(picture:assets()) do
      for _, limit in ipairs(LIMITS) do
        local list = parts.split(asset, limit)
        for _, part in ipairs(list) do assert.is_true(#part.bytes <= limit) end
        for codepoint, code in pairs(asset.characters) do
          local holders = 0
          for _, part in ipairs(list) do
            local own = part.codes and part.codes:byte(code + 1) or code
            assert(own == 0 or own >= 32 and own ~= 127 and own ~= 254, own)
            if own ~= 0 then holders = holders + 1 end
          end
          local may_repeat = utf8.char(codepoint):find("^[%d.,:-]$")
          if may_repeat then holders = math.min(holders, 1) end
          assert.equal(codepoint == 32 and #list or 1, holders)
        end
      end
    end
  end)

  for _, inverted in ipairs { false, true } do
    it("overlap the blank rows of their glyphs, so that one holds most of a sentence", function()
      local picture = frame.new(planned.new("GLT240128").model)
      picture:text(0, 0, graphics.builtin_font("7x13"), "a", inverted)
      local first = parts.split(picture:assets()[1], 640)[1]
      for _, code in utf8.codes("The quick brown fox jumps over a lazy dog, said Sam, Pat and Ada.") do
        assert(first.codes:byte(code + 1) ~= 0, utf8.char(code))
      end
    end)
  end

  for _, name in ipairs { "GLT240128", "GLK12232-25" } do
    it("draw exactly, whichever of them a " .. name .. " holds", function()
      for seed = 1, 9 do
        math.randomseed(seed)
        local panel = planned.new(name, { firmware = "8.6" })
        local next_scene = scenes.new(panel.model)
        for _ = 1, 10 do
          local picture = panel:frame(next_scene())
          panel.planner:forget_assets()
          for _, asset in ipairs(picture:assets()) do
            for _, part in ipairs(parts.split(asset, LIMITS[seed % #LIMITS + 1])) do
              local id = math.random(4) > 1 and panel:store(part.kind, part.bytes)
              if id then panel.planner:provide(part, id) end
            end
          end
          panel:play(panel.planner:plan(picture))
          panel:expect(picture, "seed " .. seed)
          panel:play(panel.planner:refresh(picture))
          panel:expect(picture, "after a refresh, seed " .. seed)
        end
      end
    end)
  end
end)
