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
    assert.matches("a GLC24064.*nearest is %-%-model GLK24064%-25", select(2, models.identify(19)))
  end)

  it("that two products share is no reason_to_refuse once one is named", function()
    local cable = wire.new("OK202-25")
    assert.matches("--model OK202-25 or, for a GLC12864", select(2, cable:open()), 1, true)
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

  it("is never a command that saves, on a character display", function()
    local model = models.new("OK204-25")
    for _, command in ipairs(model:commands()) do assert.not_equal("always", command.saves) end
    assert.error_matches(function() model:encode("save_brightness", 1) end, "no manual confirms")
  end)
end)
