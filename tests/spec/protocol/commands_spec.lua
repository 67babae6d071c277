local models = require "perilune.core.model"

local function bytes(decimals)
  return (decimals:gsub("(%d+) ?", function(number) return string.char(tonumber(number)) end))
end

local rows, listed = {}, {}
for line in io.lines("tests/data/commands.tsv") do
  local model, firmware, name, arguments, expected = line:match("^(.-)\t(.-)\t(.-)\t(.-)\t(.*)$")
  if model ~= "model" then
    table.insert(rows, { model, firmware, name, arguments, bytes(expected) })
    local unit = model .. " " .. firmware
    listed[unit] = listed[unit] or {}
    listed[unit][name] = true
  end
end

describe("the command table", function()
  for _, row in ipairs(rows) do
    local name, firmware, command, arguments, expected = table.unpack(row)
    it(("encodes and decodes %s on %s %s"):format(command, name, firmware), function()
      local model = models.new(name, firmware)
      assert.equal(expected, model:encode(command, load("return " .. arguments)()))
      local items = model:decode(expected)
      assert.same({ 1, command, expected }, { #items, items[1].name, items[1].bytes })
      assert.same({}, model:decode(expected:sub(1, -2)))
    end)
  end

  for _, unit in ipairs {
    "GLT240128 8.6", "GLK240128-25 8.6", "GLK19264A-7T-1U 8.6", "GLT240128 7.0", "VK204-25 5.0",
    "MOS-AL204 5.0",
  } do
    it("gives " .. unit .. " no command that it lacks", function()
      local has = {}
      for _, command in ipairs(models.new(unit:match("(%S+) (%S+)")):commands()) do
        has[command.name] = true
      end
      assert.same(listed[unit], has)
    end)
  end

  it("has 154 names", function() assert.equal(154, #models.command_names) end)
end)

describe("a wrong call", function()
  local function refusal(model, ...) return select(2, pcall(model.encode, model, ...)) end
  local glt, legacy = models.new("GLT240128"), models.new("GLT240128", "7.0")

  it("names the command, the argument and what is allowed", function()
    assert.equal("draw_pixel: x must be 0 to 239, got 240", refusal(glt, "draw_pixel", 240, 0))
    assert.equal("draw_pixel: y must be an integer, 0 to 127, got 1.5",
      refusal(glt, "draw_pixel", 0, 1.5))
    assert.equal("draw_pixel: y must be an integer, 0 to 127, got nil",
      refusal(glt, "draw_pixel", 0))
    assert.equal("draw_pixel: takes (x, y), got 3 arguments", refusal(glt, "draw_pixel", 1, 2, 3))
    assert.equal("set_baud_code: code must be 207, 138, 103, 68, 51, 34, 25 or 16, got 15",
      refusal(glt, "set_baud_code", 15))
    assert.equal("set_i2c_address: address must be a multiple of 2 from 0 to 254, got 81",
      refusal(glt, "set_i2c_address", 81))
    assert.equal("write_customer_data: data must be 16 bytes, got 2",
      refusal(glt, "write_customer_data", "hi"))
    assert.equal("upload_font: id must be 0 to 127, got 128",
      refusal(legacy, "upload_font", 128, "x"))
    assert.equal("gpo_on: output must be 1 to 3, got 4",
      refusal(models.new("MOS-AL162"), "gpo_on", 4))
  end)

  it("is held to the limits in that model's own manual", function()
    local vfd = models.new("VK204-25")
    for message, call in pairs {
      ["minutes must be 0 to 90, got 91"] = { legacy, "backlight_on", 91 },
      ["minutes must be 0 to 100, got 101"] = { vfd, "backlight_on", 101 },
      ["column must be 1 to 18, got 19"] = { vfd, "place_large_digit", 19, 0 },
      ["id must be 0 to 15, got 16"] = { legacy, "draw_bar_graph", 16, 0 },
      ["id must be 0 to 6 plus 0 or 128, got 135"] = { legacy, "shift_strip_chart", 135 },
      ["locks must be a multiple of 8 from 0 to 248, got 1"] = { glt, "save_data_lock", 1 },
      ["width must be at most 40 pixels at this x, got 41"] =
        { glt, "set_touch_region", 0, 200, 0, 41, 9, 1, 2 },
      ["height must be at most 8 pixels at this y, got 9"] =
        { glt, "set_touch_region", 0, 200, 120, 40, 9, 1, 2 },
      ["style must be 0 to 6 plus a multiple of 32, got 16"] =
        { glt, "init_strip_chart", 0, 0, 0, 9, 9, 0, 9, 1, 16, 0 },
    } do
      assert.equal(call[2] .. ": " .. message, refusal(table.unpack(call)))
    end
    assert.equal(bytes "254 66 255", glt:encode("backlight_on", 255))
  end)

  it("is caught when its data would spill into the next command", function()
    assert.matches("is 5x4 .* must be 5 bytes, got 6",
      refusal(glt, "draw_bitmap_direct", 0, 0, "\5\4abc\254"))
    assert.matches("must be 1 bytes to match send_bits, got 2",
      refusal(models.new("GLK19264A-7T-1U"), "one_wire_transaction", 1, 8, 0, "ab"))
    assert.matches("at most 6 bytes at this address", refusal(glt, "read_scratchpad", 250, 7))
  end)

  it("says whether the model or the firmware is at fault", function()
    assert.equal("poll_key: the GLT240128 does not have this command", refusal(glt, "poll_key"))
    assert.matches("in firmware 7.0; it needs 8.3 or later$", refusal(legacy, "echo", "x"))
    assert.matches("it was removed in 8.3$", refusal(glt, "shift_strip_chart", 1))
    assert.equal("there is no command 'fly'", refusal(glt, "fly"))
  end)
end)

describe("arguments", function()
  it("may be booleans for switches and names for kinds of file", function()
    local glt = models.new("GLT240128")
    assert.equal(bytes "254 172 1", glt:encode("set_box_space", true))
    assert.equal(bytes "254 173 2 7 0", glt:encode("delete_file", "script", 7))
  end)

  it("come back from the decoder with their sign", function()
    local item = models.new("GLT240128"):decode(bytes "254 89 0 8 100 60 254 255 8 0")[1]
    assert.same({ 0, 8, 100, 60, -2, 8 }, { table.unpack(item) })
  end)
end)
