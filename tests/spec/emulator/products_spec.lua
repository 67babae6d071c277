local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local frame = require "perilune.render.frame"
local graphics = require "perilune.graphics"
local models = require "perilune.core.model"
local perilune = require "perilune"
local planner = require "perilune.render.planner"

-- From the manuals: part number, module type, width, height.
local units = {
  { "GLT240128", 122, 240, 128 }, { "GLT240128-USB", 123, 240, 128 }, { "GLT240128-422", 112, 240, 128 },
  { "GLK240128-25", 114, 240, 128 }, { "GLK240128-25-USB", 108, 240, 128 },
  { "GLK240128-25-422", 111, 240, 128 }, { "GLK19264A-7T-1U", 42, 192, 64 },
  { "GLK19264A-7T-1U-USB", 39, 192, 64 }, { "GLK19264A-7T-1U-422", 30, 192, 64 },
  { "VK204-25", 0x0F, 20, 4 }, { "VK204-25-USB", 0x58, 20, 4 },
}
for interface, module_type in pairs { MOS = 0x4F, MOI = 0x50, MOU = 0x53 } do
  for _, glass in ipairs { "AL", "AO", "AV" } do
    for _, size in ipairs { 162, 164, 202, 204, 242 } do
      local label = ("%s-%s%d"):format(interface, glass, size)
      table.insert(units, { label, module_type, size // 10, size % 10, needs_naming = true })
    end
  end
end

local function corners_of(model)
  local picture = frame.new(model)
  for _, y in ipairs { 0, model.height - 1 } do
    for _, x in ipairs { 0, model.width - 1 } do
      if model.kind == "graphic" then picture:fill(x, y, 1, 1) else picture:text(x, y, nil, "é") end
    end
  end
  picture:output(model.outputs, true)
  picture:backlight(127)
  return picture
end

describe("every product", function()
  it("is tried below", function() assert.equal(#models.products, #units) end)

  for _, unit in ipairs(units) do
    local name, module_type, width, height = table.unpack(unit)
    it(name .. " is identified, and shows its corners, its last output and a dimmed light", function()
      local panel <close> = emulator.new(name, { clock = clock.virtual() })
      local display <close> = assert(perilune.open(panel, { model = unit.needs_naming and name or nil }))
      local model = display.model
      assert.same({ name, module_type, width, height },
        { model.name, display:read_module_type(), model.width, model.height })

      local picture = corners_of(model)
      assert(display.link:submit(planner.new(model):plan(picture)))
      assert(display:flush())
      assert.equal(picture:canvas():art(), panel:canvas():art())
      assert.is_false(panel:canvas() == graphics.canvas(panel:canvas():size()))
      assert.same({ true, 127 }, { panel:status().outputs[model.outputs], panel:status().brightness })
    end)
  end
end)
