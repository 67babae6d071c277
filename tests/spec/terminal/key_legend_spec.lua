local key_legend = require "perilune.simulator.key_legend"
local keymap = require "perilune.app.keymap"
local perilune = require "perilune"

describe("the computer's keyboard", function()
  it("types the digits, star and hash of a telephone keypad", function()
    local legend = key_legend.new(perilune.model("VK204-25"), keymap.layout("4x4").names)
    local keys = legend.keys
    assert.same({ "A", "Q", "P", "R", "R", "D", "A" },
      { keys["1"], keys["0"], keys["*"], keys["#"], keys.enter, keys.up, keys.a })
    assert.matches("digits", legend.hint)
  end)
end)
