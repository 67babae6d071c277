local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local frame = require "perilune.render.frame"
local graphics = require "perilune.graphics"
local models = require "perilune.core.model"
local perilune = require "perilune"
local planner = require "perilune.render.planner"

local function corners_of(model)
  local picture = frame.new(model)
  for _, y in ipairs { 0, model.height - 1 } do
    for _, x in ipairs { 0, model.width - 1 } do
      if model.kind == "graphic" then picture:fill(x, y, 1, 1) else picture:text(x, y, nil, "é") end
    end
  end
  if model.outputs > 0 then picture:output(model.outputs, true) end
  picture:backlight(127)
  return picture
end

describe("every product", function()
  for _, name in ipairs(models.products) do
    it(name .. " shows its corners, its last output and a dimmed light", function()
      local panel <close> = emulator.new(name, { clock = clock.virtual() })
      local display <close> = assert(perilune.open(panel, { model = name }))
      local model = display.model
      assert.equal(name, model.name)
      if model:has("read_module_type") then assert.equal(model.module_type, display:read_module_type()) end

      local picture = corners_of(model)
      assert(display.link:submit(planner.new(model):plan(picture)))
      assert(display:flush())
      assert.equal(picture:canvas():art(), panel:canvas():art())
      assert.is_false(panel:canvas() == graphics.canvas(panel:canvas():size()))
      if model:has("read_screen") then assert.equal(panel:canvas():bitmap(), display:read_screen()) end

      local status = panel:status()
      assert.equal(model.outputs > 0 or nil, status.outputs[model.outputs])
      if model.module_type > 0 then assert.equal(127, status.brightness) end
    end)
  end
end)
