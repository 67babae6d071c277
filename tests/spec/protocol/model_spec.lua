local models = require "perilune.core.model"
local text = require "perilune.core.text"

describe("a part number", function()
  it("is read as it stands on the label", function()
    for label, name in pairs {
      ["glt240128-usb-wb"] = "GLT240128-USB",
      ["GLK240128-25-422-FGW-VPT-E"] = "GLK240128-25-422",
      ["MOS-AL162F-YX"] = "MOS-AL162",
      ["MOU-AO-242"] = "MOU-AO242",
      ["GLK19264A7T1UUSBWB"] = "GLK19264A-7T-1U-USB",
      ["vk204-25-v"] = "VK204-25",
    } do
      assert.equal(name, models.new(label).name)
    end
  end)

  it("gives the size, the screen and the colour", function()
    local model = models.new("MOI-AV164")
    assert.same({ 16, 4, "character", "vfd" },
      { model.width, model.height, model.kind, model.glass })
    assert.not_same(models.new("GLT240128").colors, models.new("GLT240128-WB").colors)
  end)

  it("is refused, with the known ones, when it is another product's", function()
    for _, label in ipairs { "GLT2401280", "MOS-AL404", "" } do
      assert.error_matches(function() models.new(label) end, "unknown model .*VK204%-25")
    end
  end)
end)

describe("firmware", function()
  it("decides the buffer and the storage", function()
    for firmware, expected in pairs {
      ["7.0"] = { 128, 16384 }, ["8.1"] = { 128, 262144 }, ["8.3"] = { 256, 262144 },
    } do
      local model = models.new("GLT240128", firmware)
      assert.same(expected, { model.buffer, model.storage })
    end
  end)

  it("of a character display is taken to hold 80 bytes", function()
    for _, name in ipairs { "VK204-25", "LK404-25", "MOS-AL162" } do
      assert.equal(80, models.new(name).buffer)
    end
  end)

  it("must be written as a version", function()
    assert.error_matches(function() models.new("GLT240128", "86") end, "like 8.6")
  end)
end)

describe("quirks", function()
  it("can be overridden", function()
    local model = models.new("GLT240128", nil, { nested_scripts = true, highest_script_id = 1023 })
    assert.same({ true, 1023 }, { model.quirks.nested_scripts, model.quirks.highest_script_id })
  end)

  it("refuse an unknown name or value", function()
    assert.error_matches(function() models.new("GLT240128", nil, { odd = 1 }) end, "nested_scripts")
    assert.error_matches(function() models.new("GLT240128", nil, { solid_255 = 2 }) end,
      "yes or no")
  end)
end)

describe("text", function()
  local graphic, character = models.new("GLT240128"), models.new("VK204-25")

  it("takes each display's own codes", function()
    assert.equal("21 \176C", graphic:encode_text("21 °C"))
    assert.equal("21 \223C \225", character:encode_text("21 °C a\u{308}"))
    assert.equal("cafe ????", character:encode_text("café 日本"))
  end)

  it("can never become a command", function()
    local all = {}
    for codepoint = 0, 0x2FFF do table.insert(all, utf8.char(codepoint) .. " ") end
    for byte = 0, 255 do table.insert(all, string.char(byte)) end
    for _, model in ipairs { graphic, character } do
      assert.is_nil(model:encode_text(table.concat(all)):find("[\254\f\b\r]"))
    end
    assert.equal("\254\46\1?X?\0", graphic:encode("update_label", 1, "þX\0"))
  end)

  it("is read as a person sees it", function()
    assert.same({ "é", "\u{FFFD}", "\n", "\u{FFFD}", "👩" },
      text.characters("e\u{301}\255\r\n\27\u{200B}👩\u{200D}🚀"))
    assert.equal(5, text.width("a日本"))
  end)
end)
