local line_reader = require "perilune.lcdproc.line_reader"
local listener = require "perilune.lcdproc.listener"
local tokens = require "perilune.lcdproc.commands.tokens"

describe("a line's tokens", function()
  it("are split at spaces and tabs, except in quotes or after a backslash", function()
    assert.same({ "a", "b c", "d\te", "", "f g", "(h)" }, tokens.split(' a\t"b c"  {d\\te} "" f\\ g \\(h\\)'))
  end)

  it("end where a quote ends, and quotes do not nest", function()
    assert.same({ "ab c", "d", 'x "y"', "a{b", "c}" }, tokens.split('a"b c"d {x "y"} {a{b}c}'))
  end)

  it("cannot be read with an open quote, a last backslash, or more than 39 of them", function()
    for _, line in ipairs { 'a "b', "a {b", "a b\\", '"a\\"', ("x "):rep(40) } do
      assert.is_nil(tokens.split(line), line)
    end
    assert.equal(39, #tokens.split(("x "):rep(39)))
  end)

  it("give numbers that cannot overflow", function()
    assert.equal(2, tokens.leading_integer("2abc"))
    assert.equal(0x7FFFFFFF, tokens.leading_integer(("9"):rep(400)))
    assert.same({ 31, 15, -9 }, { tokens.integer("0x1F"), tokens.integer("017"), tokens.integer("-9") })
    assert.same({ nil, true }, { tokens.integer("9223372036854775808") })
    for _, word in ipairs { "", "08", "0x", "1.5", "1e3" } do assert.is_nil((tokens.integer(word)), word) end
  end)
end)

describe("the bytes from a client", function()
  local function lines_of(bytes, piece_size)
    local reader, lines = line_reader.new(), {}
    for first = 1, #bytes, piece_size do
      reader:add(bytes:sub(first, first + piece_size - 1))
      for line in reader.next, reader do table.insert(lines, line) end
    end
    return lines
  end

  it("give the same lines wherever they are cut", function()
    local longest = ("x"):rep(line_reader.LONGEST_LINE)
    local bytes = "one\r\ntwo\0" .. longest .. "\n" .. longest .. "y\n" .. longest:rep(3) .. "\nthree\nfou"
    for _, size in ipairs { 61, 4096, 8193, #bytes } do
      assert.same({ "one", "", "two", longest, false, false, "three" }, lines_of(bytes, size))
    end
    assert.same({ "one", "", "two" }, lines_of("one\r\ntwo\0", 1))
  end)
end)

describe("an address to listen on", function()
  it("is a host and a port, with IPv6 in brackets", function()
    assert.same({ host = "0.0.0.0", port = 80 }, listener.parse("0.0.0.0:80"))
    assert.same({ host = "::1", port = 13667 }, listener.parse("[::1]:13667"))
    assert.same({ host = "127.0.0.1", port = 13667 }, listener.parse("13667"))
    for _, text in ipairs { "", "host", ":80", "::1:80", "a:65536", "a:-1", "[::1]" } do
      assert.matches("HOST:PORT", select(2, listener.parse(text)))
    end
  end)
end)
