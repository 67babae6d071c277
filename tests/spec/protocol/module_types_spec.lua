-- module-types.tsv has the names, types and sizes from the vendor's lists and from other drivers.
local models = require "perilune.core.model"
local wire = require "support.wire"

local claims = {}
for line in io.lines("tests/data/module-types.tsv") do
  local name, types, width, height = line:match("^(.-)\t(.-)\t(%d+)x(%d+)$")
  for number in (types or ""):gmatch("%d+") do
    local module_type = tonumber(number)
    claims[module_type] = claims[module_type] or {}
    table.insert(claims[module_type], { name = name, size = { tonumber(width), tonumber(height) } })
  end
end

local function is_supported(name)
  local without = { "^DevDevil", "^VK246", "^GLC", "^GOK", "^GTK", "^GLK128", "^GLT320", "^GLT480" }
  for _, pattern in ipairs(without) do
    if name:find(pattern) then return false end
  end
  return true
end

--- The profiles that a message offers.
local function offered(message)
  local names = {}
  for name in message:gmatch("%-%-model ([%w-]+)") do names[models.new(name).name] = true end
  return names
end

describe("a module type", function()
  it("gives its product where it has one owner, and otherwise asks which it is", function()
    local identified = 0
    for module_type, owners in pairs(claims) do
      local found, message = models.identify(module_type)
      for _, owner in ipairs(owners) do
        if is_supported(owner.name) then
          local named = models.new(owner.name)
          assert.same(owner.size, { named.width, named.height }, owner.name)
          if #owners == 1 then
            assert.equal(named.name, assert(found, message).name)
            identified = identified + 1
          else
            assert(not found and offered(message)[named.name], owner.name)
          end
        end
      end
    end
    assert.is_true(identified > 75)
  end)

  it("that has no profile names the nearest", function()
    for module_type = 0, 255 do
      local found, message = models.identify(module_type)
      assert(found or next(offered(message)), module_type)
    end
    assert.matches("the GLC24064.*nearest is %-%-model GLK24064%-25", select(2, models.identify(19)))
  end)

  it("that two products share is no reason to refuse once one is named", function()
    local cable = wire.new("OK202-25")
    assert.matches("--model OK202-25 or, for the GLC12864", select(2, cable:open()), 1, true)
    assert.equal("OK202-25", cable:open { model = "OK202-25" }.model.name)
  end)

  it("brings its product's own quirks, unless the user gives them", function()
    assert.is_true(wire.open("VK202-25").model.quirks.vfd_zero_is_dim)
    local options = { quirks = { vfd_zero_is_dim = false } }
    assert.is_false(wire.open("VK202-25", { options = options }).model.quirks.vfd_zero_is_dim)
  end)
end)

describe("a guess", function()
  it("is never a baud rate", function()
    local allowed = { ["full manual"] = true, ["firmware source"] = true }
    for _, name in ipairs(models.products) do
      local model = models.new(name)
      if model:has("set_baud_code") or model:has("set_custom_baud_rate") then
        assert(allowed[model.evidence] or name:find("REV3$"), name)
      end
    end
  end)

  it("is never a baud rate, when the named model is not the display that answers", function()
    local wrong_names = { ["LK204-25"] = "GLT240128", GLT240128 = "LK204-25-REV3", GLT24064 = "GLT240128" }
    for unit, named in pairs(wrong_names) do
      local display, cable = wire.open(unit, { options = { model = named } })
      cable:take_sent()
      assert.matches("baud codes are not known", select(2, display:set_baud_code(16)))
      assert.falsy(cable:take_sent():find("\254\57", 1, true))
    end
  end)

  it("is never a command that saves, on a character display", function()
    local model = models.new("OK204-25")
    for _, command in ipairs(model:commands()) do assert.not_equal("always", command.saves) end
    assert.error_matches(function() model:encode("save_brightness", 1) end, "no manual confirms")
  end)
end)

describe("a part number", function()
  it("may name a variant after other suffixes, or an external case", function()
    for label, name in pairs {
      ["LK204-25-WB-REV3"] = "LK204-25-REV3", ["vk204-25-usb-e-rev3"] = "VK204-25-USB-REV3",
      ["LK204-7T-1U-V-TCI"] = "LK204-7T-1U-TCI", ["ELK204-7T-1U-USB"] = "LK204-7T-1U-USB",
    } do
      assert.equal(name, models.new(label).name)
    end
  end)

  it("that was taken for the VK204-25 keeps its I2C address", function()
    for _, name in ipairs { "VK204-25PC", "VK204-25-422" } do
      assert.equal(0x5C, models.new(name).i2c_address)
    end
  end)

  it("of a write-only display gives any size within the limits", function()
    for _, size in ipairs { { 8, 1 }, { 16, 1 }, { 12, 2 }, { 24, 4 }, { 33, 3 }, { 40, 4 } } do
      local model = models.new(("generic %dX%d"):format(size[1], size[2]))
      assert.same({ ("GENERIC-%dx%d"):format(size[1], size[2]), size[1], size[2] },
        { model.name, model.width, model.height })
    end
    for _, name in ipairs { "GENERIC", "GENERIC-7x2", "GENERIC-41x2", "GENERIC-16x0", "GENERIC-16x20",
      "GENERIC-16", "GENERIC-4294967312x2", "ADAFRUIT-24x2" } do
      assert.error_matches(function() assert(models.new(name)) end, "needs a size, of 8 to %d+ columns")
    end
  end)
end)
