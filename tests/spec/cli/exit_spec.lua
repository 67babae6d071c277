local process = require "support.process"

describe("a Lua program that uses Perilune", function()
  it("may end while a handle is still closing", function()
    local result = process.run { program = "lua5.4", "-e", [[
      require("perilune.clock").real():after(1000, print)()
    ]] }
    assert.same({ 0, "" }, { result.status, result.stderr })
  end)
end)
