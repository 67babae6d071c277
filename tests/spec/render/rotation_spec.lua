local frame = require "perilune.render.frame"
local graphics = require "perilune.graphics"
local models = require "perilune.core.model"
local planned = require "support.planned"
local planner = require "perilune.render.planner"
local rotation = require "perilune.render.rotation"
local scenes = require "support.scenes"

local touch = models.new("GLT240128")

describe("a rotated model", function()
  it("has the size that its user sees, and is otherwise the display's", function()
    local model = rotation.model(touch, 270)
    assert.same({ 128, 240, true }, { model.width, model.height, model.touch })
    assert.equal(touch:encode("draw_pixel", 239, 0), model:encode("draw_pixel", 239, 0))
    assert.equal(model, rotation.model(model, 270))
    assert.equal(touch, rotation.model(model, 0))
  end)

  it("is not made for a character display", function()
    local cells = models.new("VK204-25")
    assert.equal(cells, rotation.model(cells, 180))
  end)

  it("takes only quarter turns", function()
    assert.is_nil(rotation.problem(90))
    assert.equal("rotate must be 0, 90, 180 or 270, not 45", rotation.problem(45))
    assert.matches('not "90"', rotation.problem("90"))
  end)
end)

-- Where the top left corner is on the display, and which of its keys points up.
local CORNERS = { [90] = { 239, 0, "right" }, [180] = { 239, 127, "down" }, [270] = { 0, 127, "left" } }

for degrees, corner in pairs(CORNERS) do
  describe(("a frame rotated by %d degrees"):format(degrees), function()
    local model = rotation.model(touch, degrees)

    local function painted(paint)
      local picture = frame.new(model)
      paint(picture)
      return picture
    end

    it("agrees with touches and keys about where the top left and up are", function()
      local x, y, up = table.unpack(corner)
      assert.is_true(painted(function(f) f:fill(0, 0, 1, 1) end):turned():canvas():get(x, y))
      assert.same({ 0, 0 }, { rotation.point(model, x, y) })
      assert.same({ 7, 30 }, { rotation.point(model, rotation.display_point(model, 7, 30)) })
      assert.equal("up", rotation.key(model, up))
      assert.equal(up, rotation.display_key(model, "up"))
      assert.equal("enter", rotation.key(model, "enter"))
    end)

    it("is drawn exactly, live and by a script, whatever it holds", function()
      math.randomseed(degrees)
      local live, scripted, next_scene = planned.new("GLT240128"), planned.new("GLT240128"), scenes.new(model)
      local before
      for _ = 1, 40 do
        local picture = painted(next_scene())
        live:provide(picture)
        live:play(live.planner:plan(picture))
        assert.equal(picture:canvas(), rotation.upright_canvas(model, live.emulator:canvas()))
        scripted:play(planner.script(model, before, picture, function(...) return scripted:store(...) end))
        assert.equal(rotation.display_canvas(model, picture:canvas()), scripted.emulator:canvas())
        before = { picture }
      end
    end)

    it("shows a detailed picture from its own top down", function()
      math.randomseed(1)
      local panel = planned.new("GLT240128")
      local photo, picture = scenes.noise(model.width, model.height, 0.5), frame.new(model)
      picture:image(0, 0, photo)
      panel:play((panel.planner:plan_piece(picture:turned())))
      local shown = rotation.upright_canvas(model, panel.emulator:canvas())
      assert.equal(photo:crop(0, 0, model.width, 16), shown:crop(0, 0, model.width, 16))
      assert.equal(graphics.canvas(model.width, 16), shown:crop(0, model.height - 16, model.width, 16))
    end)

    it("shows a full page from its own top down, to the last line", function()
      local panel, font = planned.new("GLT240128"), graphics.builtin_font("5x8")
      local picture = frame.new(model)
      for y = 0, model.height - 8, 9 do picture:text(0, y, font, ("Full page. "):rep(4)) end
      if degrees ~= 180 then panel:provide(picture:turned()) end -- sideways, even letters are slow
      local rows = 0
      repeat
        local bytes, finished = panel.planner:plan_piece(picture:turned())
        panel:play(bytes)
        rows = rows + 16
        local shown = rotation.upright_canvas(model, panel.emulator:canvas())
        assert.equal(picture:canvas():crop(0, 0, model.width, rows), shown:crop(0, 0, model.width, rows))
        assert.is_true(#bytes < 750, #bytes)
      until finished
      assert.is_true(rows >= model.height - 16)
    end)

    it("sends its letters in a turned font", function()
      local panel, font = planned.new("GLT240128"), graphics.builtin_font("10x20")
      panel:show(function(f) f:text(0, 0, font, " ") end)
      local picture = painted(function(f) f:text(2, 30, font, "Espresso") end)
      panel:provide(picture)
      local bytes = panel.planner:plan(picture)
      assert.is_nil(panel:tally(bytes).draw_bitmap_direct)
      assert.is_true(#bytes <= 25 + 8 * (degrees == 180 and 1 or 5), #bytes)
      assert.equal("Espresso", picture:text_shown())
    end)
  end)
end
