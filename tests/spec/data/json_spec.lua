local json = require "perilune.json"

local function problem_with(text)
  local value, message = json.decode(text)
  assert.is_nil(value)
  return message
end

describe("json.decode", function()
  it("keeps an integer an integer, and reads null as nil", function()
    local event = json.decode('{"id":10,"note":null}')
    assert.equal("Event 10", "Event " .. event.id)
    assert.same({ id = 10 }, event)
    assert.same({ n = 1 }, table.pack(json.decode("null")))
  end)

  it("reads each number as Lua would", function()
    for _, text in ipairs {
      "0", "-7", "10.0", "1e2", "1E-2", "-0.5", "999999999999999", "9007199254740993", "9223372036854775807",
      "-9223372036854775808", "18446744073709551615", "0.1234567890123456789",
    } do
      for _, number in ipairs { json.decode(text), json.decode('["\\\\", "\\"", ' .. text .. "]")[3] } do
        assert.equal(tonumber(text), number)
        assert.equal(math.type(tonumber(text)), math.type(number), text)
      end
    end
  end)

  it("leaves alone what looks like a number or a list inside a string", function()
    assert.same({ ["1.5"] = 'say "2.50" []', ["\\"] = "12345678901234567890" },
      json.decode([[{"1.5": "say \"2.50\" []", "\\": "12345678901234567890"}]]))
  end)

  it("leaves a hole for a null in a list, which # counts", function()
    local list = json.decode("[1,null,3,null]")
    assert.same({ 1, nil, 3 }, { list[1], list[2], list[3], list[4] })
    assert.equal(4, #list)
    assert.equal("[1,null,3,null]", json.encode(list))
    table.insert(list, 5)
    assert.equal("[1,null,3,null,5]", json.encode(list))
  end)

  it("lets a list with holes be shortened", function()
    for _, text in ipairs { "[1,null,3]", "[1,2,null]", "[null,null,null]" } do
      for _, place in ipairs { 1, false } do
        local list = json.decode(text)
        for _ = 1, 3 do table.remove(list, place or nil) end
        assert.equal("[]", json.encode(list))
      end
    end
  end)

  it("says where malformed text goes wrong", function()
    assert.equal("bad JSON at line 2, column 8: expected colon but found a number",
      problem_with('{"a": 1,\n "été" 2}'))
    assert.matches("line 1, column 1: expected value but found the end", problem_with(""))
    assert.matches("column 4: expected value but found '%]'", problem_with("[1,]"))
    assert.matches("column 4: expected the end", problem_with("{} x"))
    assert.matches("column 3: found a zero byte", problem_with("[]\0junk"))
    assert.matches("column 5: the text is not UTF%-8", problem_with('"caf\233"'))
    assert.matches("too many nested", problem_with(("["):rep(100000)))
    for _, text in ipairs { "NaN", "0x10", "+1", "01", "'a'", "<html>", '"\\ud83d"' } do
      assert.matches("^bad JSON at line 1", problem_with(text))
    end
  end)

  it("gives a value or a message, whatever is done to the text", function()
    assert.same({ -0.5, -500.0 }, json.decode("[-.5, -.5e3]"))
    math.randomseed(13)
    local sample, letters = '{"a":[1,-2.5e3,null,[],"x\\"\\u00e9"],"b":true}', '-+.e0"\\[]{},: \255'
    for _ = 1, 5000 do
      local at, choice = math.random(#sample), math.random(#letters)
      local text = sample:sub(1, at - 1) .. letters:sub(choice, choice) .. sample:sub(at + math.random(0, 2))
      local value, message = json.decode(text)
      assert(value or message:find("^bad JSON at line 1, column %d+: "), text)
    end
  end)

  it("reads text with a byte-order mark, and UTF-16", function()
    assert.same({ a = "é" }, json.decode('\u{FEFF}{"a":"é"}'))
    assert.same({ 7 }, json.decode("\255\254[\0007\0]\0"))
  end)

  it("raises when it is not given a string", function()
    assert.error_matches(function() json.decode(nil) end, "must be a string, got nil")
  end)
end)

describe("json.encode", function()
  it("writes keys in order, and numbers exactly", function()
    assert.equal('{"a":[1,2.0,0.1,9223372036854775807],"b":false,"c":"é/\\n\\\\/"}',
      json.encode { c = "é/\n\\/", b = false, a = { 1, 2.0, 0.1, math.maxinteger } })
  end)

  it("can write null and an empty list", function()
    assert.equal('{"a":null,"b":[],"c":{}}', json.encode { a = json.null, b = json.list(), c = {} })
    assert.equal('{"a":[],"b":{}}', json.encode(json.decode('{"a":[ ],"b":{}}')))
  end)

  it("names the part that JSON cannot hold", function()
    local loop = {}
    loop.next = loop
    for message, value in pairs {
      ["rooms.2.heat is not a finite number"] = { rooms = { {}, { heat = 0 / 0 } } },
      ["item 2 is not a finite number"] = { 1, math.huge },
      ["on is a function"] = { on = print },
      ["name is not UTF-8"] = { name = "\255" },
      ["has both names and numbers"] = { 1, a = 2 },
      ["neither a string nor a place"] = { [0] = 1 },
      ["mostly holes"] = { [1 << 40] = 1 },
      ["does it contain itself"] = loop,
    } do
      local text, problem = json.encode(value)
      assert.is_nil(text)
      assert.matches(message, problem, 1, true)
    end
  end)

  it("writes what decodes to the same, for random values", function()
    math.randomseed(13)
    local PIECES = { '"', "\\", "1.5", "[]", "é", "\0", "\n", "/", "1234567890123456789", " " }
    local function text() return PIECES[math.random(#PIECES)] .. PIECES[math.random(#PIECES)] end
    local function value(depth)
      local choice = math.random(depth == 0 and 5 or 7)
      if choice == 1 then return math.random(0) >> math.random(0, 63) end
      if choice == 2 then return (math.random() - 0.5) * 10 ^ math.random(-20, 20) end
      if choice == 3 then return math.random(-9, 9) + 0.0 end
      if choice == 4 then return text() end
      if choice == 5 then return math.random(2) == 1 end
      local made = choice == 6 and json.list() or {}
      for index = 1, math.random(0, 4) do made[choice == 6 and index or text()] = value(depth - 1) end
      return made
    end
    for _ = 1, 500 do
      local original = value(3)
      local written = json.encode(original)
      assert.same(original, (json.decode(written)))
      assert.equal(written, json.encode((json.decode(written))))
    end
  end)
end)
