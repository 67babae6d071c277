local printable = require "perilune.util.printable"

describe("printable text", function()
  it("has controls and invalid bytes spelt out, and the rest as it was", function()
    assert.equal("é\t\\027[2J\\013\n\\u{9B}\\255", printable("é\t\27[2J\r\n\u{9B}\255"))
  end)

  it("can be kept to one line", function()
    assert.equal("a\\010b\\013c\\u{2028}d\\u{85}", printable.line("a\nb\rc\u{2028}d\u{85}"))
  end)
end)
