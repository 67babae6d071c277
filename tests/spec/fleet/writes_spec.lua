local writes = require "perilune.fleet.writes"

local function write(example, payload)
  local value, problem = writes.value_for({ writable = true, example = example }, payload)
  if problem then return problem end
  return value
end

describe("a write from the broker", function()
  it("may give any finite number to a number", function()
    assert.equal("21", tostring(write(20, "21.0")))
    assert.equal(21.5, write(20, "21.5"))
    assert.equal("it is too large a number", write(20, "1e999"))
  end)

  it("must keep the types inside a table", function()
    local rooms = { { name = "Hall", heat = 20 } }
    assert.same({ { name = "A" }, { heat = 1 } }, write(rooms, '[{"name":"A"},{"heat":1}]'))
    assert.same({}, write(rooms, "[]"))
    assert.equal("it.2.heat must be a number, not a string", write(rooms, '[{},{"heat":"1"}]'))
    assert.equal("it must be a list, not an object", write(rooms, '{"name":"A"}'))
    assert.equal("it.2 must be a boolean, not a number", write({ false }, "[true,1]"))
    assert.matches("null", write({ 1 }, "[1,null,3]"))
    assert.same({ a = { 1 } }, write({}, '{"a":[1]}'))
  end)

  it("has a limit on its size", function()
    assert.matches("larger than 64 kB", write("", '"' .. ("x"):rep(70000) .. '"'))
  end)
end)
