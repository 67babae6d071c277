local log = require "perilune.util.log"

describe("the log", function()
  it("is made printable for a view that has the terminal", function()
    local lines = {}
    log.redirect(function(line) table.insert(lines, line) end)
    log.write("bell\7")
    log.redirect(nil)
    assert.same({ "bell\\007" }, lines)
  end)
end)
