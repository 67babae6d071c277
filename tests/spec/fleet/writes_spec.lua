local writes = require "perilune.fleet.writes"

--- The app declares the field as `declared`, and it now holds `present`.
local function write(declared, payload, present)
  local field = { writable = true, declared = declared, example = present or declared }
  local value, problem = writes.value_for(field, payload)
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
    assert.same({ { name = "A", heat = 1 } }, write(rooms, '[{"name":"A","heat":1}]'))
    assert.same({}, write(rooms, "[]"))
    assert.equal("item 1.heat must be a number, not a string", write(rooms, '[{"name":"A","heat":"1"}]'))
    assert.equal("it must be a list, not an object", write(rooms, '{"name":"A"}'))
    assert.equal("item 2 must be a boolean, not a number", write({ false }, "[true,1]"))
    assert.matches("null", write({ 1 }, "[1,null,3]"))
    assert.same({ a = { 1 } }, write({}, '{"a":[1]}'))
  end)

  it("must have each member that the app declares, so that a view can rely on it", function()
    local room = { name = "Hall", heat = 20 }
    assert.equal("item heat is missing", write(room, '{"name":"A"}'))
    assert.equal("item heat is missing", write(room, "[]"))
    assert.equal("item 1.name is missing", write({ room }, '[{"heat":1}]'))
    assert.same({ loft = 1 }, write({}, '{"loft":1}', { hall = 20 }))
  end)

  it("keeps the declared type of a list's items after the list was emptied", function()
    assert.matches("item ids.1 must be a number", write({ ids = { 1 } }, '{"ids":["a"]}', { ids = {} }))
    assert.same({ note = "b" }, write({ note = false }, '{"note":"b"}', { note = "a" }))
  end)

  it("has a limit on its size", function()
    assert.matches("larger than 64 kB", write("", '"' .. ("x"):rep(70000) .. '"'))
  end)
end)
